#include "host/problems/capacity/purchases.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "fabevo/error.hpp"
#include "host/problems/capacity/schedule.hpp"
#include "host/support/error.hpp"

namespace fabevo::capacity {
namespace {

/// A number of machines within this above a whole number is that number. It is the tolerance of the
/// simplex method, and less than kOverloadTolerance.
constexpr double kWholeMachines = 1e-9;

/// The share of the time for bounds on single types, and then for plans by rounding.
constexpr double kHeuristicShare = 0.25;
/// The share of what is left for trading machines. Branch and cut has the rest.
constexpr double kTradingShare = 0.7;
/// The dives of that phase when work is limited. Each solves dozens of linear programs.
constexpr u32 kLimitedTrades = 16;

double machines_for(double need) { return std::max(std::ceil(need - kWholeMachines), 0.0) + 0.0; }

void allow_purchases(const PurchaseProblem& problem, milp::LinearModel& model) {
  for (int m = 0; m < std::ssize(problem.machine_cost); ++m) {
    model.column(m).upper = problem.most[m];
    model.column(m).cost = problem.machine_cost[m];
    model.column(m).integer = true;
  }
}

/// The greatest amount of which every cost is a whole multiple, to a cent. Zero if there is none.
double cost_step(std::span<const double> costs) {
  constexpr double kCents = 100;
  i64 divisor = 0;
  for (const double cost : costs) {
    if (std::abs((cost * kCents) - std::round(cost * kCents)) > 1e-6) return 0;
    divisor = std::gcd(divisor, std::llround(cost * kCents));
  }
  return static_cast<double>(divisor) / kCents;
}

class PurchaseSearch {
 public:
  PurchaseSearch(const PurchaseProblem& problem, const StopToken& stop)
      : problem_(problem),
        stop_(stop),
        types_(static_cast<int>(problem.machine_cost.size())),
        step_(cost_step(problem.machine_cost)),
        lp_(problem.horizons, problem.shipping),
        least_(types_) {
    allow_purchases(problem, lp_.model());
  }

  Purchases run(const std::optional<std::vector<double>>& start,
                std::optional<int> simplex_iterations) {
    const milp::LinearSolution relaxed = lp_.solve(stop_.without_deadline());
    if (relaxed.outcome == milp::LinearSolution::kInfeasible) return ship_all_that_fits();
    if (relaxed.outcome != milp::LinearSolution::kOptimal)
      throw Interrupted("stopped before any purchases were found");
    raise_bound(problem_.cost_of(relaxed.values));
    best_ = rounded_up(relaxed);
    if (start && is_enough(*start, stop_.without_deadline())) consider(*start);
    find_least(relaxed, stop_.slice(kHeuristicShare));
    const StopToken heuristic_stop = stop_.slice(kHeuristicShare);
    if (const auto tightened = lp_.solve(heuristic_stop);
        tightened.outcome == milp::LinearSolution::kOptimal)
      raise_bound(problem_.cost_of(tightened.values));
    dive(least_, problem_.most, heuristic_stop);
    sell_spares(heuristic_stop);
    trade(simplex_iterations ? kLimitedTrades : kNone, stop_.slice(kTradingShare));
    if (!is_proven()) branch_and_cut(simplex_iterations);
    sell_spares(stop_);
    Purchases purchases = evaluate_purchases(problem_, best_);
    purchases.optimal = is_proven();
    purchases.bound = bound_;
    return purchases;
  }

 private:
  [[nodiscard]] bool is_proven() const {
    return bound_ >= problem_.cost_of(best_) * (1 - kWholeMachines);
  }

  void raise_bound(double bound) {
    constexpr double kRounding = 1e-7;
    bound *= 1 - kRounding;
    bound_ = std::max(bound_, step_ > 0 ? step_ * std::ceil(bound / step_) : bound);
  }

  void consider(const std::vector<double>& bought) {
    if (problem_.cost_of(bought) <= problem_.cost_of(best_)) best_ = bought;
  }

  [[nodiscard]] std::vector<double> rounded_up(const milp::LinearSolution& solution) const {
    std::vector<double> bought(types_);
    for (int m = 0; m < types_; ++m)
      bought[m] = std::min(machines_for(solution.values[m]), problem_.most[m]);
    return bought;
  }

  void limit(std::span<const double> least, std::span<const double> most) {
    for (int m = 0; m < types_; ++m) {
      lp_.model().column(m).lower = least[m];
      lp_.model().column(m).upper = most[m];
    }
  }

  bool is_enough(std::span<const double> bought, const StopToken& stop) {
    if (!std::ranges::equal(bought, problem_.most, std::less_equal())) return false;
    limit(bought, bought);
    const bool fits = lp_.solve(stop).outcome == milp::LinearSolution::kOptimal;
    limit(least_, problem_.most);
    return fits;
  }

  /// Optimization-based bound tightening: the fewest of each type, rounded up, if all the others
  /// were free. That rounding is most of what the relaxation misses.
  void find_least(const milp::LinearSolution& relaxed, const StopToken& stop) {
    for (int m = 0; m < types_ && !stop.requested(); ++m) {
      if (machines_for(relaxed.values[m]) == 0) continue;
      lp_.clear_costs();
      lp_.model().column(m).cost = 1;
      const milp::LinearSolution fewest = lp_.solve(stop);
      constexpr double kRounding = 1e-6;
      if (fewest.outcome == milp::LinearSolution::kOptimal)
        least_[m] = machines_for(fewest.values[m] - kRounding);
    }
    allow_purchases(problem_, lp_.model());
    limit(least_, problem_.most);
  }

