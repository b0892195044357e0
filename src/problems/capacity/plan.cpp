// Reading the user's plans.
#include <fmt/core.h>

#include <map>

#include "src/io/text.hpp"
#include "src/problems/capacity/horizon_tables.hpp"

namespace fabevo::capacity {
namespace {

/// Per product of the routes: its place among the demands, or kNone.
std::vector<u32> places_among(const Model& model, std::span<const Demand> demands) {
  std::vector<u32> places(model.products.size(), kNone);
  for (u32 place = 0; const Demand& demand : demands) places[demand.product] = place++;
  return places;
}

/// The place of a row's product, or kNone. A row that `has_units` needs one.
u32 place_of(const Model& model, std::span<const u32> places, PlanReader& plan, u32 row,
             bool has_units) {
  const u32 product = plan.find(model.products, row, "product", "routes");
  if (product == kNone) return kNone;
  if (places[product] == kNone && has_units)
    plan.reject(row, "product", "there is no demand for " + quote(model.products[product]));
  return places[product];
}

/// What a plan ships of a demand for which it has no row.
double unlisted_quantity(const Model& model, const Demand& demand, PlanReader& plan) {
  if (!plan.is_start() || demand.min == 0) return 0;
  plan.lacks(model.products[demand.product], "");
  return demand.min;
}

u32 period_of(const HorizonModel& model, std::size_t scenario, PlanReader& plan, u32 row) {
  if (!model.names_periods || !plan.table().has("period")) return 0;
  const u32 period = model.calendars[scenario].find(plan.table(), row, "period");
  if (period == kNone)
    plan.reject(row, "period",
                quote(plan.table().name(row, "period")) + " is not in the demand table");
  return period;
}

}  // namespace

std::vector<u32> rows_for(const Model& model, const Scenario& scenario, PlanReader& plan) {
  const Table& table = plan.table();
  std::vector<u32> rows;
  for (u32 row = 0; row < table.rows(); ++row) {
    if (table.text(row, "scenario").empty() || scenario.name.empty() ||
        plan.find(model.all_scenarios, row, "scenario", "demand") ==
            model.all_scenarios.find(scenario.name))
      rows.push_back(row);
  }
  if (rows.empty() && table.rows() > 0)
    plan.lacks(scenario.name, fmt::format("no row is for scenario {}; --scenario picks one",
                                          quote(scenario.name)));
  return rows;
}

std::vector<double> read_plan(const Model& model, const Scenario& scenario, PlanReader plan) {
  const std::vector<double> given = plan.table().numbers("quantity", kAmount);
  const std::vector<u32> places = places_among(model, scenario.demands);
  std::vector<u32> row_of(scenario.demands.size(), kNone);
  for (const u32 row : rows_for(model, scenario, plan)) {
    const u32 place = place_of(model, places, plan, row, given[row] > 0);
    if (place == kNone) continue;
    if (row_of[place] != kNone) plan.table().require_same(row_of[place], row, "product");
    row_of[place] = row;
  }
  std::vector<double> quantity;
  for (std::size_t place = 0; const u32 row : row_of) {
    quantity.push_back(row == kNone ? unlisted_quantity(model, scenario.demands[place], plan)
                                    : given[row]);
    ++place;
  }
  plan.finish();
  return quantity;
}

Quantities read_quantities(const HorizonModel& model, std::size_t scenario, PlanReader plan) {
  const Table& table = plan.table();
  const std::vector<Horizon::Period>& periods = model.horizons[scenario].periods;
  if (periods.size() > 1 && !table.has("period"))
    table.fail("the demand has periods, so a plan needs a column named period");
  const std::vector<u32> places = places_among(model.base, periods.front().demands);
  const std::vector<double> shipped = table.numbers("quantity", kAmount);
  const std::vector<double> made = table.numbers("made", kAmount);
  std::map<std::pair<u32, u32>, u32> rows;  // By period and place.
  for (const u32 row : rows_for(model.base, model.base.scenarios[scenario], plan)) {
    const u32 period = period_of(model, scenario, plan, row);
    const u32 place = place_of(model.base, places, plan, row, shipped[row] + made[row] > 0);
    if (period == kNone || place == kNone) continue;
    if (const auto [earlier, is_new] = rows.emplace(std::pair(period, place), row); !is_new)
      table.require_same(earlier->second, row, "product");
  }
  Quantities quantities{{periods.size(), std::vector<double>(periods.front().demands.size())}, {}};
  quantities.made = quantities.shipped;
  for (u32 period = 0; period < periods.size(); ++period) {
    for (u32 place = 0; const Demand& demand : periods[period].demands) {
      const auto found = rows.find({period, place});
      const double units = found == rows.end() ? unlisted_quantity(model.base, demand, plan)
                                               : shipped[found->second];
      quantities.shipped[period][place] = units;
      quantities.made[period][place++] = found == rows.end() ? units : made[found->second];
    }
  }
  if (!table.has("made")) quantities.made.clear();
  plan.finish();
  return quantities;
}

std::vector<double> read_purchases(const HorizonModel& model, PlanReader plan) {
  const std::vector<double> counts = plan.table().numbers("buy", Range::count(0, 1e9));
  std::vector<double> bought(model.base.machines.size());
  NameIndex listed;
  for (const u32 row : list_once(plan.table(), "machine", listed)) {
    if (const u32 machine = plan.find(model.base.machines, row, "machine", "machines");
        machine != kNone)
      bought[machine] = counts[row];
  }
  plan.finish();
  return bought;
}

}  // namespace fabevo::capacity
