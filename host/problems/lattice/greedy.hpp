#pragma once

#include <vector>

#include "kernels/problems/lattice/oracle/benefit_oracle.hpp"

namespace fabevo::lattice {

/// What a greedy search does when the best view is too large for what is left of the budget.
enum class OnOverBudget : std::uint8_t { kSkip, kStop };

/// Lazy greedy: adds, again and again, the view with the greatest benefit per unit of space.
///
/// Query cost is submodular, so a cached benefit is an upper bound, and only the views on top of
/// the heap need evaluating again. Update costs break submodularity, so add() raises the cached
/// bounds.
class LazyGreedy {
 public:
  /// Starts from `plan`, which must be the oracle's, and will choose among `views`, none of which
  /// is in it. If stopped, it leaves out those at the end of `views` that it has not evaluated.
  LazyGreedy(const Problem& problem, BenefitOracle& oracle, Genome plan, std::span<const u32> views,
             const StopToken& stop);

  /// Starts from the empty plan, which must be the oracle's, and will choose among all views.
  LazyGreedy(const Problem& problem, BenefitOracle& oracle, const StopToken& stop);

  /// A copy that goes on with another oracle, which is given the plan so far. That makes several
  /// plans from one set-up.
  [[nodiscard]] LazyGreedy branch(BenefitOracle& oracle) const;

  /// Chooses a view whatever it saves, unless it is chosen already.
  void add(u32 view);

  [[nodiscard]] bool fits(u32 view) const {
    return used_space_ + data_.space[view] <= data_.budget;
  }

  /// Adds views until none helps. If stopped, the plan so far is still within the budget.
  void run(OnOverBudget on_over_budget, const StopToken& stop);

  /// Whether every view was evaluated at the start, so that the plan is the true greedy one.
  [[nodiscard]] bool evaluated_all() const { return evaluated_all_; }

  /// For each view that run() added: the space used by then, and what the view saved.
  [[nodiscard]] const std::vector<std::pair<double, double>>& history() const { return history_; }
  [[nodiscard]] const Genome& plan() const { return plan_; }

 private:
  /// A view with an upper bound on its benefit per unit of space.
  struct HeapEntry {
    double benefit_per_unit;
    u32 view;
    u32 evaluated_at;  ///< The bound is exact while this many views have been added.

    friend bool operator<(const HeapEntry& a, const HeapEntry& b) {
      return a.benefit_per_unit != b.benefit_per_unit ? a.benefit_per_unit < b.benefit_per_unit
                                                      : a.view > b.view;
    }
  };

  [[nodiscard]] double per_unit(double benefit, u32 view) const;
  HeapEntry pop();
  bool evaluate(std::span<const u32> views, const StopToken& stop);
  void raise_cached_benefits(u32 added);

  Data data_;
  BenefitOracle* oracle_;
  Genome plan_;
  u128 used_space_;
  bool evaluated_all_ = false;
  u32 added_ = 0;
  std::vector<HeapEntry> heap_;
  std::vector<double> savings_;
  std::vector<u64>
      refresh_rows_;  // Per view, if updates have a cost: at least the rows of its source.
  std::vector<std::pair<double, double>> history_;
};

/// What a plan's views take of the budget.
u128 space_of_plan(const Data& data, const Genome& plan);

}  // namespace fabevo::lattice
