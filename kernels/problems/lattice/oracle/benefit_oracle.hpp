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
/// times rows.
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

/// The iterates of the primal-dual method (primal_dual.hpp), which stay on the back end.
class RelaxationSolver {
 public:
  virtual ~RelaxationSolver() = default;

  /// Solves the Lagrangian subproblem over all views at the average multipliers, and chooses the
  /// core for the next steps. Returns the bound that this gives, or nothing if stopped.
  virtual std::optional<double> solve_subproblem(const StopToken& stop) = 0;

  /// One iteration over the core. It must follow a solve_subproblem() that was not stopped.
  virtual void step(const StopToken& stop) = 0;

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

  /// Adds a view that is not in the plan.
  virtual void add(u32 view) = 0;

  /// The cost of the plan.
  virtual double cost() = 0;

  /// For each of `views`, none of which is in the plan: what adding it would save.
  virtual bool savings_of(std::span<const u32> views, std::span<double> savings,
                          const StopToken& stop) = 0;

  /// For each of `views`, all of which are in the plan: what dropping it would cost.
  virtual bool losses_of(std::span<const u32> views, std::span<double> losses,
                         const StopToken& stop) = 0;

  /// Starts the relaxation from a feasible plan. The solver works in this oracle's arrays: end it
  /// first, and load() a plan before the next call.
  virtual std::unique_ptr<RelaxationSolver> relax(const Genome& plan,

                                                  const StopToken& stop) = 0;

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
