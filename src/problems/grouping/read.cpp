#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>
#include <utility>

#include "host/problems/grouping/model.hpp"
#include "src/io/calendar/timeline.hpp"
#include "src/io/text.hpp"
#include "src/problems/grouping/tables.hpp"

namespace fabevo::grouping {
namespace {

/// A unit of time, and the minutes that a tool has in it. A year has 52 weeks.
struct PeriodLength {
  const char* plural;
  i64 minutes;
};

PeriodLength length_of(TimeUnit unit) {
  constexpr std::array<PeriodLength, 6> kLengths{{{"periods", 0},
                                                  {"days", 1440},
                                                  {"weeks", 10'080},
                                                  {"months", 43'680},
                                                  {"quarters", 131'040},
                                                  {"years", 524'160}}};
  return kLengths[static_cast<std::size_t>(unit)];
}

void insert_missing(const Table& table, const Timeline& line, DemandGrid& grid) {
  const auto [first, last] = std::ranges::minmax(line.index);
  if (last - first >= kMaxPeriods) {
    table.fail(
        fmt::format("with the missing ones there would be more than {} periods", kMaxPeriods));
  }
  const std::vector<double> units = std::move(grid.units);
  const std::vector<std::string> labels =
      std::exchange(grid.periods, std::vector<std::string>(last - first + 1));
  grid.allocate(table);
  for (std::size_t period = 0; period < labels.size(); ++period) {
    grid.periods[line.index[period] - first] = labels[period];
    for (std::size_t product = 0; product < grid.products.size(); ++product)
      grid.at(product, line.index[period] - first) += units[(product * labels.size()) + period];
  }
}

/// Acts on, or warns of, what the labels tell: periods that are missing, and their length.
void check_time(const Table& table, const Options& options, DemandGrid& grid) {
  const bool fills = options.choice<bool>("missing-periods", {"skip", "zero"});
  const auto line = read_timeline(grid.periods, unit_named(grid.period_header));
  if (!line) {
    if (fills)
      table.fail("--missing-periods zero needs periods that are dates, weeks, months or numbers");
    return;
  }
  const auto [plural, minutes] = length_of(line->unit);
  const i64 step = fills ? 1 : line->step();
  const i64 missing = line->missing(step);
  if (fills) insert_missing(table, *line, grid);
  if (std::set(line->index.begin(), line->index.end()).size() < line->index.size() && !fills) {
    table.warn(
        "two labels name the same period, and each counts as a period of its own; "
        "--missing-periods zero adds them up");
  }
  if (missing > 0 && !options.has("missing-periods")) {
    table.warn(
        fmt::format("{} are missing between the first and the last: {}; if they had no demand, "
                    "give --missing-periods zero, and if they "
                    "do not count, --missing-periods skip",
                    plural, line->missing(1)));
  }
  const i64 length = minutes * (missing > 0 ? 1 : step);
  if (length == 0 || length == length_of(TimeUnit::kWeek).minutes || options.has("tool-minutes"))
    return;
  table.warn(fmt::format(
      "the periods are {}, but a tool is given the minutes of one week; for all of a period, give "
      "--tool-minutes {}{}",
      length == minutes ? plural : fmt::format("{} {} apart", step, plural), length,
      length == minutes
          ? ""
          : fmt::format(", or if the {} between had no demand, --missing-periods zero", plural)));
}

}  // namespace

DemandGrid read_demand(Table table, const Options& options) {
  const int named = int{table.has("product")} + int{table.has("period")} + int{table.has("demand")};
  if (named == 2) {
    table.fail(
        "demand with a row per product and period needs the columns product, period and demand; "
        "name yours with --column NAME=HEADER");
  }
  const auto& periods = options.text("periods");
  DemandGrid grid =
      named == 3 ? read_long_demand(table, periods) : read_wide_demand(table, periods);
  check_time(table, options, grid);
  return grid;
}

}  // namespace fabevo::grouping
