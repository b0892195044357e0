#pragma once

#include <set>

#include "host/problems/lattice/schema.hpp"
#include "src/io/table/name_index.hpp"

namespace fabevo::warehouse {

/// The table that says which level of a dimension rolls up to which.
TableSpec hierarchies_table();

using lattice::RollUps;

/// The columns that some dimensions span.
struct Hierarchies {
  /// Each dimension is given by its finest level. Rows of `table` that none of them rolls up
  /// through are passed over. Throws InputError.
  Hierarchies(std::span<const std::string> dimensions, const std::optional<Table>& table);

  std::vector<std::string> columns;  ///< The dimensions, then the levels that they roll up to.
  RollUps roll_ups;
};

/// The members of as few cubes as a greedy packing needs, so that each of the `views` is within
/// one. A view that is too wide for any, or for which no cube is left, is within none.
std::vector<std::vector<u32>> pack_cubes(u32 columns, std::vector<std::vector<u32>> views);

/// The views over some columns. A view is a set of columns that has all that its members roll up
/// to.
class Cube {
 public:
  /// `members` are places among the `columns`, as for lattice::Schema::of_members().
  Cube(std::vector<u32> members, std::vector<std::string> columns, const RollUps& roll_ups)
      : members_(std::move(members)),
        columns_(std::move(columns)),
        schema_(lattice::Schema::of_members(members_, columns_, roll_ups)) {}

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
  std::vector<u32> members_;
  std::vector<std::string> columns_;
  lattice::Schema schema_;
};

}  // namespace fabevo::warehouse
