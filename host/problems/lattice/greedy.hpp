#pragma once

#include <vector>

#include "host/problems/lattice/query_costs.hpp"
#include "kernels/problems/lattice/problem.hpp"

namespace fabevo::lattice {

/// What a greedy search does when the best view is too large for what is left of the budget.
enum class OnOverBudget : std::uint8_t { kSkip, kStop };

/// Lazy greedy: adds, again and again, the view with the greatest benefit per row.
///
/// Query cost is submodular, so a cached benefit is an upper bound, and only the view on top of the
/// heap needs working out again. Update costs break submodularity, so add() raises the cached
/// bounds.
class LazyGreedy {
 public:
  /// Starts from no views. Copy the result to make several plans at the price of one set-up.
  LazyGreedy(const Problem& problem, ThreadPool& pool, const StopToken& stop);

  /// Chooses a view whatever it saves, unless it is chosen already.
  void add(u32 view);

  [[nodiscard]] bool fits(u32 view) const { return used_rows_ + data_.rows[view] <= data_.budget; }

  /// Adds views until none helps. If stopped, the plan so far is still within the budget.
  void run(OnOverBudget on_over_budget, const StopToken& stop);

  /// For each view that run() added: the rows used by then, and what the view saved.
  [[nodiscard]] const std::vector<std::pair<double, double>>& history() const { return history_; }
  [[nodiscard]] const Genome& plan() const { return plan_; }

 private:
  /// A view with an upper bound on its benefit per row.
  struct HeapEntry {
    double benefit_per_row;
    u32 view;

    friend bool operator<(const HeapEntry& a, const HeapEntry& b) {
      return a.benefit_per_row != b.benefit_per_row ? a.benefit_per_row < b.benefit_per_row
                                                    : a.view > b.view;
    }
  };

  [[nodiscard]] double rows(u32 view) const { return static_cast<double>(data_.rows[view]); }
  [[nodiscard]] double per_row(double benefit, u32 view) const;
  [[nodiscard]] HeapEntry entry_of(u32 view) const;
  void raise_cached_benefits(u32 added);

  Data data_;
  QueryCosts queries_;
  QueryCosts updates_;  // The cost of refreshing each view. Only chosen views have a weight.
  std::vector<HeapEntry> heap_;
  std::vector<u32> source_;  // Per view: the rank of its smallest other source.
  std::vector<u32> answered_;
  Genome plan_;
  u128 used_rows_ = 0;
  std::vector<std::pair<double, double>> history_;
};

}  // namespace fabevo::lattice
