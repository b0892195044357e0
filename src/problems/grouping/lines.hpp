// Today's groups in the user's terms: the table `current`, and the moves of a result.
#pragma once

#include "host/problems/grouping/regrouping/solve.hpp"
#include "src/problems/partition/plan.hpp"

namespace fabevo::grouping {

/// The lines with their names.
struct NamedLines {
  Current current;
  /// By label. Those past Current::lines have lost all their products, and are only kept from
  /// reuse.
  NameIndex names;

  /// What the groups of a plan are called, whose labels stand for lines.
  [[nodiscard]] partition::GroupNames names_in(const Genome& plan) const;
};

NamedLines read_lines(const Table& table, const NameIndex& products);

/// Adds to the report of a plan its moves, which go by the names of its groups, and the savings.
void add_moves(const Model& model, const NamedLines& lines, const Regrouped& solution,
               const partition::GroupNames& names, Report& report);

/// The products whose groups have other names than their lines.
std::vector<std::pair<u32, Cell>> moves_by_name(const NamedLines& lines, const Genome& plan,
                                                const partition::GroupNames& names);

}  // namespace fabevo::grouping
