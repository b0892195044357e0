#include "host/problems/capacity/horizon_lp.hpp"

#include <algorithm>
#include <numeric>

#include "host/milp/dual_bound.hpp"
#include "host/problems/capacity/bound.hpp"

namespace fabevo::capacity {
namespace {

/// A scaled column up to this counts as zero. It is the tolerance of the simplex method.
constexpr double kZeroValue = 1e-9;

/// The share by which a sum of positive doubles may be off.
constexpr double kSumRounding = 1e-12;

}  // namespace

void HorizonLp::set_costs(std::vector<double> costs, Objective objective) {
  objective_ = objective;
  // Values set the scale if there are any: beside a cost that forbids stock they would be lost.
  const auto [least, most] = std::ranges::minmax(costs);
  master_.set_costs(std::move(costs), least < 0 ? -least : most);
}

std::vector<HorizonLp::Elastic> HorizonLp::shortfalls() const {
  std::vector<Elastic> columns;
  for (std::size_t t = 0; t < horizon_->periods.size(); ++t) {
    for (u32 m = 0; m < horizon_->machines(); ++m) {
      columns.push_back(
          {static_cast<int>(master_.shortfall(t, m)), milp::kInfinity, master_.hours_unit(t, m)});
    }
  }
  return columns;
}

/// Frees the columns and minimizes their sum. If that is zero, it fixes them again.
bool HorizonLp::drive_to_zero(std::span<const Elastic> columns, const StopToken& stop) {
  std::vector<double> costs = no_costs();
  for (const auto [column, most, unit] : columns) {
    master_.set_upper(column, most);
    costs[column] = unit;
  }
  set_costs(std::move(costs));
  bool is_zero = false;
  const bool is_solved = master_.optimize(stop, [&] {
    is_zero = std::ranges::all_of(
        columns, [&](const Elastic& each) { return master_.value(each.column) <= kZeroValue; });
    return !is_zero;
  });
  if (is_zero) {
    for (const Elastic& each : columns) master_.set_upper(each.column, 0);
  }
  falls_short_ |= is_solved && !is_zero;
  return is_zero || is_solved;
}

bool HorizonLp::minimize_shortfall(const StopToken& stop) {
  const std::vector<Elastic> columns = shortfalls();
  for (const Elastic& each : columns) master_.set_upper(each.column, each.most);
  if (!minimize_deviations(stop)) return false;
  if (falls_short_) master_.restrict_to_optimal_face();
  return drive_to_zero(columns, stop);
}

bool HorizonLp::minimize_deviations(const StopToken& stop) {
  return drive_to_zero(master_.stock().deviations(), stop);
}

bool HorizonLp::minimize_overload(const StopToken& stop, const OnRound& on_round) {
  if (objective_ != Objective::kOverload) {
    std::vector<double> costs = no_costs();
    costs.back() = 1;
    allow_overload();
    set_costs(std::move(costs), Objective::kOverload);
  }
  return master_.optimize(stop, on_round);
}

bool HorizonLp::fit_within(ByPeriod hours, const StopToken& stop) {
  set_hours(hours);
  if (!minimize_overload(stop, {})) return false;
  for (std::size_t t = 0; cost() > 0 && t < hours.size(); ++t) {
    for (u32 m = 0; double& own : hours[t]) own += (cost() + kZeroValue) * master_.hours_unit(t, m++);
  }
  set_hours(hours);
  return true;
}

bool HorizonLp::maximize_output(const StopToken& stop, const OnRound& on_round) {
  if (objective_ != Objective::kOutput) {
    std::vector<double> costs = no_costs();
    std::ranges::transform(master_.stock_columns().columns(), costs.begin(), &milp::Column::cost);
    master_.set_upper(master_.overload(), 0);
    set_costs(std::move(costs), Objective::kOutput);
  }
  return master_.optimize(stop, on_round);
}

Schedule HorizonLp::break_ties(const StopToken& stop) {
  // The hours that are used are those that there are, less the idle ones, plus those that lack.
  std::vector<double> hours = no_costs();
  std::vector<double> waiting = no_costs();
  for (std::size_t t = 0; t < horizon_->periods.size(); ++t) {
    for (u32 m = 0; m < horizon_->machines(); ++m) {
      hours[master_.idle(t, m)] = -master_.hours_unit(t, m);
      hours[master_.shortfall(t, m)] = master_.hours_unit(t, m);
    }
    for (u32 p = 0; p < horizon_->products(); ++p) {
      const StockModel::Place& own = master_.stock().at(t, p);
      waiting[own.stock] = master_.stock().unit(p);
      if (own.backlog != StockModel::kAbsent) waiting[own.backlog] = master_.stock().unit(p);
    }
  }
  Schedule last = schedule();
  const auto keep = [&] {
    last = schedule();
    return true;
  };
  for (std::vector<double>* costs : {&hours, &waiting}) {
    master_.restrict_to_optimal_face();
    set_costs(std::move(*costs));
    if (!master_.optimize(stop, keep)) break;
  }
  return last;
}

// `most_made` is per product, over all periods.
double HorizonLp::least_priced_cost(std::span<const double> most_made) const {
  milp::LinearModel model = master_.stock_columns();
  for (int column = 0; column < std::ssize(model.columns()); ++column)
    model.column(column).cost = master_.costs()[column];
  const ByPeriod price = prices();
  std::vector<double> duals = master_.stock_duals();
  for (std::size_t t = 0; const Horizon::Period& period : horizon_->periods) {
    const Routing routing(period.network(), price[t]);
    for (u32 p = 0; const Demand& demand : period.demands) {
      const StockModel::Place& own = master_.stock().at(t, p);
      const double unit = master_.stock().unit(p);
      const double most = (horizon_->stock[p] + most_made[p]) / unit;
      for (const int column : {own.made, own.accepted, own.stock}) {
        milp::Column& limits = model.column(column);
        limits.upper = std::max(std::min(limits.upper, most), limits.lower);
      }
      model.column(own.made).cost = routing.cost[p] * unit * (1 - kSumRounding);
      // A unit is worth no more than it costs to make it, or to keep it from the period before.
      double& dual = duals[own.balance];
      if (demand.can_be_made) dual = std::max(dual, -model.column(own.made).cost);
      if (t > 0 && std::isinf(horizon_->periods[t - 1].demands[p].max_stock)) {
        const StockModel::Place& before = master_.stock().at(t - 1, p);
        dual = std::max(dual, duals[before.balance] - model.column(before.stock).cost);
      }
      ++p;
    }
    ++t;
  }
  return static_cast<double>(milp::DualBound(model).least_cost(duals, milp::lower_limits(model),
                                                               milp::implied_upper_limits(model)));
}

double HorizonLp::least_priced_cost() const {
  std::vector<double> most_made;
  for (u32 p = 0; p < horizon_->products(); ++p)
    most_made.push_back(horizon_->most_needed(p) * (1 + kSumRounding));
  return least_priced_cost(most_made);
}

double HorizonLp::output_bound() const {
  const ByPeriod price = prices();
  double worth = 0;
  std::vector<double> most_made(horizon_->products());
  for (std::size_t t = 0; const Horizon::Period& period : horizon_->periods) {
    Network network = period.network();
    network.hours = master_.hours()[t];
    for (u32 p = 0; const double units : network.reach()) most_made[p++] += units * (1 + kSumRounding);
    worth = std::inner_product(network.hours.begin(), network.hours.end(), price[t++].begin(), worth);
  }
  return (worth * (1 + kSumRounding)) - least_priced_cost(most_made);
}

}  // namespace fabevo::capacity
