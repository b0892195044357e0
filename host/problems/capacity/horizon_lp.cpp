#include "host/problems/capacity/horizon_lp.hpp"

#include <algorithm>

namespace fabevo::capacity {
namespace {

/// A scaled column up to this counts as zero. It is the tolerance of the simplex method.
constexpr double kZeroValue = 1e-9;

}  // namespace

// The simplex method's work grows with the square of the master's rows, and that of the interior
// point method with the cube of its load rows. The factor between them is measured.
bool HorizonLp::is_large() const {
  constexpr double kMinRows = 300;
  constexpr double kBreakEven = 600;
  const auto rows = static_cast<double>(master_.rows());
  const auto loads = static_cast<double>(horizon_->periods.size() * horizon_->machines());
  return horizon_->periods.size() > 1 && rows >= kMinRows &&
         loads * loads * loads < kBreakEven * rows * rows;
}

void HorizonLp::set_costs(std::span<const double> costs, Objective objective) {
  objective_ = objective;
  // Values set the scale if there are any: beside a cost that forbids stock they would be lost.
  const auto [least, most] = std::ranges::minmax(costs);
  master_.set_costs(costs, least < 0 ? -least : most);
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
  set_costs(costs);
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
    set_costs(costs, Objective::kOverload);
  }
  return master_.optimize(stop, on_round);
}

bool HorizonLp::fit_within(ByPeriod hours, const StopToken& stop) {
  set_hours(hours);
  if (!minimize_overload(stop, {})) return false;
  for (std::size_t t = 0; cost() > 0 && t < hours.size(); ++t) {
    for (u32 m = 0; double& own : hours[t])
      own += (cost() + kZeroValue) * master_.hours_unit(t, m++);
  }
  set_hours(hours);
  return true;
}

bool HorizonLp::maximize_output(const StopToken& stop, const OnRound& on_round) {
  if (objective_ != Objective::kOutput) {
    std::vector<double> costs = no_costs();
    std::ranges::transform(master_.stock_columns().columns(), costs.begin(), &milp::Column::cost);
    master_.set_upper(master_.overload(), 0);
    set_costs(costs, Objective::kOutput);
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
  for (const std::vector<double>* costs : {&hours, &waiting}) {
    master_.restrict_to_optimal_face();
    set_costs(*costs);
    if (!master_.optimize(stop, keep)) break;
  }
  return last;
}

}  // namespace fabevo::capacity
