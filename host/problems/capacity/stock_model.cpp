#include "host/problems/capacity/stock_model.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/problems/capacity/violations.hpp"

namespace fabevo::capacity {

StockModel::StockModel(const Horizon& horizon, Style style, milp::LinearModel& model)
    : style_(std::move(style)) {
  for (std::size_t t = 0; t < horizon.periods.size(); ++t) {
    for (u32 p = 0; p < horizon.products(); ++p) add_product(horizon, t, p, model);
  }
}

void StockModel::add_product(const Horizon& horizon, std::size_t t, u32 p,
                             milp::LinearModel& model) {
  const Demand& demand = horizon.periods[t].demands[p];
  const double scale = unit(p);
  const bool is_export = !style_.prefix.empty();
  const auto column = [&](const char* kind, double lower, double upper, double cost) {
    return model.add_column(
        {lower / scale, upper / scale, cost * scale, false,
         is_export ? fmt::format("{}t{}_{}{}", style_.prefix, t + 1, kind, p + 1) : ""});
  };
  const auto deviation = [&](double most) {
    if (is_export || most == 0) return kAbsent;
    return deviations_.emplace_back(Deviation{column("", 0, 0, 0), most / scale, scale}).column;
  };
  const auto equation = [&](double side, std::vector<milp::Term> terms) {
    std::erase_if(terms, [](const milp::Term& term) { return term.column == kAbsent; });
    return model.add_row(side / scale, side / scale, terms);
  };

  const Place before = t > 0 ? at(t - 1, p) : Place{kAbsent, kAbsent, kAbsent, kAbsent};
  Place own{column("made", 0, demand.can_be_made ? milp::kInfinity : 0, 0),
            column("accepted", demand.min, demand.max, -demand.value),
            column("stock", demand.min_stock, demand.max_stock, demand.holding), kAbsent};
  own.under_min = deviation(demand.min);
  own.under_min_stock = deviation(demand.min_stock);
  own.over_max_stock = deviation(std::isfinite(demand.max_stock) ? milp::kInfinity : 0);
  const double owed_before =
      before.backlog == kAbsent ? 0 : model.column(before.backlog).upper * scale;
  if (const double most = most_backlog(horizon, t, p, owed_before); most > 0) {
    own.backlog = column("backlog", 0, most, demand.late.value_or(0));
    equation(demand.min, {{own.backlog, 1},
                          {column("firm", 0, most, 0), 1},
                          {own.under_min, 1},
                          {before.backlog, -1}});
  }
  std::vector<milp::Term> balance{{own.made, -1}, {own.accepted, 1}, {own.under_min, -1}};
  for (const auto& [place, sign] : {std::pair(own, 1.0), std::pair(before, -1.0)}) {
    balance.insert(balance.end(), {{place.stock, sign},
                                   {place.over_max_stock, sign},
                                   {place.under_min_stock, -sign},
                                   {place.backlog, -sign}});
  }
  own.balance = equation(t == 0 ? horizon.stock[p] : 0, std::move(balance));
  places_.push_back(own);
}

void StockModel::read(std::span<const double> values, const Horizon& horizon,
                      Schedule& schedule) const {
  // The simplex method may miss a limit by its tolerance, and leaves dust on values that are zero.
  constexpr double kDust = 1e-12;
  for (u32 p = 0; p < horizon.products(); ++p) {
    const auto units = [&](int column) {
      return column == kAbsent || values[column] < kDust ? 0 : values[column] * unit(p);
    };
    double owed_before = 0;
    for (std::size_t t = 0; t < schedule.size(); ++t) {
      const Demand& demand = horizon.periods[t].demands[p];
      const Place& own = at(t, p);
      const double taken =
          std::clamp(units(own.accepted), demand.min, demand.max) - units(own.under_min);
      const double owed = std::min(units(own.backlog), std::max(owed_before + taken, 0.0));
      schedule[t].shipped.push_back(std::max(taken + (owed_before - owed), 0.0));
      schedule[t].stock.push_back(std::clamp(units(own.stock), demand.min_stock, demand.max_stock) +
                                  units(own.over_max_stock) - units(own.under_min_stock));
      schedule[t].backlog.push_back(owed);
      owed_before = owed;
    }
  }
}

ByPeriod hours_units(const Horizon& horizon, ByPeriod hours) {
  for (std::size_t t = 0; t < hours.size(); ++t) {
    for (u32 m = 0; double& unit : hours[t]) {
      if (unit == 0) unit = std::max(horizon.periods[t].machines[m].hours_each, 1.0);
      ++m;
    }
  }
  return hours;
}

std::vector<double> product_units(const Horizon& horizon) {
  std::vector<double> units = horizon.stock;
  for (const Horizon::Period& period : horizon.periods) {
    const std::vector<double> reach = period.network().reach();
    for (u32 p = 0; const Demand& demand : period.demands) {
      units[p] = std::max({units[p], std::min(reach[p], demand.max), demand.min, demand.min_stock});
      ++p;
    }
  }
  for (u32 p = 0; p < units.size(); ++p) {
    if (units[p] == 0) units[p] = horizon.most_needed(p);
    units[p] = units[p] > 0 ? std::ldexp(1.0, std::ilogb(units[p])) : 1;
  }
  return units;
}

}  // namespace fabevo::capacity
