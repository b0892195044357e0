#pragma once

#include <cmath>
#include <functional>

#include "host/problems/partition/master.hpp"
#include "host/problems/partition/tuning.hpp"
#include "host/solve/budget.hpp"
#include "kernels/common/evaluator.hpp"
#include "kernels/common/random.hpp"

namespace fabevo::partition {

/// The back end that runs the tabu searches of pricing (kernels/problems/partition/pricing.hpp).
struct HeuristicPricing {
  /// Evaluator::improve, for the pricing problem.
  std::function<void(Population&, const LocalSearchParams&, const StopToken&)> improve;
  double cost_unit;  ///< The cost that one unit of the kernel's stands for.
  u64 seed;
};

/// Column generation for set partitioning. It keeps a pool of groups. Like any exact solver, it
/// also has an incumbent and a bound in its own arithmetic, which is double precision. Unless it is
/// stopped, each call gives the same result on every back end and thread count.
class ColumnGeneration {
 public:
  /// `start` must be a feasible plan. All that the other arguments refer to must outlive this.
  ColumnGeneration(const SetPartitioning& problem, const Genome& start, HeuristicPricing pricing,
                   const Tuning& tuning, ThreadPool& pool);

  /// Puts a plan's groups in the pool, and keeps the plan if it is feasible and the best so far.
  void add_plan(const Genome& plan);

  /// Solves the linear relaxation with heuristic pricing, which proves nothing. Says whether it
  /// ended, with no group of negative reduced cost found.
  bool solve_relaxation(const StopToken& stop);

  /// The diving heuristic: fixes the groups with the greatest values, prices the other items again,
  /// and repeats. Each dive takes another path. Items that it cannot place stand alone, so the plan
  /// may be infeasible. Returns nothing if it was stopped.
  std::optional<Genome> dive(const StopToken& stop);

  /// Looks for a better plan by branch and bound over the groups of least reduced cost in the pool.
  void recombine_pool(const StopToken& stop);

  /// Raises the bound by exact pricing. Says whether that has confirmed a solution of the
  /// relaxation, within the budget.
  bool certify_relaxation(const Budget& budget);

  /// Tries to close what is left after that, by branch and bound over all groups within the gap.
  void close_gap(const Budget& budget);

  [[nodiscard]] const CostedPlan& best() const { return best_; }
  [[nodiscard]] bool is_optimal() const { return bound_ >= best_.cost; }

  /// No plan costs less.
  [[nodiscard]] double bound() const { return bound_; }

  /// Takes a bound from elsewhere.
  void raise_bound(double bound);

  /// Whether exact pricing has confirmed a solution of the relaxation, so that all that a proof
  /// lacks is a smaller gap.
  [[nodiscard]] bool has_priced_exactly() const { return has_priced_exactly_; }

  /// Whether the relaxation, as far as it is solved, leaves room for a plan better than best().
  [[nodiscard]] bool may_improve() const;

 private:
  enum class Outcome : std::uint8_t { kCertified, kNewGroups, kGaveUp };

  [[nodiscard]] double tolerance() const;
  [[nodiscard]] double first_radius() const;
  void consider(std::optional<CostedPlan> plan);
  [[nodiscard]] double least_step() const;
  bool generate_columns(u32 max_rounds, double good_enough, const StopToken& stop);
  u32 price_heuristically(const Duals& duals, const StopToken& stop);
  [[nodiscard]] std::vector<Members> rounded_solution() const;
  std::vector<std::size_t> groups_to_fix(double noise, Random& random);
  Outcome certify(double share, u64& work_left, const StopToken& stop);
  [[nodiscard]] i64 proof_iterations(std::size_t groups, const StopToken& stop) const;
  bool add_improving(const std::vector<Members>& groups);

  const SetPartitioning& problem_;
  HeuristicPricing pricing_;
  const Tuning& tuning_;
  ThreadPool& pool_;
  Orbits orbits_;
  CostedPlan best_;
  double scale_;  // The size of a typical group's cost.
  Master master_;
  Duals duals_;  // Of the relaxation with no group fixed.
  u64 additions_at_duals_ = 0;
  double bound_ = -HUGE_VAL;
  bool has_priced_exactly_ = false;
  std::vector<bool> is_covered_;  // Per item: a dive has fixed its group.
  double radius_;                 // Of the box around the duals.
  u32 steps_;                     // Of each tabu search.
  u64 proof_work_;  // For the next close_gap(). Each has half of the last, which bounds their sum.
  u32 rounds_ = 0;  // Of heuristic pricing, which key its random numbers.
  u32 dives_ = 0;
};

}  // namespace fabevo::partition
