// The capacity model: one scenario over one or more periods, with stock between them.
#pragma once

#include <memory>

#include "host/problems/capacity/model.hpp"

namespace fabevo::capacity {

/// The share of its hours by which a plan from the linear solver, or from a file, may overload a
/// machine type.
inline constexpr double kOverloadTolerance = 1e-7;

/// One scenario over time. Every period has the same products, in the same order.
struct Horizon {
  /// A period's demands, machines and routes, and the network that they make.
  struct Period {
    std::vector<Demand> demands;
    std::vector<MachineType> machines;
    std::shared_ptr<const RouteSheet> routes{};
    Condensed condensed{};

    [[nodiscard]] const Network& network() const { return condensed.network; }
  };

  std::vector<Period> periods;
  std::vector<double> stock;  ///< Per product, before the first period.

  [[nodiscard]] u32 products() const { return static_cast<u32>(stock.size()); }
  [[nodiscard]] u32 machines() const { return static_cast<u32>(periods.front().machines.size()); }

  /// The most of a product that is worth making, in all periods together.
  [[nodiscard]] double most_needed(u32 product) const;

  /// Makes each period's network. A single period's network is then the whole problem: its limits
  /// are on what is made, net of stock.
  void condense();

  /// Brings the networks' limits up to date, once demands or stock have changed.
  void update_limits();
};

/// What is done in one period.
struct PeriodPlan {
  Plan made{};
  std::vector<double> shipped{};  ///< These three are per product.
  std::vector<double> stock{};    ///< At the period's end.
  std::vector<double> backlog{};  ///< The units that are still owed at the period's end.
  std::vector<double> hours{};    ///< Per machine type, with any machines bought.
};

/// A plan for each period of a horizon.
using Schedule = std::vector<PeriodPlan>;

/// A number for each period, and in it for each product or machine type.
using ByPeriod = std::vector<std::vector<double>>;

/// The units of a period's own demand that are shipped, in that period or a later one.
double accepted(const Schedule& schedule, std::size_t period, u32 product);

/// The value of the demand that is accepted, less the costs of stock and of lateness.
double net_output(const Horizon& horizon, const Schedule& schedule);

/// The schedule of a single period that makes this, and ships all that it may.
Schedule ship_all(const Horizon& horizon, Plan made);

/// Works out the stock from what is made and shipped. It may come out below zero.
void balance_stock(const Horizon& horizon, Schedule& schedule);

/// The hours of each machine type in each period, with these machines bought.
ByPeriod hours_with(const Horizon& horizon, std::span<const double> bought = {});

}  // namespace fabevo::capacity
