#include "src/problems/capacity/plan.hpp"

#include <fmt/core.h>

#include <map>

#include "src/io/text.hpp"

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

u32 period_of(const Scenario& scenario, PlanReader& plan, u32 row) {
  if (!scenario.calendar || !plan.table().has("period")) return 0;
  const u32 period = scenario.calendar->find(plan.table(), row, "period");
  if (period == kNone) {
    plan.reject(row, "period",
                quote(plan.table().name(row, "period")) + " is not in the demand table");
  }
  return period;
}

/// The rows of a plan that are for this scenario, or for all. It rejects those of a scenario that
/// the tables do not have.
std::vector<u32> rows_for(const Model& model, const Scenario& scenario, PlanReader& plan) {
  const Table& table = plan.table();
  std::vector<u32> rows;
  for (u32 row = 0; row < table.rows(); ++row) {
    if (table.text(row, "scenario").empty() || scenario.name.empty() ||
        plan.find(model.all_scenarios, row, "scenario", "demand") ==
            model.all_scenarios.find(scenario.name))
      rows.push_back(row);
  }
  if (rows.empty() && table.rows() > 0) {
    plan.lacks(scenario.name, fmt::format("no row is for scenario {}; --scenario picks one",
                                          quote(scenario.name)));
  }
  return rows;
}

}  // namespace

Quantities read_quantities(const Model& model, std::size_t scenario, PlanReader plan) {
  const Table& table = plan.table();
  const std::vector<Horizon::Period>& periods = model.horizons[scenario].periods;
  if (periods.size() > 1 && !table.has("period"))
    table.fail("the demand has periods, so a plan needs a column named period");
  const std::vector<u32> places = places_among(model, periods.front().demands);
  const std::vector<double> shipped = table.numbers("quantity", kAmount);
  const bool gives_made = model.keeps_stock && table.has("made");
  const bool gives_backlog = model.allows_late && table.has("backlog");
  const std::vector<double> made = gives_made ? table.numbers("made", kAmount) : shipped;
  const std::vector<double> backlog =
      gives_backlog ? table.numbers("backlog", kAmount, 0) : std::vector<double>(table.rows());
  std::map<std::pair<u32, u32>, u32> rows;  // By period and place.
  for (const u32 row : rows_for(model, model.scenarios[scenario], plan)) {
    const u32 period = period_of(model.scenarios[scenario], plan, row);
    const u32 place = place_of(model, places, plan, row, shipped[row] + made[row] > 0);
    if (period == kNone || place == kNone) continue;
    if (const auto [earlier, is_new] = rows.emplace(std::pair(period, place), row); !is_new)
      table.require_same(earlier->second, row, "product");
  }
  const ByPeriod zeros(periods.size(), std::vector<double>(periods.front().demands.size()));
  Quantities quantities{zeros, zeros, zeros};
  for (u32 period = 0; period < periods.size(); ++period) {
    for (u32 place = 0; place < periods[period].demands.size(); ++place) {
      const auto found = rows.find({period, place});
      if (found == rows.end()) {
        quantities.shipped[period][place] = quantities.made[period][place] =
            unlisted_quantity(model, periods[period].demands[place], plan);
        continue;
      }
      quantities.shipped[period][place] = shipped[found->second];
      quantities.made[period][place] = made[found->second];
      quantities.backlog[period][place] = backlog[found->second];
    }
  }
  if (!gives_made) quantities.made.clear();
  if (!gives_backlog) quantities.backlog.clear();
  plan.finish();
  return quantities;
}

Bought read_purchases(const Model& model, PlanReader plan) {
  const std::vector<double> counts = plan.table().numbers("buy", Range::count(0, 1e9));
  std::vector<double> bought(model.machines.size());
  NameIndex listed;
  for (const u32 row : list_once(plan.table(), "machine", listed)) {
    if (const u32 machine = plan.find(model.machines, row, "machine", "machines"); machine != kNone)
      bought[machine] = counts[row];
  }
  plan.finish();
  return bought;
}

}  // namespace fabevo::capacity
