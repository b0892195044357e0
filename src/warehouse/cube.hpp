#pragma once

#include <set>

#include "host/problems/lattice/schema.hpp"
#include "src/io/table/name_index.hpp"

namespace fabevo::warehouse {

/// The table that says which level of a dimension rolls up to which.
TableSpec hierarchies_table();

/// Pairs of a level and a coarser one that follows from it, by their places among the columns.
using RollUps = std::vector<std::pair<u32, u32>>;

/// The columns that some dimensions span.
struct Hierarchies {
  /// Each dimension is given by its finest level. Rows of `table` that none of them rolls up
  /// through are passed over. Throws InputError.
  Hierarchies(std::span<const std::string> dimensions, const std::optional<Table>& table);

  std::vector<std::string> columns;  ///< The dimensions, then the levels that they roll up to.
  RollUps roll_ups;
};

/// The views over some columns. A view is a set of columns that has all that its members roll up
/// to.
class Cube {
 public:
  Cube(std::vector<std::string> columns, const RollUps& roll_ups)
      : columns_(std::move(columns)), schema_(columns_, roll_ups) {}

  [[nodiscard]] const lattice::Schema& schema() const { return schema_; }

  /// Every view, in ascending order. Nothing if there are more than `most`.
  [[nodiscard]] std::optional<std::vector<u64>> all_views(std::size_t most) const;

  /// The queried views, at most `most` of their unions, the view of each column and the grand
  /// total, in ascending order. Any other view answers no more queries than a smaller one among the
  /// unions. Those come first that would be smallest if columns with these counts of `values` were
  /// independent.
  [[nodiscard]] std::vector<u64> unions_of(const std::set<u64>& queried,
                                           std::span<const u64> values, std::size_t most) const;

  /// A view's name: its finest levels, joined by +.
  [[nodiscard]] std::string name_of(u64 view) const;

 private:
  std::vector<std::string> columns_;
  lattice::Schema schema_;
};

}  // namespace fabevo::warehouse
