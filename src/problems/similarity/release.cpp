#include "src/problems/similarity/release.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "src/io/text.hpp"

namespace fabevo::similarity {
namespace {

std::optional<double> hours_since_1970(std::string_view text, const Convention& convention) {
  const auto parts = parts_of(text);
  const auto moment = parts && parts->other.empty() ? moment_of(*parts, convention) : std::nullopt;
  if (!moment || moment->unit != TimeUnit::kDay || moment->year == 0) return std::nullopt;
  return (24 * static_cast<double>(moment->number)) + (moment->seconds / 3600);
}

/// The hours of the rows, up to the first that is no date.
std::vector<double> leading_dates(const Table& orders, const Convention& convention) {
  std::vector<double> hours;
  for (u32 row = 0; row < orders.rows(); ++row) {
    const auto time = hours_since_1970(orders.text(row, "release"), convention);
    if (!time) break;
    hours.push_back(*time);
  }
  return hours;
}

}  // namespace

Releases::Releases(const Table& orders) {
  const std::string_view first = orders.text(0, "release");
  if (!orders.has("release")) {
    orders.warn("there is no release, so every order starts at hour zero");
    hours_.resize(orders.rows());
  } else if (is_number(first) || parse_time(first)) {
    hours_ = orders.numbers("release", {-Range::kLargest});
  } else {
    read_dates(orders);
  }
}

void Releases::read_dates(const Table& orders) {
  const std::vector<double> month_first = leading_dates(orders, {.day_first = false});
  const std::vector<double> day_first = leading_dates(orders, {.day_first = true});
  convention_ = Convention{.day_first = day_first.size() > month_first.size()};
  hours_ = day_first.size() > month_first.size() ? day_first : month_first;
  if (const auto row = static_cast<u32>(hours_.size()); row < orders.rows()) {
    orders.fail(row, "release",
                fmt::format("expected hours from the start in every row, or else dates such as "
                            "2024-03-31 08:00, found {}",
                            quote(orders.text(row, "release"))));
  }
  if (day_first.size() == month_first.size() && day_first != month_first) {
    const auto row =
        static_cast<u32>(std::ranges::mismatch(day_first, month_first).in1 - day_first.begin());
    orders.fail(row, "release",
                fmt::format("no date shows whether the day or the month comes first in {}; write "
                            "dates as 2024-03-31 08:00",
                            quote(orders.text(row, "release"))));
  }
  const auto earliest = std::ranges::min_element(hours_);
  orders.warn(
      fmt::format("release has dates, so hour zero is the start of the day of {}",
                  quote(orders.text(static_cast<u32>(earliest - hours_.begin()), "release"))));
  zero_ = 24 * std::floor(*earliest / 24);
  for (double& time : hours_) time -= zero_;
}

std::optional<double> Releases::hours_at(std::string_view date) const {
  const auto hours = convention_ ? hours_since_1970(date, *convention_) : std::nullopt;
  return hours ? std::optional(*hours - zero_) : std::nullopt;
}

}  // namespace fabevo::similarity
