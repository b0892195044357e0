// Capacity over several periods, with stock between them.
#pragma once

#include <optional>

#include "host/problems/capacity/model.hpp"

namespace fabevo::capacity {

/// One scenario over time. Every period has the same products, in the same order.
struct Horizon {
  /// A period's demands and machines, and the network that they make.
  struct Period {
    std::vector<Demand> demands;
    std::vector<Factory::Machine> machines;
    Condensed condensed{};
  };

  std::vector<Period> periods;
  std::vector<double> stock;  ///< Per product, before the first period.
};

/// What is done in one period.
struct PeriodPlan {
  Plan made;
  std::vector<double> shipped;  ///< These two are per product.
  std::vector<double> stock;    ///< At the period's end.
  std::vector<double> hours;    ///< The rest are per machine type. These include machines bought.
  std::vector<double> shortfall;
  std::vector<double> duals{};  ///< Empty unless the plan has the greatest output.
};

/// A plan for each period of a horizon.
using Schedule = std::vector<PeriodPlan>;

/// The value of what is shipped, less the cost of holding stock.
inline double output_of(const Horizon& horizon, const Schedule& schedule) {
  double output = 0;
  for (std::size_t t = 0; t < schedule.size(); ++t) {
    for (std::size_t p = 0; const Demand& demand : horizon.periods[t].demands) {
      output += (demand.value * schedule[t].shipped[p]) - (demand.holding * schedule[t].stock[p]);
      ++p;
    }
  }
  return output;
}

}  // namespace fabevo::capacity
