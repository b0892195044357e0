#include "src/problems/lattice/cubes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <set>

#include "fabevo/error.hpp"
#include "src/io/table/name_checks.hpp"
#include "src/io/text.hpp"
#include "src/report/format.hpp"

namespace fabevo::lattice {
namespace {

constexpr std::string_view kGrandTotal = "()";

/// Calls `visit(column name)` for each part of a view's name.
template <class Visit>
void for_each_column(std::string_view view, Visit visit) {
  if (view == kGrandTotal) return;
  for (std::size_t begin = 0; begin <= view.size();) {
    const std::size_t end = std::min(view.find('+', begin), view.size());
    visit(trim(view.substr(begin, end - begin)));
    begin = end + 1;
  }
}

/// Warns of a column whose name looks like several columns joined by something other than +.
void warn_of_other_separators(const Table& views, const NameIndex& columns, bool uses_plus) {
  for (const std::string& name : columns.list()) {
    auto pieces = split(name, ",;|&*/ ()[]{}'\"");
    std::erase(pieces, "");
    const bool are_columns = std::ranges::all_of(
        pieces, [&](std::string_view piece) { return columns.find(piece) != kNone; });
    const bool is_list = name.find_first_of(",;|") != std::string::npos;
    if (pieces.size() > 1 && (uses_plus ? is_list && are_columns : is_list || are_columns)) {
      return views.warn(
          fmt::format("{} was taken for one column; join a view's columns with +, as in {}",
                      quote(name), printable(fmt::to_string(fmt::join(pieces, "+")))));
    }
  }
}

}  // namespace

u32 Cubes::add_column(std::string_view name, const Table& table, u32 row, ColumnId cell) {
  if (name.empty()) {
    table.fail(row, cell,
               "a column name is empty; join names with +, and write () for the grand total");
  }
  return columns_.add(name);
}

u32 Cubes::add_member(u32 cube, u32 column, const Table& table, u32 row, ColumnId cell) {
  std::vector<u32>& members = members_[cube];
  const auto place = static_cast<u32>(std::ranges::find(members, column) - members.begin());
  const std::size_t most = size() == 1 ? kMaxColumns : kMaxColumnsAmongCubes;
  if (place == most) {
    table.fail(row, cell,
               fmt::format("{} is one column too many: the limit is {} for a cube",
                           quote(columns_[column]), most));
  }
  if (place == members.size()) members.push_back(column);
  return place;
}

std::vector<u64> Cubes::read_views(const Table& views) {
  const u32 view_cell = views.column_index("view");
  const u32 cube_cell = views.column_index("cube");
  NameIndex cubes;
  std::vector<u32> cube_in(views.rows());
  for (u32 row = 0; cube_cell != kNone && row < views.rows(); ++row) {
    cube_in[row] = cubes.add(views.text(row, cube_cell));
    if (cube_in[row] == kMaxCubes)
      views.fail(row, cube_cell, fmt::format("there may be at most {} cubes", kMaxCubes));
  }
  members_.resize(std::max(cubes.size(), 1U));
  for (u32 cube = 0; cube < size(); ++cube) marks_.push_back(size() > 1 ? cube_mark(cube) : 0);

  std::vector<u64> named(views.rows());
  bool uses_plus = false;
  for (u32 row = 0; row < views.rows(); ++row) {
    for_each_column(unguarded(views.text(row, view_cell)), [&](std::string_view name) {
      const u32 column = add_column(name, views, row, view_cell);
      named[row] |= u64{1} << add_member(cube_in[row], column, views, row, view_cell);
    });
    uses_plus |= std::popcount(named[row]) > 1;
    named[row] = marked(named[row], cube_in[row]);
  }
  warn_of_other_separators(views, columns_, uses_plus);
  if (uses_plus) {
    warn_of_lookalikes(views, columns_.size(),
                       [&](u32 column) -> std::string_view { return columns_[column]; });
  }
  return named;
}

void Cubes::read_roll_ups(const Table& table) {
  // A level that no view has is allowed, since the views may be any subset. But if it resembles a
  // column that the hierarchies never mention, it is a slip that would change the answer.
  std::vector<std::string> unmentioned = columns_.list();
  for (u32 row = 0; row < table.rows(); ++row) {
    std::erase(unmentioned, unguarded(table.text(row, "level")));
    std::erase(unmentioned, unguarded(table.text(row, "rolls_up_to")));
  }
  const auto level_in = [&](u32 row, const char* cell) {
    const std::string_view name = unguarded(table.name(row, cell));
    if (columns_.find(name) == kNone) {
      const std::string hint = suggestion(name, unmentioned);
      if (!hint.empty())
        table.fail(row, cell, fmt::format("no view has the column {}{}", quote(name), hint));
      if (size() == 1) table.warn(fmt::format("no view has the column {}", quote(name)));
    }
    const u32 column = add_column(name, table, row, cell);
    if (size() == 1) add_member(0, column, table, row, cell);
    return column;
  };
  for (u32 row = 0; row < table.rows(); ++row) {
    const u32 level = level_in(row, "level");
    roll_ups_.emplace_back(level, level_in(row, "rolls_up_to"));
  }
  table.describe(counted(roll_ups_.size(), "roll-up"));
  try {
    refuse_cycles(columns_.list(), roll_ups_);
  } catch (const InputError& error) {
    table.fail(printable(error.what()));
  }
  for (u32 cube = 0; cube < size(); ++cube) {
    for (const u32 column : with_coarser(members_[cube], roll_ups_)) {
      const auto step = std::ranges::find(roll_ups_, column, &RollUps::value_type::second);
      if (step != roll_ups_.end())
        add_member(cube, column, table, static_cast<u32>(step - roll_ups_.begin()), "rolls_up_to");
    }
  }
}

Schema Cubes::read_hierarchies(const std::optional<Table>& hierarchies) {
  if (hierarchies) read_roll_ups(*hierarchies);
  for (const std::vector<u32>& members : members_)
    schemas_.push_back(Schema::of_members(members, columns_.list(), roll_ups_));
  // A bit means another column in each cube, so no two of them are related.
  return size() == 1 ? schemas_.front() : Schema(std::vector<std::string>(kMaxColumns), {});
}

/// The grand total has no mark, so that the views of every cube answer it.
u64 Cubes::marked(u64 set, u32 cube) const { return set == 0 ? 0 : set | marks_[cube]; }

u32 Cubes::cube_of(u64 set) const {
  const auto mark = std::ranges::find_if(marks_, [&](u64 bits) { return (set & bits) == bits; });
  return mark == marks_.end() ? 0 : static_cast<u32>(mark - marks_.begin());
}

u64 Cubes::closure(u64 named) const {
  const u32 cube = cube_of(named);
  u64 view = 0;
  for (u64 left = named & ~marks_[cube]; left != 0; left &= left - 1)
    view |= schemas_[cube].closure(members_[cube][std::countr_zero(left)]);
  return marked(view, cube);
}

std::vector<u32> Cubes::named_in(std::string_view name) const {
  std::set<u32> named;
  for_each_column(name, [&](std::string_view column) {
    const u32 number = columns_.find(column);
    if (number == kNone) {
      throw InputError(fmt::format("no view has the column {}{}", quote(column),
                                   suggestion(column, columns_.list())));
    }
    named.insert(number);
  });
  return {named.begin(), named.end()};
}

std::vector<u64> Cubes::views_of(std::span<const u32> columns) const {
  std::vector<u64> views;
  for (u32 cube = 0; cube < size(); ++cube) {
    if (schemas_[cube].has_all(columns))
      views.push_back(marked(schemas_[cube].closure(columns), cube));
  }
  return views;
}

}  // namespace fabevo::lattice
