#include <fmt/core.h>

#include <array>
#include <set>

#include "src/problems/grouping/tables.hpp"
#include "src/problems/grouping/wide_layout.hpp"

namespace fabevo::grouping {
namespace {

/// Warns of the periods that the labels pass over or name twice.
void check_gaps(const Table& table, const Options& options, const Timeline& line) {
  if (std::set(line.index.begin(), line.index.end()).size() < line.index.size()) {
    table.warn(
        "two labels name the same period, and each counts as a period of its own; "
        "--missing-periods zero adds them up");
  }
  if (line.missing(line.step()) == 0 || line.only_numbers || options.has("missing-periods")) return;
  table.warn(
      fmt::format("{}s are missing between the first and the last: {}; if they had no demand, "
                  "give --missing-periods zero, and if they do not count, --missing-periods skip",
                  name_of(line.unit), line.missing(1)));
}

/// Warns if the labels are not a week apart, which is how long a tool is taken to work.
void check_length(const Table& table, const Timeline& line) {
  if (line.unit == TimeUnit::kShift) {
    return table.warn(
        "the periods are shifts, but a tool is given the minutes of one week; give --tool-minutes");
  }
  const i64 step = line.missing(line.step()) > 0 ? 1 : line.step();
  const i64 length = minutes_in(line.unit) * step;
  if (length == 0 || length == minutes_in(TimeUnit::kWeek)) return;
  const char* unit = name_of(line.unit);
  table.warn(fmt::format(
      "the periods are {}, but a tool is given the minutes of one week; for all of a period, give "
      "--tool-minutes {}, or {}",
      step == 1 ? fmt::format("{}s", unit) : fmt::format("{} {}s apart", step, unit), length,
      step == 1 ? "say what a period is with --period-length"
                : fmt::format("if the {}s between had no demand, --missing-periods zero", unit)));
}

}  // namespace

i64 minutes_in(TimeUnit unit) {
  constexpr std::array<i64, 7> kMinutes{0, 0, 1440, 10'080, 43'680, 131'040, 524'160};
  return kMinutes[static_cast<std::size_t>(unit)];
}

DemandGrid read_demand(Table& table, const Options& options) {
  const int named = int{table.has("product")} + int{table.has("period")} + int{table.has("demand")};
  if (named == 2) {
    table.fail(
        "demand with a row per product and period needs the columns product, period and demand; "
        "name yours with --column NAME=HEADER");
  }
  std::optional<bool> by_product;
  if (options.has("layout"))
    by_product = !options.choice<bool>("layout", {kRowPerProduct, kRowPerPeriod});
  if (by_product && named == 3) {
    table.fail(
        "--layout is for a table with a column for each period or product, and this has a row for "
        "each pair");
  }
  const auto& periods = options.text("periods");
  DemandGrid grid =
      named == 3 ? read_long_demand(table, periods) : read_wide_demand(table, by_product, periods);
  if (options.choice<bool>("missing-periods", {"skip", "zero"})) {
    if (!grid.timeline)
      table.fail("--missing-periods zero needs periods that are dates, weeks, months or numbers");
    const std::size_t listed = grid.periods.size();
    put_in_time(table, true, grid);
    if (grid.periods.size() > listed) {
      table.describe(fmt::format("{}, and {} more with no demand", table.use()->reading,
                                 grid.periods.size() - listed));
    }
  }
  if (!grid.timeline) return grid;
  check_gaps(table, options, *grid.timeline);
  if (!options.has("tool-minutes") && minutes_in(table.options().period_length) == 0)
    check_length(table, *grid.timeline);
  return grid;
}

}  // namespace fabevo::grouping
