// What a scenario's schedule comes to: what ships, what is short, and what limits it.
#pragma once

#include <numeric>

#include "host/problems/capacity/violations.hpp"
#include "src/problems/capacity/model.hpp"

namespace fabevo::capacity {

inline double sum_of(const std::vector<double>& units) {
  return std::accumulate(units.begin(), units.end(), 0.0);
}

/// A product of which less is shipped than there is demand for, or some late.
struct Shortage {
  u32 place;  ///< Among the horizon's products.
  double demand = 0;
  double shipped = 0;
  double lost_value = 0;
  double most_late = 0;           ///< The greatest backlog.
  std::vector<u32> periods{};     ///< Those in which it is short or late.
  std::vector<u32> limited_by{};  ///< Machine types, the greatest limit first.
  bool lacks_route = false;       ///< Whether it cannot be made in one of those periods.
};

/// A machine type whose hours limit the output.
struct Bottleneck {
  u32 machine;
  std::vector<u32> periods{};
  std::optional<double> shadow_price{};  ///< Of one more hour in every period.
  std::optional<double> gain{};          ///< Of one more machine.
};

/// The figures of one scenario that its tables and its sentences share.
struct Findings {
  /// The model and the result must outlive this.
  Findings(const Model& given_model, std::size_t index, const ScenarioResult& given_result);

  [[nodiscard]] const Schedule& schedule() const { return result.plan; }
  [[nodiscard]] const std::string& product_name(u32 place) const {
    return model.products[horizon.periods.front().demands[place].product];
  }

  [[nodiscard]] double utilization(std::size_t t, u32 m) const;
  [[nodiscard]] bool is_full(std::size_t t, u32 m) const;
  /// Whether a period ships less of a product than its demand, or ends with some owed.
  [[nodiscard]] bool is_short(std::size_t t, u32 p) const;

  /// Some periods in words, as in "W3 to W7, W9". It is empty if the demand names no periods.
  [[nodiscard]] std::string describe(std::span<const u32> periods) const;

  const Model& model;
  const Scenario& scenario;
  const Horizon& horizon;  ///< With the limits that the schedule must keep.
  const Horizon& as_given;
  const ScenarioResult& result;
  ByPeriod load;
  std::vector<Violation> violations;
  std::vector<Shortage> shortages;      ///< The greatest loss first.
  std::vector<Bottleneck> bottlenecks;  ///< The greatest gain first.

  // Sums over all periods and products.
  double output;
  double demand = 0;
  double shipped = 0;
  double made = 0;
  double holding_cost = 0;
  double late_cost = 0;
  double peak_stock = 0;  ///< These two are those of the worst period.
  double peak_backlog = 0;
};

}  // namespace fabevo::capacity
