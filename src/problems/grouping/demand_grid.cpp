#include "src/problems/grouping/demand_grid.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "fabevo/error.hpp"
#include "host/problems/grouping/model.hpp"
#include "host/support/memory.hpp"
#include "src/io/text.hpp"

namespace fabevo::grouping {

void DemandGrid::allocate(const Table& table) {
  if (products.size() > partition::kMaxItems || periods.size() > kMaxPeriods) {
    table.fail(
        fmt::format("there may be at most {} products and {} periods, and there are {} and {}",
                    partition::kMaxItems, kMaxPeriods, products.size(), periods.size()));
  }
  if (products.size() == 0 || periods.empty()) table.fail("there is no column of demand");
  const std::size_t cells = products.size() * periods.size();
  require_memory(3.0 * sizeof(double) * static_cast<double>(cells), "that much demand");
  units.assign(cells, 0);
}

// Labels may have colons of their own.
std::pair<u32, u32> find_range(const std::vector<std::string>& labels, const std::string& range) {
  for (std::size_t colon = 0; (colon = range.find(':', colon)) != std::string::npos; ++colon) {
    const auto first = std::ranges::find(labels, trim(std::string_view(range).substr(0, colon)));
    const auto last =
        std::find(first, labels.end(), trim(std::string_view(range).substr(colon + 1)));
    if (last != labels.end()) return {first - labels.begin(), last - labels.begin() + 1};
  }
  throw InputError(fmt::format("--periods: expected FIRST:LAST among {}, found {}", some_of(labels),
                               quote(range)));
}

void warn_of_empty_cells(const Table& table, std::span<const u32> indices) {
  std::size_t count = 0;
  u32 first = kNone;
  for (u32 row = 0; row < table.rows(); ++row) {
    for (const u32 index : indices) count += table.is_missing(row, index) ? 1 : 0;
    if (count > 0) first = std::min(first, row);
  }
  if (count > 0) {
    table.warn(fmt::format("empty or NA cells were taken as zero demand: {}, from row {} on", count,
                           table.row_number(first)));
  }
}

void put_in_time(const Table& table, bool fills, DemandGrid& grid) {
  if (!grid.timeline) return;
  std::vector<i64>& places = grid.timeline->index;
  const std::vector<i64> index = places;
  const auto [first, last] = std::ranges::minmax(index);
  if (fills && last - first >= kMaxPeriods) {
    table.fail(
        fmt::format("with the missing ones there would be more than {} periods", kMaxPeriods));
  }
  for (i64 place = first; fills && place <= last; ++place) places.push_back(place);
  std::ranges::sort(places);
  places.erase(std::ranges::unique(places).begin(), places.end());

  const std::vector<double> units = std::move(grid.units);
  const std::vector<std::string> labels =
      std::exchange(grid.periods, std::vector<std::string>(places.size()));
  grid.allocate(table);
  for (std::size_t old = 0; old < labels.size(); ++old) {
    const auto period =
        static_cast<std::size_t>(std::ranges::lower_bound(places, index[old]) - places.begin());
    if (grid.periods[period].empty()) grid.periods[period] = labels[old];
    for (std::size_t product = 0; product < grid.products.size(); ++product)
      grid.at(product, period) += units[(product * labels.size()) + old];
  }
}

void net_returns(const Table& table, std::size_t returns, DemandGrid& grid) {
  if (returns == 0) return;
  const auto below_zero = std::ranges::count_if(grid.units, [](double units) { return units < 0; });
  for (double& units : grid.units) units = std::max(units, 0.0);
  table.warn(fmt::format(
      "negative lines were taken for returns, and subtracted in their periods: {}{}", returns,
      below_zero == 0 ? "" : fmt::format("; sums below zero were taken as zero: {}", below_zero)));
}

}  // namespace fabevo::grouping
