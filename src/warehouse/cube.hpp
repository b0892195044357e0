#pragma once

#include "host/problems/lattice/schema.hpp"
#include "src/io/table/name_index.hpp"

namespace fabevo::warehouse {

/// The table that says which level of a dimension rolls up to which.
TableSpec hierarchies_table();

/// The columns that some dimensions span, and every view over them.
class Cube {
 public:
  static constexpr std::size_t kMaxViews = std::size_t{1} << 20;

  /// Each dimension is given by its finest level. Rows of `hierarchies` that none of them rolls up
  /// through are passed over. Throws InputError.
  Cube(std::span<const std::string> dimensions, const std::optional<Table>& hierarchies);

  /// The dimensions, then the levels that they roll up to.
  [[nodiscard]] const std::vector<std::string>& columns() const { return columns_; }
  /// Gives the columns the spelling that the facts have.
  void respell(std::vector<std::string> columns) { columns_ = std::move(columns); }

  [[nodiscard]] const std::vector<std::pair<u32, u32>>& roll_ups() const { return roll_ups_; }
  [[nodiscard]] const lattice::Schema& schema() const { return schema_; }

  /// Each set of columns that has all that its members roll up to, in ascending order.
  [[nodiscard]] const std::vector<u64>& views() const { return views_; }

  /// A view's name: its finest levels, joined by +.
  [[nodiscard]] std::string name_of(u64 view) const;

 private:
  lattice::Schema read_levels(std::span<const std::string> dimensions,
                              const std::optional<Table>& hierarchies);
  void list_views();

  std::vector<std::string> columns_;
  std::vector<std::pair<u32, u32>> roll_ups_;
  lattice::Schema schema_;
  std::vector<u64> views_{0};
};

}  // namespace fabevo::warehouse
