#include "src/problems/common/period_order.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "src/io/calendar/timeline.hpp"
#include "src/io/text.hpp"

namespace fabevo {
namespace {

/// Each label's number, if all are one number between the same words, as in "Shift 2".
std::optional<std::vector<i64>> numbers_in(const std::vector<std::string>& labels) {
  constexpr const char* kDigits = "0123456789";
  constexpr std::size_t kMostDigits = 15;
  std::vector<i64> numbers;
  std::set<std::pair<std::string, std::string>> words;
  for (const std::string& label : labels) {
    const std::size_t first = label.find_first_of(kDigits);
    if (first == std::string::npos) return std::nullopt;
    const std::string digits = label.substr(first, label.find_last_of(kDigits) + 1 - first);
    if (!is_digits(digits) || digits.size() > kMostDigits) return std::nullopt;
    numbers.push_back(std::stoll(digits));
    words.emplace(lower(label.substr(0, first)), lower(label.substr(first + digits.size())));
  }
  return words.size() == 1 ? std::optional(numbers) : std::nullopt;
}

}  // namespace

std::vector<u32> order_in_time(const std::vector<std::string>& labels, const Table& table) {
  std::vector<u32> order(labels.size());
  std::iota(order.begin(), order.end(), 0);
  const auto line = read_timeline(labels, unit_named(table.header(table.column_index("period"))));
  std::optional<std::vector<i64>> keys = numbers_in(labels);
  // W51, W52, W1 run over a new year, if that is how they come.
  const bool runs_on = line && line->missing(1) == 0 && std::ranges::is_sorted(line->index);
  if (line && (line->dated || runs_on)) keys = line->index;
  if (!keys) return order;
  const auto key = [&](u32 label) { return (*keys)[label]; };
  std::ranges::stable_sort(order, {}, key);
  if (const auto same = std::ranges::adjacent_find(order, {}, key); same != order.end()) {
    table.fail(fmt::format("{} and {} name the same period; spell it in one way",
                           quote(labels[same[0]]), quote(labels[same[1]])));
  }
  if (line && line->missing(line->step()) > 0) {
    table.warn(fmt::format(
        "periods are missing between the first and the last, and nothing is made in them: {}",
        line->missing(1)));
  }
  return order;
}

}  // namespace fabevo
