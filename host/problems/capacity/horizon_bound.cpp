#include "host/problems/capacity/horizon_bound.hpp"

#include <algorithm>
#include <numeric>

#include "host/milp/dual_bound.hpp"
#include "host/problems/capacity/bound.hpp"
#include "host/problems/capacity/stock_model.hpp"

namespace fabevo::capacity {
namespace {

/// The share by which a sum of positive doubles may be off.
constexpr double kSumRounding = 1e-12;

/// A bound on the cost of the hours, less the output if that `counts`. `most_made` is per product,
/// over all periods.
double least_priced_cost(const Horizon& horizon, const HorizonDuals& given, bool output_counts,
                         std::span<const double> most_made) {
  milp::LinearModel model;
  const StockModel stock(horizon, {product_units(horizon)}, model);
  for (int column = 0; !output_counts && column < std::ssize(model.columns()); ++column)
    model.column(column).cost = 0;
  std::vector<double> duals = given.stock;
  for (std::size_t t = 0; const Horizon::Period& period : horizon.periods) {
    const Routing routing(period.network(), given.prices[t]);
    for (u32 p = 0; const Demand& demand : period.demands) {
      const StockModel::Place& own = stock.at(t, p);
      const double most = (horizon.stock[p] + most_made[p]) * (1 + kSumRounding) / stock.unit(p);
      for (const int column : {own.made, own.accepted, own.stock}) {
        milp::Column& limits = model.column(column);
        limits.upper = std::max(std::min(limits.upper, most), limits.lower);
      }
      model.column(own.made).cost = routing.cost[p] * stock.unit(p) * (1 - kSumRounding);
      // A unit is worth no more than it costs to make it, or to keep it from the period before.
      double& dual = duals[own.balance];
      if (demand.can_be_made) dual = std::max(dual, -model.column(own.made).cost);
      if (t > 0 && std::isinf(horizon.periods[t - 1].demands[p].max_stock)) {
        const StockModel::Place& before = stock.at(t - 1, p);
        dual = std::max(dual, duals[before.balance] - model.column(before.stock).cost);
      }
      ++p;
    }
    ++t;
  }
  return static_cast<double>(milp::DualBound(model).least_cost(duals, milp::lower_limits(model),
                                                               milp::implied_upper_limits(model)));
}

}  // namespace

double least_cost_of_hours(const Horizon& horizon, const HorizonDuals& duals) {
  std::vector<double> most_made(horizon.products());
  for (u32 p = 0; p < most_made.size(); ++p) most_made[p] = horizon.most_needed(p);
  return least_priced_cost(horizon, duals, false, most_made);
}

double output_bound(const Horizon& horizon, const HorizonDuals& duals) {
  double worth = 0;
  std::vector<double> most_made(horizon.products());
  for (std::size_t t = 0; const Horizon::Period& period : horizon.periods) {
    const Network& network = period.network();
    for (u32 p = 0; const double units : network.reach()) most_made[p++] += units;
    worth = std::inner_product(network.hours.begin(), network.hours.end(),
                               duals.prices[t++].begin(), worth);
  }
  return (worth * (1 + kSumRounding)) - least_priced_cost(horizon, duals, true, most_made);
}

}  // namespace fabevo::capacity
