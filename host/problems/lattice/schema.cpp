#include "host/problems/lattice/schema.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <set>

#include "fabevo/error.hpp"

namespace fabevo::lattice {
namespace {

bool has(u64 set, std::size_t column) { return ((set >> column) & 1U) != 0; }

/// Warshall's algorithm: turns each column's direct steps into all that it reaches.
void close_transitively(std::vector<u64>& reach) {
  for (std::size_t via = 0; via < reach.size(); ++via) {
    for (u64& from : reach) from |= has(from, via) ? reach[via] : 0;
  }
}

}  // namespace

u64 cube_mark(std::size_t cube) {
  constexpr int kBitsOfMark = 4;
  u64 mark = 0;
  for (std::size_t found = 0; found <= cube;) found += std::popcount(++mark) == kBitsOfMark ? 1 : 0;
  return mark << kMaxColumnsAmongCubes;
}

std::vector<u32> with_coarser(std::vector<u32> columns, const RollUps& roll_ups) {
  std::set<u32> reached;
  while (!columns.empty()) {
    const u32 column = columns.back();
    columns.pop_back();
    if (!reached.insert(column).second) continue;
    for (const auto& [level, coarser] : roll_ups) {
      if (level == column) columns.push_back(coarser);
    }
  }
  return {reached.begin(), reached.end()};
}

bool rolls_up_to(u32 level, u32 coarser, const RollUps& roll_ups) {
  return std::ranges::binary_search(with_coarser({level}, roll_ups), coarser);
}

void refuse_cycles(const std::vector<std::string>& columns, const RollUps& roll_ups) {
  for (const auto& [level, coarser] : roll_ups) {
    if (!rolls_up_to(coarser, level, roll_ups)) continue;
    std::vector<std::string> cycle;
    for (const u32 other : with_coarser({level}, roll_ups)) {
      if (rolls_up_to(other, level, roll_ups)) cycle.push_back(columns[other]);
    }
    throw InputError(
        fmt::format("the roll-ups form a cycle through '{}'", fmt::join(cycle, "', '")));
  }
}

Schema::Schema(const std::vector<std::string>& columns, const RollUps& roll_ups) {
  refuse_cycles(columns, roll_ups);
  std::vector<u64> reach(columns.size());
  std::vector<u64> linked(columns.size());
  for (const auto& [level, coarser] : roll_ups) {
    reach[level] |= u64{1} << coarser;
    linked[level] |= u64{1} << coarser;
    linked[coarser] |= u64{1} << level;
  }
  close_transitively(reach);
  close_transitively(linked);

  bits_.resize(columns.size());
  for (std::size_t first = 0; first < columns.size(); ++first) {
    if (bits_[first] != 0) continue;
    u64 dimension = 0;
    std::size_t finest = first;
    for (std::size_t column = first; column < columns.size(); ++column) {
      if (column != first && !has(linked[first], column)) continue;
      bits_[column] = u64{1} << column_at_.size();
      column_at_.push_back(static_cast<u32>(column));
      dimension |= bits_[column];
      if (std::popcount(reach[column]) > std::popcount(reach[finest])) finest = column;
    }
    dimension_columns_.push_back(dimension);
    dimension_names_.push_back(columns[finest]);
  }

  closures_ = bits_;
  for (std::size_t column = 0; column < columns.size(); ++column) {
    for (std::size_t other = 0; other < columns.size(); ++other) {
      if (has(reach[column], other)) closures_[column] |= bits_[other];
    }
  }
}

Schema Schema::of_members(std::span<const u32> members, const std::vector<std::string>& columns,
                          const RollUps& roll_ups) {
  std::vector<std::string> names;
  std::vector<u32> place(columns.size(), kNone);
  for (const u32 member : members) {
    place[member] = static_cast<u32>(names.size());
    names.push_back(columns[member]);
  }
  RollUps within;
  for (const auto& [level, coarser] : roll_ups) {
    if (place[level] != kNone) within.emplace_back(place[level], place[coarser]);
  }
  Schema schema(names, within);
  for (std::vector<u64>* sets : {&schema.bits_, &schema.closures_}) {
    std::vector<u64> by_column(columns.size());
    for (const u32 member : members) by_column[member] = (*sets)[place[member]];
    *sets = std::move(by_column);
  }
  for (u32& column : schema.column_at_) column = members[column];
  return schema;
}

bool Schema::has_all(std::span<const u32> columns) const {
  return std::ranges::all_of(columns, [&](u32 column) { return bits_[column] != 0; });
}

u64 Schema::closure(std::span<const u32> columns) const {
  u64 set = 0;
  for (const u32 column : columns) set |= closures_[column];
  return set;
}

std::vector<u32> Schema::columns_in(u64 set) const {
  std::vector<u32> columns;
  for (; std::cmp_less(std::countr_zero(set), column_at_.size()); set &= set - 1)
    columns.push_back(column_at_[std::countr_zero(set)]);
  return columns;
}

std::vector<u32> Schema::finest_in(u64 set) const {
  u64 implied = 0;
  for (const u32 column : columns_in(set)) implied |= closures_[column] & ~bits_[column];
  return columns_in(set & ~implied);
}

}  // namespace fabevo::lattice
