#include "src/warehouse/cube.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <numeric>

#include "fabevo/error.hpp"
#include "src/io/text.hpp"
#include "src/warehouse/columns.hpp"

namespace fabevo::warehouse {

Hierarchies::Hierarchies(std::span<const std::string> dimensions,
                         const std::optional<Table>& table) {
  std::vector<std::string> levels;
  std::vector<std::string> coarser;
  for (u32 row = 0; table && row < table->rows(); ++row) {
    levels.emplace_back(unguarded(table->name(row, "level")));
    coarser.emplace_back(unguarded(table->name(row, "rolls_up_to")));
  }
  NameIndex names(dimensions);
  std::vector<bool> used(levels.size());
  for (u32 column = 0; column < names.size(); ++column) {
    for (const u32 row : indices_of(names[column], levels)) {
      used[row] = true;
      const std::pair step{column, names.add(coarser[row])};
      if (std::ranges::find(roll_ups, step) == roll_ups.end()) roll_ups.push_back(step);
    }
  }
  columns = names.list();
  if (!table) return;
  for (u32 row = 0; row < levels.size(); ++row) {
    const std::string hint = used[row] ? "" : suggestion(levels[row], columns);
    if (!hint.empty())
      table->warn(fmt::format("no dimension has the level {}{}", quote(levels[row]), hint));
  }
  try {
    lattice::refuse_cycles(columns, roll_ups);
  } catch (const InputError& error) {
    table->fail(printable(error.what()));
  }
}

std::vector<std::vector<u32>> pack_cubes(u32 columns, std::vector<std::vector<u32>> views) {
  std::vector<std::vector<u32>> cubes(1);
  if (columns <= lattice::kMaxColumns) {
    cubes.front().resize(columns);
    std::iota(cubes.front().begin(), cubes.front().end(), 0);
    return cubes;
  }
  // Best fit decreasing: each view goes to the cube to which it adds the fewest columns.
  std::ranges::stable_sort(views, std::greater(), &std::vector<u32>::size);
  for (const std::vector<u32>& view : views) {
    std::vector<u32>* best = nullptr;
    std::vector<u32> best_union;
    for (std::vector<u32>& cube : cubes) {
      std::vector<u32> both;
      std::ranges::set_union(cube, view, std::back_inserter(both));
      if (both.size() <= lattice::kMaxColumnsAmongCubes &&
          (best == nullptr || both.size() - cube.size() < best_union.size() - best->size())) {
        best = &cube;
        best_union = std::move(both);
      }
    }
    if (best != nullptr) {
      *best = std::move(best_union);
    } else if (view.size() <= lattice::kMaxColumnsAmongCubes && cubes.size() < lattice::kMaxCubes) {
      cubes.push_back(view);
    }
  }
  return cubes;
}

std::optional<std::vector<u64>> Cube::all_views(std::size_t most) const {
  std::vector<u64> views{0};
  // Coarse levels come first, so that each column finds the views that have all that it needs.
  std::vector<u32> order = members_;
  std::ranges::sort(order, {}, [&](u32 column) { return std::popcount(schema_.closure(column)); });
  for (const u32 column : order) {
    const std::size_t earlier = views.size();
    for (std::size_t i = 0; i < earlier; ++i) {
      const u64 view = views[i] | schema_.bit(column);
      if (schema_.holds(view, column)) views.push_back(view);
    }
    if (views.size() > most) return std::nullopt;
  }
  std::ranges::sort(views);
  return views;
}

std::vector<u64> Cube::unions_of(const std::set<u64>& queried, std::span<const u64> values,
                                 std::size_t most) const {
  std::set<u64> views = queried;
  std::set<std::pair<double, u64>> waiting;
  const auto offer_unions_with = [&](u64 view) {
    for (const u64 other : queried) {
      if (views.contains(view | other)) continue;
      double rows = 1;
      for (const u32 column : schema_.finest_in(view | other))
        rows *= static_cast<double>(values[column]);
      waiting.emplace(rows, view | other);
      if (waiting.size() > most) waiting.erase(std::prev(waiting.end()));
    }
  };
  std::ranges::for_each(queried, offer_unions_with);
  for (std::size_t added = 0; added < most && !waiting.empty(); ++added) {
    const u64 view = waiting.extract(waiting.begin()).value().second;
    views.insert(view);
    offer_unions_with(view);
  }
  views.insert(0);
  for (const u32 column : members_) views.insert(schema_.closure(column));
  return {views.begin(), views.end()};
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
