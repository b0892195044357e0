#include "host/problems/capacity/horizon.hpp"

#include <algorithm>

namespace fabevo::capacity {

double Horizon::most_needed(u32 product) const {
  double shipped = 0;
  double kept = 0;
  for (const Period& period : periods) {
    shipped += period.demands[product].max;
    kept = std::max(kept, period.demands[product].min_stock);
  }
  return shipped + kept;
}

void Horizon::condense() {
  for (Period& period : periods)
    period.condensed = capacity::condense(*period.routes, period.machines, period.demands);
  update_limits();
}

void Horizon::update_limits() {
  for (u32 p = 0; p < products(); ++p) {
    const double most = most_needed(p);
    for (Period& period : periods) {
      const Demand& demand = period.demands[p];
      Network::Product& limits = period.condensed.network.products[p];
      const auto net = [&](double units) {
        return std::max(units + demand.min_stock - stock[p], 0.0);
      };
      limits.min = periods.size() == 1 ? net(demand.min) : 0;
      limits.max = periods.size() == 1 ? net(demand.max) : most;
      if (!demand.can_be_made) limits.min = limits.max = 0;
    }
  }
  if (periods.size() > 1) return;
  // Within those limits every unit that is made is shipped, so the output is linear.
  Network& network = periods.front().condensed.network;
  network.offset = 0;
  for (u32 p = 0; const Demand& demand : periods.front().demands) {
    const double shipped = std::min(stock[p] - demand.min_stock, demand.max);
    network.offset += (demand.value * shipped) - (demand.holding * (stock[p] - shipped));
    ++p;
  }
}

double accepted(const Schedule& schedule, std::size_t period, u32 product) {
  const double owed_before = period > 0 ? schedule[period - 1].backlog[product] : 0;
  return schedule[period].shipped[product] + (schedule[period].backlog[product] - owed_before);
}

double net_output(const Horizon& horizon, const Schedule& schedule) {
  double output = 0;
  for (std::size_t t = 0; t < schedule.size(); ++t) {
    for (u32 p = 0; const Demand& demand : horizon.periods[t].demands) {
      output += (demand.value * accepted(schedule, t, p)) -
                (demand.holding * schedule[t].stock[p]) -
                (demand.late.value_or(0) * schedule[t].backlog[p]);
      ++p;
    }
  }
  return output;
}

Schedule ship_all(const Horizon& horizon, Plan made) {
  const Horizon::Period& period = horizon.periods.front();
  Schedule schedule{
      {std::move(made), {}, {}, std::vector<double>(horizon.products()), period.network().hours}};
  for (u32 p = 0; const Demand& demand : period.demands) {
    const double at_hand = horizon.stock[p] + schedule[0].made.quantity[p];
    schedule[0].shipped.push_back(std::clamp(at_hand - demand.min_stock, 0.0, demand.max));
    ++p;
  }
  balance_stock(horizon, schedule);
  return schedule;
}

void balance_stock(const Horizon& horizon, Schedule& schedule) {
  constexpr double kRounding = 1e-14;
  std::vector<double> stock = horizon.stock;
  for (PeriodPlan& plan : schedule) {
    for (u32 p = 0; p < stock.size(); ++p) {
      stock[p] = stock[p] + plan.made.quantity[p] - plan.shipped[p];
      if (std::abs(stock[p]) <= kRounding * plan.shipped[p]) stock[p] = 0;
    }
    plan.stock = stock;
  }
}

ByPeriod hours_with(const Horizon& horizon, std::span<const double> bought) {
  ByPeriod hours;
  for (const Horizon::Period& period : horizon.periods) {
    std::vector<double>& own = hours.emplace_back(period.network().hours);
    for (std::size_t m = 0; m < bought.size(); ++m)
      own[m] += bought[m] * period.machines[m].hours_of_new();
  }
  return hours;
}

}  // namespace fabevo::capacity
