#include "host/problems/capacity/purchases.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "fabevo/error.hpp"
#include "host/milp/safe_branch_and_bound.hpp"
#include "host/problems/capacity/schedule.hpp"
#include "host/support/error.hpp"

namespace fabevo::capacity {
namespace {

/// A number of machines within this above a whole number is that number. It is the tolerance of the
/// simplex method, and less than kOverloadTolerance.
constexpr double kWholeMachines = 1e-9;

/// A proof counts two costs as equal if they differ by this share, or less.
constexpr double kResolution = 1e-11;

constexpr PhaseSpec kRelaxation{"relaxation", PhaseRole::kRequired};
constexpr PhaseSpec kBoundTightening{"bound tightening", PhaseRole::kOptional, 0.25};
constexpr PhaseSpec kDive{"dive", PhaseRole::kOptional, 0.25};
constexpr PhaseSpec kTrading{"neighbourhood search", PhaseRole::kOptional, 0.7};
constexpr PhaseSpec kBranchAndBound{"branch and bound", PhaseRole::kProof};
constexpr PhaseSpec kSpares{"spare machines", PhaseRole::kRequired};

/// The dives of the neighbourhood search when work is limited. Each solves dozens of linear
/// programs.
constexpr u32 kLimitedTrades = 16;

/// The simplex iterations of branch and bound when work is limited: some seconds on a large fab.
constexpr int kPurchaseProofIterations = 40'000;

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

/// Machines bought, per machine type.
using Bought = std::vector<double>;

Criterion<Bought> criterion_of(const PurchaseProblem& problem, double step) {
  constexpr double kRounding = 1e-12;
  return {.value =
              [&](const Bought& bought) {
                return bought.empty() ? std::nullopt : std::optional(problem.cost_of(bought));
              },
          .meets_bound =
              [&](const Bought& bought, double bound) {
                return bound >= problem.cost_of(bought) * (1 - kResolution);
              },
          .attainable =
              [step](double bound) {
                const double safe = bound * (1 - kRounding);
                return step > 0 ? step * std::ceil(safe / step) : safe;
              }};
}

class PurchaseSearch {
 public:
  PurchaseSearch(const PurchaseProblem& problem, SolveContext& context, const Budget& budget)
      : problem_(problem),
        types_(static_cast<int>(problem.machine_cost.size())),
        step_(cost_step(problem.machine_cost)),
        lp_(problem.horizons, problem.shipping),
        least_(types_),
        optimizer_(context, criterion_of(problem, step_), budget) {
    allow_purchases(problem, lp_.model());
    // A proof needs a limit on every column.
    most_ = lp_.forbid_surplus();
    for (int m = 0; m < types_; ++m) most_[m] = std::min(most_[m], problem.most[m]);
    limit(least_, most_);
  }

  Purchases run(const std::optional<Bought>& start) {
    milp::LinearSolution relaxed{milp::LinearSolution::kStopped};
    optimizer_.phase(kRelaxation, [&](const Budget& budget) {
      relaxed = relax(start, budget.stop.without_deadline());
    });
    if (relaxed.outcome == milp::LinearSolution::kInfeasible) return ship_all_that_fits();
    optimizer_.phase(kBoundTightening,
                     [&](const Budget& budget) { find_least(relaxed, budget.stop); });
    optimizer_.phase(kDive, [&](const Budget& budget) { dive_from_least(budget.stop); });
    optimizer_.phase(
        kTrading, [&](const Budget& budget) { trade(budget.work(kLimitedTrades), budget.stop); });
    optimizer_.phase(kBranchAndBound, [&](const Budget& budget) { branch_and_bound(budget); });
    optimizer_.phase(kSpares, [&](const Budget& budget) { sell_spares(budget.stop); });
    BoundedPlan<Bought> result = optimizer_.finish();
    std::vector<Schedule> schedules = evaluate_purchases(problem_, result.plan).schedules;
    return {std::move(result), std::move(schedules)};
  }

 private:
  [[nodiscard]] const Bought& best() const { return optimizer_.best(); }
  [[nodiscard]] double best_cost() const { return problem_.cost_of(best()); }

  /// Solves the linear relaxation and, if that is feasible, offers the first plans and the bound.
  milp::LinearSolution relax(const std::optional<Bought>& start, const StopToken& stop) {
    milp::LinearSolution relaxed = lp_.solve(stop);
    if (relaxed.outcome == milp::LinearSolution::kInfeasible) return relaxed;
    if (relaxed.outcome != milp::LinearSolution::kOptimal)
      throw Interrupted("stopped before any purchases were found");
    optimizer_.tighten_bound(std::max(0.0, relaxed.bound));
    optimizer_.offer(rounded_up(relaxed));
    if (start && is_enough(*start, stop)) optimizer_.offer(*start);
    return relaxed;
  }

  /// Solves the relaxation again within the tightened bounds, and dives from there.
  void dive_from_least(const StopToken& stop) {
    optimizer_.raise_least_cost(lp_.solve(stop).bound);
    dive(least_, most_, stop);
    sell_spares(stop);
  }

  [[nodiscard]] std::vector<double> rounded_up(const milp::LinearSolution& solution) const {
    std::vector<double> bought(types_);
    for (int m = 0; m < types_; ++m)
      bought[m] = std::min(machines_for(solution.values[m]), most_[m]);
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
    limit(least_, most_);
    return fits;
  }

