#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

#include "kernels/common/portable.hpp"

namespace fabevo::lattice {

inline constexpr std::size_t kMaxColumns = 64;

/// The columns of a cube, and which rolls up to which. Sets of columns are bit masks.
class Schema {
 public:
  /// `roll_ups` holds (level, what it rolls up to) as indices into `columns`, of which there are at
  /// most kMaxColumns. Throws InputError if they form a cycle.
  Schema(const std::vector<std::string>& columns, const std::vector<std::pair<u32, u32>>& roll_ups);

  [[nodiscard]] u64 bit(u32 column) const { return bits_[column]; }

  /// The given column and all that it rolls up to.
  [[nodiscard]] u64 closure(u32 column) const { return closures_[column]; }

  /// The given columns and all that they roll up to.
  [[nodiscard]] u64 closure(std::span<const u32> columns) const;

  /// Whether a set has the column and all that it rolls up to.
  [[nodiscard]] bool holds(u64 set, u32 column) const { return (closures_[column] & ~set) == 0; }

  /// The columns of a set, in the order of their bits.
  [[nodiscard]] std::vector<u32> columns_in(u64 set) const;

  /// The columns of a set to which no other of them rolls up.
  [[nodiscard]] std::vector<u32> finest_in(u64 set) const;

  /// A dimension is a set of columns that roll-ups connect. Each is a run of adjacent bits.
  [[nodiscard]] const std::vector<u64>& dimension_columns() const { return dimension_columns_; }

  /// Each dimension is named after its finest level.
  [[nodiscard]] const std::vector<std::string>& dimension_names() const { return dimension_names_; }

 private:
  std::vector<u64> bits_;
  std::vector<u32> column_at_;  // The column of each bit.
  std::vector<u64> closures_;
  std::vector<u64> dimension_columns_;
  std::vector<std::string> dimension_names_;
};

}  // namespace fabevo::lattice
