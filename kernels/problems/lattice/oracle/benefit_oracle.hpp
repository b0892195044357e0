// The benefit oracle of view selection, on which greedy, the bound and the best-move search run.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "kernels/backends/backend.hpp"
#include "kernels/problems/lattice/problem.hpp"

namespace fabevo::lattice {

/// A view with this ratio of benefit to charge joins the core: the views that the primal-dual steps
/// go over.
inline constexpr double kCoreRatio = 0.8;

/// The greatest double that is no more than a cost.
inline double rounded_down(u128 cost) {
  const auto rounded = static_cast<double>(cost);
  return static_cast<u128>(rounded) > cost ? std::nextafter(rounded, 0) : rounded;
}

/// A lower bound on the cost, and what its multipliers say about each view. Costs are in weights
/// times rows. What is said of a plan holds unless it has a redundant view (shared_source.hpp).
struct Relaxation {
  double bound = 0;              ///< The lower bound, less a margin for rounding.
  double budget_multiplier = 0;  ///< The cost that one more unit of budget would save.
  /// Per view: a plan with the view costs at least bound + this; without it, bound - this.
  std::vector<double> reduced_cost;
  /// Per query, in rows. A plan in which the query reads r rows costs at least bound + weight * (r
  /// - multiplier).
  std::vector<double> multiplier;
  /// Per view: the average of its fractions, which approaches its value in the linear program.
  std::vector<double> primal_average;
  /// Per view: its benefit, over the charge for its space and its refreshing. One if not known.
  std::vector<double> benefit_cost_ratio;

  /// The bound rounded up, since costs are whole numbers.
  [[nodiscard]] u128 least_cost() const {
    return static_cast<u128>(std::ceil(std::max(bound, 0.0)));
  }
};

/// The views of a core, and for each query the smallest few of them that answer it, other than
/// itself.
struct CoreSources {
  std::vector<u32> views;
  std::vector<u64> end;  ///< Per query: where its part of `positions` ends, and the next begins.
  std::vector<u32> positions;  ///< Indices into `views`, the smallest view first.
};

/// What a greedy search does when the best view is too large for what is left of the budget.
enum class OnOverBudget : std::uint8_t { kSkip, kStop };

/// How a greedy search chooses.
struct GreedyRules {
  OnOverBudget on_over_budget = OnOverBudget::kSkip;
  /// If updates have a cost, a search must add one view at a time to give plain greedy's plan. One
  /// that need not be exact adds many, as if they did not affect each other's refreshing.
  bool is_exact = true;
};

/// Views in ascending order, and for each no less than what adding it to some plan would save.
struct SavingBounds {
  std::vector<u32> views;
  std::vector<double> savings;
};

/// A view that a greedy search has added.
struct GreedyStep {
  u32 view;
  u32 round;
  double saving;
};

/// The iterates of the primal-dual method (primal_dual.hpp), which stay on the back end.
class RelaxationSolver {
 public:
  virtual ~RelaxationSolver() = default;

  /// Solves the Lagrangian subproblem over all views at the average multipliers, and chooses the
  /// core for the next steps. Returns the bound that this gives, or nothing if stopped.
  virtual std::optional<double> solve_subproblem(const StopToken& stop) = 0;

  /// Prepares for steps over that core. It must follow a solve_subproblem() that was not stopped.
  /// Returns false if stopped itself.
  virtual bool begin_round(const StopToken& stop) = 0;

  /// One iteration, for which the host does not wait.
  virtual void step(const StopToken& stop) = 0;

  /// Whether there has been a round, and its arcs were few enough to list.
  [[nodiscard]] virtual bool has_arcs() const = 0;

  /// Those arcs. It needs has_arcs().
  virtual CoreSources core_sources() = 0;

  /// Rounds the relaxation by reinforcement: takes more steps from the averages, while a growing
  /// force drives each fraction to zero or one. The others adapt as it goes, so the plan is far
  /// better than by rounding each alone. It is near the budget, but may be over it. If time is
  /// short, there are fewer steps. It needs has_arcs(), and only this and result() may follow.
  virtual Genome round(u32 steps, const StopToken& stop) = 0;

  /// The best bound so far, with its multipliers.
  virtual Relaxation result() = 0;
};

/// A lattice and one plan on one back end, which works out the benefits of many views at once with
/// all its threads. Costs are in weights times rows. They are summed in fixed point, so every back
/// end gives the same bits. A call that returns false was stopped, and has no result.
class BenefitOracle {
 public:
  virtual ~BenefitOracle() = default;

  /// Makes `plan` the current plan, which is empty at first. If this is stopped, the plan is
  /// unspecified until the next load().
  virtual bool load(const Genome& plan, const StopToken& stop) = 0;

  /// The cost of the plan.
  virtual double cost() = 0;

  /// For each of `views`, none of which is in the plan: what adding it would save.
  virtual bool savings_of(std::span<const u32> views, std::span<double> savings,
                          const StopToken& stop) = 0;

  /// Adds, again and again, whichever of some views saves most for its space, until none that fits
  /// in `room` saves anything. None may be in the plan. If stopped, it returns those added so far.
  /// The bounds of the others are brought up to date.
  virtual std::vector<GreedyStep> add_greedily(SavingBounds& bounds, u128 room,
                                               const GreedyRules& rules, const StopToken& stop) = 0;

  /// Drops, from those of `views` that are in the plan, the ones that lose least for their space,
  /// until the plan fits the budget. Returns it, or nothing if stopped or if it cannot be made to
  /// fit. `excess` is its space over the budget.
  virtual std::optional<Genome> drop_weakest(std::span<const u32> views, u128 excess,
                                             const StopToken& stop) = 0;

  /// Starts the relaxation from a feasible plan: the better it is, the sooner the bound rises. The
  /// solver works in this oracle's arrays: end it first, and load() a plan before the next call.
  virtual std::unique_ptr<RelaxationSolver> relax(const Genome& plan, const StopToken& stop) = 0;

  /// "reference", "cpu" or "cuda".
  [[nodiscard]] virtual std::string_view backend() const = 0;
};

std::unique_ptr<BenefitOracle> reference_oracle(const Problem& problem, ThreadPool& pool,
                                                BackendMeter* meter = nullptr);
std::unique_ptr<BenefitOracle> cpu_oracle(const Problem& problem, ThreadPool& pool,
                                          BackendMeter* meter = nullptr);
std::unique_ptr<BenefitOracle> cuda_oracle(const Problem& problem, int device,
                                           BackendMeter* meter = nullptr);

/// Loads a problem on a back end, which for `auto` is the CPU. `problem` and `pool` must outlive
/// the result.
inline std::unique_ptr<BenefitOracle> make_oracle(const Problem& problem,
                                                  const BackendOptions& options, ThreadPool& pool) {
  if (options.backend == Backend::kReference) return reference_oracle(problem, pool, options.meter);
  if (options.backend == Backend::kCuda) {
    options.starter->wait(options.device);
    if constexpr (cuda::kBuilt) return cuda_oracle(problem, options.device, options.meter);
  }
  return cpu_oracle(problem, pool, options.meter);
}

}  // namespace fabevo::lattice
