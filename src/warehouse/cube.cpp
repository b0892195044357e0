#include "src/warehouse/cube.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <numeric>

#include "fabevo/error.hpp"
#include "src/io/text.hpp"
#include "src/warehouse/columns.hpp"

namespace fabevo::warehouse {

Cube::Cube(std::span<const std::string> dimensions, const std::optional<Table>& hierarchies)
    : schema_(read_levels(dimensions, hierarchies)) {
  list_views();
}

lattice::Schema Cube::read_levels(std::span<const std::string> dimensions,
                                  const std::optional<Table>& hierarchies) {
  std::vector<std::string> levels;
  std::vector<std::string> coarser;
  for (u32 row = 0; hierarchies && row < hierarchies->rows(); ++row) {
    levels.emplace_back(unguarded(hierarchies->name(row, "level")));
    coarser.emplace_back(unguarded(hierarchies->name(row, "rolls_up_to")));
  }
  NameIndex names(dimensions);
  std::vector<bool> used(levels.size());
  for (u32 column = 0; column < names.size() && names.size() <= lattice::kMaxColumns; ++column) {
    for (const u32 row : indices_of(names[column], levels)) {
      used[row] = true;
      const std::pair step{column, names.add(coarser[row])};
      if (std::ranges::find(roll_ups_, step) == roll_ups_.end()) roll_ups_.push_back(step);
    }
  }
  if (names.size() > lattice::kMaxColumns) {
    throw InputError(fmt::format("--dimensions: with their levels, there may be at most {} columns",
                                 lattice::kMaxColumns));
  }
  columns_ = names.list();
  if (!hierarchies) return {columns_, {}};
  for (u32 row = 0; row < levels.size(); ++row) {
    const std::string hint = used[row] ? "" : suggestion(levels[row], columns_);
    if (!hint.empty())
      hierarchies->warn(fmt::format("no dimension has the level {}{}", quote(levels[row]), hint));
  }
  try {
    return {columns_, roll_ups_};
  } catch (const InputError& error) {
    hierarchies->fail(printable(error.what()));
  }
}

void Cube::list_views() {
  // Coarse levels come first, so that each column finds the views that have all that it needs.
  std::vector<u32> order(columns_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](u32 column) { return std::popcount(schema_.closure(column)); });
  for (const u32 column : order) {
    const std::size_t earlier = views_.size();
    for (std::size_t i = 0; i < earlier; ++i) {
      const u64 view = views_[i] | schema_.bit(column);
      if (schema_.holds(view, column)) views_.push_back(view);
    }
    if (views_.size() > kMaxViews) {
      throw InputError(fmt::format(
          "--dimensions: these have more than {} views; leave out a dimension or a level",
          kMaxViews));
    }
  }
  std::ranges::sort(views_);
}

std::string Cube::name_of(u64 view) const {
  std::string name;
  for (const u32 column : schema_.finest_in(view))
    name += (name.empty() ? "" : "+") + columns_[column];
  return name.empty() ? "()" : name;
}

TableSpec hierarchies_table() {
  return {"hierarchies",
          {{"level", ColumnSpec::kText, true, "A column of the views, such as day."},
           {"rolls_up_to", ColumnSpec::kText, true,
            "A coarser column that follows from it, such as month."}},
          false};
}

}  // namespace fabevo::warehouse
