#pragma once

#include "host/problems/capacity/horizon_bound.hpp"
#include "host/problems/capacity/route_master.hpp"

namespace fabevo::capacity {

/// The questions that are put to a horizon's linear program. Each solve starts from the last one's
/// basis and routes, and says whether it reached the optimum.
class HorizonLp {
 public:
  using OnRound = RouteMaster::OnRound;

  /// The horizon must outlive this.
  HorizonLp(const Horizon& horizon, const ByPeriod& hours)
      : horizon_(&horizon), master_(horizon, hours) {}

  void set_hours(const ByPeriod& hours) { master_.set_hours(hours); }

  /// Whether an InteriorLp is the quicker way to solve this program from scratch.
  [[nodiscard]] bool is_large() const;

  /// Crossover: has the next solve start from the vertex that an interior point is near.
  void start_from(const NearVertex& point) { master_.start_from(point); }

  /// Lets the hours grow at no cost, until the output is maximized.
  void allow_overload() { master_.set_upper(master_.overload(), milp::kInfinity); }

  /// Misses the limits on products by as little as their routes allow, and then lacks as few hours
  /// as can be. If it does either, only break_ties() may follow.
  bool minimize_shortfall(const StopToken& stop);

  /// Misses the limits on products by the fewest units, within the hours. If it misses any, only
  /// break_ties() may follow.
  bool minimize_deviations(const StopToken& stop);

  /// Sets the hours to these, all raised by the least share that lets the minimum demand fit.
  bool fit_within(ByPeriod hours, const StopToken& stop);

  /// Finds the least share by which the hours of all machine types would have to grow. The limits
  /// on products must be within reach, given hours enough.
  bool minimize_overload(const StopToken& stop, const OnRound& on_round);

  /// The last solution must be feasible, or else the hours must have grown since.
  bool maximize_output(const StopToken& stop, const OnRound& on_round = {});

  /// Of the last solve's optimal plans, one with the fewest machine hours, and of those one with
  /// the least stock and backlog. If stopped, it returns the last that it has. No solve may follow.
  Schedule break_ties(const StopToken& stop);

  // The last solution.

  /// Whether minimize_shortfall() or minimize_deviations() has found that no plan meets every
  /// limit.
  [[nodiscard]] bool falls_short() const { return falls_short_; }
  [[nodiscard]] double cost() const { return master_.cost(); }
  [[nodiscard]] Schedule schedule() const { return master_.schedule(); }
  [[nodiscard]] HorizonDuals duals() const { return {master_.prices(), master_.stock_duals()}; }
  [[nodiscard]] u64 iterations() const { return master_.iterations(); }

 private:
  /// What is minimized.
  enum class Objective : std::uint8_t { kOther, kOverload, kOutput };

  using Elastic = StockModel::Deviation;

  [[nodiscard]] std::vector<double> no_costs() const {
    return std::vector<double>(master_.overload() + 1);
  }
  void set_costs(std::span<const double> costs, Objective objective = Objective::kOther);
  bool drive_to_zero(std::span<const Elastic> columns, const StopToken& stop);
  [[nodiscard]] std::vector<Elastic> shortfalls() const;

  const Horizon* horizon_;
  RouteMaster master_;
  Objective objective_ = Objective::kOther;
  bool falls_short_ = false;
};

}  // namespace fabevo::capacity