  /// Fractional diving: rounds up the type that is nearest to its next machine, and solves again.
  void dive(std::span<const double> least, std::span<const double> most, const StopToken& stop) {
    limit(least, most);
    while (true) {
      const milp::LinearSolution solution = lp_.solve(stop);
      if (solution.outcome != milp::LinearSolution::kOptimal ||
          problem_.cost_of(solution.values) >= problem_.cost_of(best_))
        break;
      const std::vector<double> whole = rounded_up(solution);
      consider(whole);
      std::optional<int> nearest;
      const auto gap = [&](int m) { return whole[m] - solution.values[m]; };
      for (int m = 0; m < types_; ++m) {
        if (gap(m) > kWholeMachines && whole[m] > lp_.model().column(m).lower &&
            (!nearest || gap(m) < gap(*nearest)))
          nearest = m;
      }
      if (!nearest) break;
      lp_.model().column(*nearest).lower = whole[*nearest];
    }
    limit(least_, problem_.most);
  }

  [[nodiscard]] std::vector<int> dearest_first() const {
    std::vector<int> order(types_);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(),
                             [&](int m) { return problem_.machine_cost[m]; });
    return order;
  }

  /// Large neighbourhood search: takes a machine from one type, and dives again, first with the
  /// other types at no fewer than they have, and then at one fewer.
  void trade(u32 dives_left, const StopToken& stop) {
    for (double before = HUGE_VAL; problem_.cost_of(best_) < before && !is_proven();) {
      before = problem_.cost_of(best_);
      for (const int m : dearest_first()) {
        for (const double slack : {0, 1}) {
          if (best_[m] == least_[m] || dives_left == 0 || stop.requested()) continue;
          --dives_left;
          std::vector<double> least(types_);
          std::vector<double> most(problem_.most.begin(), problem_.most.end());
          for (int other = 0; other < types_; ++other)
            least[other] = std::max(least_[other], best_[other] - slack);
          least[m] = most[m] = best_[m] - 1;
          dive(least, most, stop);
        }
      }
      sell_spares(stop);
    }
  }

  /// Takes off each machine that the others can do without, the dearest first.
  void sell_spares(const StopToken& stop) {
    for (const int m : dearest_first()) {
      for (std::vector<double> fewer = best_;
           --fewer[m] >= least_[m] && !stop.requested() && is_enough(fewer, stop);)
        best_ = fewer;
    }
  }

  void branch_and_cut(std::optional<int> simplex_iterations) {
    const milp::Solution found = milp::solve_integer(
        lp_.model(), {problem_.cost_of(best_), step_, simplex_iterations, true}, stop_);
    if (!found.values.empty()) {
      std::vector<double> bought(found.values.begin(), found.values.begin() + types_);
      for (double& count : bought) count = std::round(count) + 0.0;
      // The solver's tolerance is looser than that of the plan, and its proof is void if that
      // shows.
      if (!is_enough(bought, stop_.without_deadline())) return;
      consider(bought);
    }
    if (found.finished) bound_ = problem_.cost_of(best_);
    if (std::isfinite(found.bound)) raise_bound(found.bound);
  }

  Purchases ship_all_that_fits() {
    lp_.clear_costs();
    lp_.for_each_product(
        [&](auto, auto, auto, const Demand& /*demand*/, const HorizonLp::ProductColumns& own) {
          lp_.model().column(own.shipped).lower = 0;
          lp_.model().column(own.shipped).cost = -own.unit;
        });
    milp::LinearSolution most = lp_.solve(stop_.without_deadline());
    if (most.outcome != milp::LinearSolution::kOptimal)
      throw Interrupted("stopped before it was known which demand cannot be met");
    most = lp_.with_least_stock(std::move(most), stop_);
    Purchases purchases{rounded_up(most), {}, false, {}, true};
    std::ranges::copy(purchases.bought, most.values.begin());
    for (std::size_t h = 0; h < problem_.horizons.size(); ++h)
      purchases.schedules.push_back(lp_.read(most, h));
    return purchases;
  }

  const PurchaseProblem& problem_;
  const StopToken& stop_;
  int types_;
  double step_;
  HorizonLp lp_;
  std::vector<double> least_;  // Per machine type: no plan buys fewer.
  std::vector<double> best_;
  double bound_ = 0;
};

}  // namespace

double PurchaseProblem::cost_of(std::span<const double> bought) const {
  return std::inner_product(machine_cost.begin(), machine_cost.end(), bought.begin(), 0.0);
}

milp::LinearModel formulate(const PurchaseProblem& problem) {
  HorizonLp lp(problem.horizons, problem.shipping, false);
  allow_purchases(problem, lp.model());
  return std::move(lp.model());
}

Purchases cheapest_purchases(const PurchaseProblem& problem,
                             const std::optional<std::vector<double>>& start,
                             std::optional<int> simplex_iterations, const StopToken& stop) {
  return PurchaseSearch(problem, stop).run(start, simplex_iterations);
}

Purchases evaluate_purchases(const PurchaseProblem& problem, std::vector<double> bought) {
  Purchases purchases{std::move(bought), {}};
  for (const Horizon& horizon : problem.horizons) {
    HorizonLp lp({&horizon, 1}, problem.shipping);
    for (int m = 0; const double count : purchases.bought) {
      lp.model().column(m).lower = count;
      lp.model().column(m++).upper = count;
    }
    purchases.schedules.push_back(lp.read(solve_or_fall_short(lp, StopToken()), 0));
  }
  return purchases;
}

}  // namespace fabevo::capacity