  /// Optimization-based bound tightening: the fewest of each type, rounded up, if all the others
  /// were free. That rounding is most of what the relaxation misses.
  void find_least(const milp::LinearSolution& relaxed, const StopToken& stop) {
    for (int m = 0; m < types_ && !stop.requested(); ++m) {
      if (machines_for(relaxed.values[m]) == 0) continue;
      lp_.clear_costs();
      lp_.model().column(m).cost = 1;
      least_[m] = machines_for(lp_.solve(stop).bound);
    }
    allow_purchases(problem_, lp_.model());
    limit(least_, most_);
  }

  /// Fractional diving: rounds up the type that is nearest to its next machine, and solves again.
  void dive(std::span<const double> least, std::span<const double> most, const StopToken& stop) {
    limit(least, most);
    while (true) {
      const milp::LinearSolution solution = lp_.solve(stop);
      if (solution.outcome != milp::LinearSolution::kOptimal ||
          problem_.cost_of(solution.values) >= best_cost())
        break;
      const std::vector<double> whole = rounded_up(solution);
      optimizer_.offer(whole);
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
    limit(least_, most_);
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
  void trade(u64 dives_left, const StopToken& stop) {
    for (double before = HUGE_VAL; best_cost() < before && !optimizer_.is_optimal();) {
      before = best_cost();
      for (const int m : dearest_first()) {
        for (const double slack : {0, 1}) {
          if (best()[m] == least_[m] || dives_left == 0 || stop.requested()) continue;
          --dives_left;
          std::vector<double> least(types_);
          std::vector<double> most = most_;
          for (int other = 0; other < types_; ++other)
            least[other] = std::max(least_[other], best()[other] - slack);
          least[m] = most[m] = best()[m] - 1;
          dive(least, most, stop);
        }
      }
      sell_spares(stop);
    }
  }

  /// Takes off each machine that the others can do without, the dearest first.
  void sell_spares(const StopToken& stop) {
    for (const int m : dearest_first()) {
      for (std::vector<double> fewer = best();
           --fewer[m] >= least_[m] && !stop.requested() && is_enough(fewer, stop);)
        optimizer_.offer(fewer);
    }
  }

  void branch_and_bound(const Budget& budget) {
    const auto offer = [&](std::span<const double> values) {
      Bought bought(types_);
      for (int m = 0; m < types_; ++m) bought[m] = values[m] + 0.0;
      if (problem_.cost_of(bought) < best_cost() &&
          is_enough(bought, budget.stop.without_deadline()))
        optimizer_.offer(std::move(bought));
    };
    const auto cutoff = [&]() -> long double {
      constexpr double kNearlyAll = 0.999;
      return best_cost() - std::max(kNearlyAll * step_, kResolution * best_cost());
    };
    const milp::LinearModel model = lp_.model();  // is_enough() changes the limits of that one.
    const long double bound = milp::safe_branch_and_bound(
        model, {offer, cutoff}, budget.iterations(kPurchaseProofIterations), budget.stop);
    if (bound > cutoff()) return optimizer_.set_optimal(best());
    optimizer_.raise_least_cost(static_cast<double>(bound));
  }

  Purchases ship_all_that_fits() {
    optimizer_.context().begin_phase("demand that fits");
    const StopToken& stop = optimizer_.budget().stop;
    lp_.clear_costs();
    lp_.for_each_product(
        [&](auto, auto, auto, const Demand& /*demand*/, const HorizonLp::ProductColumns& own) {
          lp_.model().column(own.shipped).lower = 0;
          lp_.model().column(own.shipped).cost = -own.unit;
        });
    milp::LinearSolution most = lp_.solve(stop.without_deadline());
    if (most.outcome != milp::LinearSolution::kOptimal)
      throw Interrupted("stopped before it was known which demand cannot be met");
    most = lp_.with_least_stock(std::move(most), stop);
    Purchases purchases{{rounded_up(most)}, {}, true};
    std::ranges::copy(purchases.plan, most.values.begin());
    for (std::size_t h = 0; h < problem_.horizons.size(); ++h)
      purchases.schedules.push_back(lp_.read(most, h));
    return purchases;
  }

  const PurchaseProblem& problem_;
  int types_;
  double step_;
  HorizonLp lp_;
  std::vector<double> least_;  // Per machine type: no plan buys fewer.
  std::vector<double> most_;   // Per machine type: no plan may, or need, buy more.
  Optimizer<Bought> optimizer_;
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

Purchases cheapest_purchases(const PurchaseProblem& problem, SolveContext& context, Effort effort,
                             const std::optional<std::vector<double>>& start) {
  // No search follows that could use the time, so a time limit takes the place of limits on work.
  if (context.stop().has_deadline()) effort = Effort::kExhaustive;
  return PurchaseSearch(problem, context, {context.stop(), effort}).run(start);
}

Purchases evaluate_purchases(const PurchaseProblem& problem, std::vector<double> bought) {
  Purchases purchases{{std::move(bought)}};
  for (const Horizon& horizon : problem.horizons) {
    HorizonLp lp({&horizon, 1}, problem.shipping);
    for (int m = 0; const double count : purchases.plan) {
      lp.model().column(m).lower = count;
      lp.model().column(m++).upper = count;
    }
    purchases.schedules.push_back(lp.read(solve_or_fall_short(lp, StopToken()), 0));
  }
  return purchases;
}

}  // namespace fabevo::capacity
