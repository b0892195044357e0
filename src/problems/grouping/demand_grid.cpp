#include "src/problems/grouping/demand_grid.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "fabevo/error.hpp"
#include "host/problems/grouping/model.hpp"
#include "host/support/memory.hpp"
#include "src/io/calendar/label_shapes.hpp"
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

std::vector<bool> odd_labels(const std::vector<std::string>& labels) {
  std::vector<std::string> patterns;
  std::map<std::string, std::size_t> uses;
  for (const std::string& label : labels) ++uses[patterns.emplace_back(pattern_of(label))];
  std::vector<bool> odd(labels.size());
  if (labels.empty()) return odd;
  const std::string usual =
      std::ranges::max(patterns, {}, [&](const std::string& pattern) { return uses[pattern]; });
  const bool is_series = uses[usual] > 1 && 3 * uses[usual] >= labels.size();
  for (std::size_t i = 0; i < labels.size(); ++i)
    odd[i] = is_statistic(labels[i]) || (is_series && patterns[i] != usual);
  if (std::ranges::count(odd, false) == 0) odd.flip();
  return odd;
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

}  // namespace fabevo::grouping
