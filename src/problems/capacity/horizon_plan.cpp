#include <fmt/core.h>

#include <map>

#include "src/io/text.hpp"
#include "src/problems/capacity/horizon_tables.hpp"

namespace fabevo::capacity {

Quantities read_quantities(const HorizonModel& model, std::size_t scenario, const Table& plan) {
  const NameIndex periods(model.periods[scenario]);
  if (periods.size() > 1 && !plan.has("period"))
    plan.fail("the demand has periods, so a plan needs a column named period");
  const std::vector<Demand>& demands = model.horizons[scenario].periods.front().demands;
  std::vector<u32> place(model.base.products.size(), kNone);
  for (u32 p = 0; const Demand& demand : demands) place[demand.product] = p++;
  const std::vector<double> shipped = plan.numbers("quantity", kAmount);
  const std::vector<double> made = plan.numbers("made", kAmount);
  Quantities quantities{{periods.size(), std::vector<double>(demands.size())}, {}};
  if (plan.has("made")) quantities.made = quantities.shipped;
  std::map<std::pair<u32, u32>, u32> seen;
  for (u32 row = 0; row < plan.rows(); ++row) {
    if (!is_for(model.base.scenarios[scenario], plan, row)) continue;
    u32 t = 0;
    if (model.names_periods && plan.has("period"))
      t = model.calendars[scenario].find(plan, row, "period");
    if (t == kNone) t = periods.require(plan, row, "period", "demand");
    const u32 p = place[model.base.products.require(plan, row, "product", "routes")];
    if (p == kNone && shipped[row] + made[row] > 0)
      plan.fail(row, "product", "there is no demand for " + quote(plan.text(row, "product")));
    if (p == kNone) continue;
    if (const auto [earlier, is_new] = seen.emplace(std::pair(t, p), row); !is_new)
      plan.require_same(earlier->second, row, "product");
    quantities.shipped[t][p] = shipped[row];
    if (plan.has("made")) quantities.made[t][p] = made[row];
  }
  if (seen.empty() && plan.rows() > 0) {
    plan.fail(fmt::format("no row is for scenario {}; --scenario picks one",
                          quote(model.base.scenarios[scenario].name)));
  }
  return quantities;
}

std::vector<double> read_purchases(const HorizonModel& model, const Table& plan) {
  const std::vector<double> counts = plan.numbers("buy", Range::count(0, 1e9));
  std::vector<double> bought(model.base.machines.size());
  NameIndex listed;
  for (const u32 row : list_once(plan, "machine", listed))
    bought[model.base.machines.require(plan, row, "machine", "machines")] = counts[row];
  return bought;
}

}  // namespace fabevo::capacity
