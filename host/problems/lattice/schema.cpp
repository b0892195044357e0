#include "host/problems/lattice/schema.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>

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

void refuse_cycles(const std::vector<std::string>& columns, const std::vector<u64>& reach) {
  for (std::size_t column = 0; column < columns.size(); ++column) {
    if (!has(reach[column], column)) continue;
    std::vector<std::string> cycle;
    for (std::size_t other = 0; other < columns.size(); ++other) {
      if (has(reach[column], other) && has(reach[other], column)) cycle.push_back(columns[other]);
    }
    throw InputError(
        fmt::format("the roll-ups form a cycle through '{}'", fmt::join(cycle, "', '")));
  }
}

}  // namespace

Schema::Schema(const std::vector<std::string>& columns,
               const std::vector<std::pair<u32, u32>>& roll_ups) {
  std::vector<u64> reach(columns.size());
  std::vector<u64> linked(columns.size());
  for (const auto& [level, coarser] : roll_ups) {
    reach[level] |= u64{1} << coarser;
    linked[level] |= u64{1} << coarser;
    linked[coarser] |= u64{1} << level;
  }
  close_transitively(reach);
  close_transitively(linked);
  refuse_cycles(columns, reach);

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

u64 Schema::closure(std::span<const u32> columns) const {
  u64 set = 0;
  for (const u32 column : columns) set |= closures_[column];
  return set;
}

std::vector<u32> Schema::columns_in(u64 set) const {
  std::vector<u32> columns;
  for (; set != 0; set &= set - 1) columns.push_back(column_at_[std::countr_zero(set)]);
  return columns;
}

std::vector<u32> Schema::finest_in(u64 set) const {
  u64 implied = 0;
  for (const u32 column : columns_in(set)) implied |= closures_[column] & ~bits_[column];
  return columns_in(set & ~implied);
}

}  // namespace fabevo::lattice
