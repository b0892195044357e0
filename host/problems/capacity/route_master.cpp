#include "host/problems/capacity/route_master.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "fabevo/error.hpp"

namespace fabevo::capacity {
namespace {

using Entries = std::vector<milp::MasterLp::Entry>;

/// A typical cost is brought to two to this power. Clp's tolerance is then a trillionth of it, and
/// still well above the rounding errors of the duals.
constexpr int kCostExponent = 10;

/// A scaled reduced cost within this of zero counts as zero. It is above Clp's own tolerance, so
/// that a route which Clp has turned down is not offered again.
constexpr double kZeroReducedCost = 4e-9;

/// The poorer half of the routes outside the basis is dropped once there are this many routes for
/// each row. Every iteration of the simplex method goes through them all.
constexpr std::size_t kRoutesPerRow = 3;
constexpr std::size_t kRoutesAlwaysKept = 2000;

/// A column whose weight is below this is surely at a limit in every optimum.
constexpr double kLeastBasicWeight = 1e-3;

}  // namespace

RouteMaster::RouteMaster(const Horizon& horizon, const ByPeriod& hours)
    : horizon_(&horizon),
      stock_(horizon, {product_units(horizon)}, model_),
      lp_(make_rows()),
      hours_units_(hours_units(horizon, hours)) {
  set_hours(hours);
  add_fixed_columns();

  // The first basis makes each product when it is due, on its fastest route.
  const std::vector<double> ones(horizon.machines(), 1);
  for (u32 t = 0; t < periods_.size(); ++t) {
    for (u32 s = 0; const Stage& stage : periods_[t].pricing.stages()) {
      Route fastest{t, s++, {}};
      periods_[t].pricing.cheapest(stage, ones, fastest.alternatives);
      add_route(std::move(fastest));
    }
  }
  std::vector<u32> basic(routes_.size());
  std::iota(basic.begin(), basic.end(), first_route_);
  for (std::size_t t = 0; t < periods_.size(); ++t) {
    for (u32 m = 0; m < horizon.machines(); ++m) basic.push_back(idle(t, m));
  }
  lp_.set_basis(basic, {});
}

// The columns with the greatest weights are basic, and the others go to their nearer limits.
void RouteMaster::start_from(const NearVertex& point) {
  std::vector<std::pair<double, u32>> candidates;
  std::vector<u32> at_upper;
  for (u32 column = 0; const auto [value, weight] : point.stock) {
    const milp::Column& limits = model_.columns()[column];
    candidates.emplace_back(weight, column);
    if (limits.upper - value < value - limits.lower) at_upper.push_back(column);
    ++column;
  }
  for (u32 t = 0; t < periods_.size(); ++t) {
    for (u32 m = 0; m < horizon_->machines(); ++m)
      candidates.emplace_back(point.idle_weights[t][m], idle(t, m));
    for (u32 s = 0; const Stage& stage : periods_[t].pricing.stages()) {
      const int made = stock_.at(t, stage.product).made;
      candidates[made].first = 0;
      for (auto& [weight, route] : periods_[t].pricing.decompose(stage, point.flows[t])) {
        candidates.emplace_back(std::min(weight, point.stock[made].weight),
                                first_route_ + routes_.size());
        add_route({t, s, std::move(route)});
      }
      ++s;
    }
  }
  std::ranges::sort(candidates, std::greater());
  std::vector<u32> basic;
  for (const auto& [weight, column] : candidates) {
    if (basic.size() < rows() && weight > kLeastBasicWeight) basic.push_back(column);
  }
  lp_.set_basis(basic, at_upper);
}

std::vector<milp::Row> RouteMaster::make_rows() {
  std::vector<milp::Row> rows = model_.rows();
  rows.resize(load_row(horizon_->periods.size(), 0));
  for (std::size_t t = 0; const Horizon::Period& period : horizon_->periods) {
    PeriodStages& own = periods_.emplace_back(PeriodStages{RoutePricing(period)});
    for (const Stage& stage : own.pricing.stages()) {
      own.rows.push_back(stage.is_first ? stock_.at(t, stage.product).balance
                                        : static_cast<int>(rows.size()));
      if (!stage.is_first) rows.push_back({0, 0});
    }
    own.is_closed.resize(own.rows.size());
    ++t;
  }
  return rows;
}

void RouteMaster::add_fixed_columns() {
  std::vector<Entries> columns(model_.columns().size());
  for (u32 row = 0; row < model_.rows().size(); ++row) {
    for (const auto [column, factor] : model_.terms(row)) columns[column].push_back({row, factor});
  }
  for (const Entries& entries : columns) lp_.add_column(0, entries);
  Entries all_loads;
  for (u32 row = load_row(0, 0); row < load_row(periods_.size(), 0); ++row) {
    lp_.add_column(0, Entries{{row, 1}});
    lp_.add_column(0, Entries{{row, -1}}, 0);
    all_loads.push_back({row, -1});
  }
  lp_.add_column(0, all_loads, 0);
  first_idle_ = static_cast<u32>(columns.size());
  first_route_ = idle(periods_.size(), 0) + 1;

  for (u32 i = 0; const milp::Column& column : model_.columns())
    lp_.set_limits(i++, column.lower, column.upper);
  // The routes take the place of the columns of what is made.
  for (std::size_t t = 0; t < periods_.size(); ++t) {
    for (u32 p = 0; p < horizon_->products(); ++p) set_upper(stock_.at(t, p).made, 0);
  }
}

// Each stage has the row: its routes' units = those of the first stage's routes.
void RouteMaster::add_route(Route route) {
  const PeriodStages& own = periods_[route.period];
  const std::vector<Stage>& stages = own.pricing.stages();
  const Stage& stage = stages[route.stage];
  Entries entries{{own.rows[route.stage], stage.is_first ? -1.0 : 1.0}};
  for (u32 s = route.stage + 1; stage.is_first && s < stages.size() && !stages[s].is_first; ++s)
    entries.push_back({own.rows[s], -1});
  std::vector<double> hours(horizon_->machines());
  own.pricing.add_hours(stage, route.alternatives, hours);
  for (u32 m = 0; m < hours.size(); ++m) {
    if (hours[m] == 0) continue;
    entries.push_back({load_row(route.period, m),
                       hours[m] * stock_.unit(stage.product) / hours_unit(route.period, m)});
  }
  lp_.add_column(0, entries);
  routes_.push_back(std::move(route));
}

void RouteMaster::set_hours(const ByPeriod& hours) {
  hours_ = hours;
  for (std::size_t t = 0; t < hours.size(); ++t) {
    for (u32 m = 0; m < hours[t].size(); ++m) {
      const double share = hours[t][m] / hours_unit(t, m);
      lp_.set_row(load_row(t, m), {share, share});
    }
  }
}

void RouteMaster::set_costs(std::span<const double> costs, double typical) {
  scale_ = typical > 0 ? std::ldexp(1.0, kCostExponent - std::ilogb(typical)) : 1;
  for (u32 column = 0; const double cost : costs) lp_.set_cost(column++, cost * scale_);
  lp_.prefer_primal();
}

std::vector<double> RouteMaster::scaled_prices(std::size_t t) const {
  std::vector<double> prices(horizon_->machines());
  for (u32 m = 0; m < prices.size(); ++m)
    prices[m] = -lp_.duals()[load_row(t, m)] / hours_unit(t, m);
  return prices;
}

/// The least reduced cost among a stage's routes. That route is left in `route`.
double RouteMaster::reduced_cost(u32 t, u32 stage, std::span<const double> prices,
                                 std::vector<u32>& route) const {
  const PeriodStages& own = periods_[t];
  const std::vector<Stage>& stages = own.pricing.stages();
  const std::span<const double> duals = lp_.duals();
  double cost =
      stock_.unit(stages[stage].product) * own.pricing.cheapest(stages[stage], prices, route);
  if (!stages[stage].is_first) return cost - duals[own.rows[stage]];
  cost += duals[own.rows[stage]];
  for (u32 s = stage + 1; s < stages.size() && !stages[s].is_first; ++s) cost += duals[own.rows[s]];
  return cost;
}

std::vector<RouteMaster::Route> RouteMaster::price_routes() const {
  std::vector<Route> found;
  std::vector<u32> route;
  for (u32 t = 0; t < periods_.size(); ++t) {
    const std::vector<double> prices = scaled_prices(t);
    for (u32 s = 0; s < periods_[t].rows.size(); ++s) {
      if (!periods_[t].is_closed[s] && reduced_cost(t, s, prices, route) < -kZeroReducedCost)
        found.push_back({t, s, route});
    }
  }
  return found;
}

void RouteMaster::remove_poor_routes() {
  if (routes_.size() < kRoutesAlwaysKept + (kRoutesPerRow * rows())) return;
  const std::span<const double> reduced = lp_.reduced_costs();
  std::vector<int> poor;
  for (u32 column = first_route_; column < reduced.size(); ++column) {
    if (!lp_.is_basic(column) && reduced[column] > kZeroReducedCost)
      poor.push_back(static_cast<int>(column));
  }
  std::ranges::stable_sort(poor, std::greater(), [&](int column) { return reduced[column]; });
  poor.resize(poor.size() / 2);
  std::ranges::sort(poor);
  lp_.remove_columns(poor);
  for (const int column : poor) routes_[column - first_route_].period = kNone;
  std::erase_if(routes_, [](const Route& route) { return route.period == kNone; });
}

bool RouteMaster::optimize(const StopToken& stop, const OnRound& on_round) {
  double cost_before = HUGE_VAL;
  for (bool is_first = true; !stop.requested(); is_first = false) {
    const u64 iterations_before = iterations();
    if (!lp_.solve(stop)) {
      if (stop.requested()) return false;
      throw Error("the linear solver gave up: the numbers may be too far apart in size");
    }
    if (!is_first && iterations() == iterations_before) return true;
    if (on_round && !on_round()) return false;
    std::vector<Route> found = price_routes();
    if (found.empty()) return true;
    // Routes are dropped only after progress, so that the search cannot go in circles.
    if (cost() < std::exchange(cost_before, cost())) remove_poor_routes();
    for (Route& route : found) add_route(std::move(route));
  }
  return false;
}

void RouteMaster::restrict_to_optimal_face() {
  std::vector<u32> route;
  for (u32 t = 0; t < periods_.size(); ++t) {
    const std::vector<double> prices = scaled_prices(t);
    PeriodStages& own = periods_[t];
    for (u32 s = 0; const Stage& stage : own.pricing.stages()) {
      if (reduced_cost(t, s, prices, route) > kZeroReducedCost) own.is_closed[s] = true;
      own.pricing.keep_cheapest(stage, prices, kZeroReducedCost / stock_.unit(stage.product));
      ++s;
    }
  }
  for (u32 column = 0; column < lp_.values().size(); ++column) {
    if (!lp_.is_basic(column) && std::abs(lp_.reduced_costs()[column]) > kZeroReducedCost)
      lp_.set_limits(column, lp_.values()[column], lp_.values()[column]);
  }
}

Schedule RouteMaster::schedule() const {
  constexpr double kDust = 1e-12;
  Schedule schedule;
  for (std::size_t t = 0; const Horizon::Period& period : horizon_->periods) {
    schedule.push_back({.made = {std::vector<double>(horizon_->products()),
                                 std::vector<double>(period.network().alternatives.size())},
                        .hours = hours_[t++]});
  }
  const std::span<const double> values = lp_.values();
  for (u32 column = first_route_; column < values.size(); ++column) {
    if (values[column] < kDust) continue;
    const Route& route = routes_[column - first_route_];
    const Stage& stage = periods_[route.period].pricing.stages()[route.stage];
    const double units = values[column] * stock_.unit(stage.product);
    Plan& made = schedule[route.period].made;
    if (stage.is_first) made.quantity[stage.product] += units;
    for (const u32 alt : route.alternatives) made.flow[alt] += units;
  }
  stock_.read(values, *horizon_, schedule);
  return schedule;
}

ByPeriod RouteMaster::prices() const {
  ByPeriod prices;
  for (std::size_t t = 0; t < periods_.size(); ++t) {
    for (u32 m = 0; double& price : prices.emplace_back(scaled_prices(t)))
      price = price * hours_unit(t, m++) > kZeroReducedCost ? price / scale_ : 0;
  }
  return prices;
}

std::vector<double> RouteMaster::stock_duals() const {
  std::vector<double> duals;
  for (const double dual : lp_.duals().first(model_.rows().size())) duals.push_back(dual / scale_);
  return duals;
}

}  // namespace fabevo::capacity
