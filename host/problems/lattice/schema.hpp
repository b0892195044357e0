#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

#include "kernels/common/portable.hpp"

namespace fabevo::lattice {

inline constexpr std::size_t kMaxColumns = 64;

/// Where there are several cubes, the last eight bits of a view mark its cube. Each mark has four
/// of them, so that none is within another, and a view answers only the queries of its own cube.
inline constexpr std::size_t kMaxColumnsAmongCubes = 56;
inline constexpr std::size_t kMaxCubes = 70;
u64 cube_mark(std::size_t cube);

/// Pairs of a level and a coarser one that follows from it, by their places among the columns.
using RollUps = std::vector<std::pair<u32, u32>>;

/// The columns and all that they roll up to, in ascending order.
std::vector<u32> with_coarser(std::vector<u32> columns, const RollUps& roll_ups);

/// Whether `level` is `coarser`, or rolls up to it in any number of steps.
bool rolls_up_to(u32 level, u32 coarser, const RollUps& roll_ups);

/// Throws InputError if the roll-ups form a cycle.
void refuse_cycles(const std::vector<std::string>& columns, const RollUps& roll_ups);

/// The columns of a cube, and which rolls up to which. Sets of columns are bit masks.
class Schema {
 public:
  /// There are at most kMaxColumns `columns`. Throws InputError if the roll-ups form a cycle.
  Schema(const std::vector<std::string>& columns, const RollUps& roll_ups);

  /// The cube of some `members` among any number of columns, which keep their numbers. The members
  /// include all that they roll up to.
  static Schema of_members(std::span<const u32> members, const std::vector<std::string>& columns,
                           const RollUps& roll_ups);

  /// Whether all of these columns are in the cube.
  [[nodiscard]] bool has_all(std::span<const u32> columns) const;

  /// Zero for a column that is not in the cube.
  [[nodiscard]] u64 bit(u32 column) const { return bits_[column]; }

  /// The given column and all that it rolls up to.
  [[nodiscard]] u64 closure(u32 column) const { return closures_[column]; }

  /// The given columns and all that they roll up to.
  [[nodiscard]] u64 closure(std::span<const u32> columns) const;

  /// Whether a set has the column and all that it rolls up to.
  [[nodiscard]] bool holds(u64 set, u32 column) const { return (closures_[column] & ~set) == 0; }

  /// The columns of a set, in the order of their bits. A cube's mark is passed over.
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
