#pragma once

#include "host/milp/solver.hpp"
#include "host/problems/capacity/purchase_cuts.hpp"

namespace fabevo::capacity {

/// Benders decomposition of what to buy. The master has a column for each machine type, and a row
/// for each cut of a PurchaseCuts, so it is small whatever the products and periods.
class PurchaseSearch {
 public:
  /// The problem and the context must outlive this.
  PurchaseSearch(const PurchaseProblem& problem, SolveContext& context, const Budget& budget);

  /// The cheapest purchase that was found, with schedules that fit it. Returns nothing if no
  /// purchase is enough.
  std::optional<Purchases> run(const std::optional<Bought>& start);

 private:
  [[nodiscard]] const Bought& best() const { return optimizer_.best(); }
  [[nodiscard]] double best_cost() const { return problem_.cost_of(best()); }

  void offer(Witness witness);
  bool is_enough(std::span<const double> bought, const StopToken& stop);
  [[nodiscard]] bool satisfies_cuts(std::span<const double> bought) const;
  [[nodiscard]] double fewest_by_cuts(int type, std::span<const double> others) const;
  double fewest_enough(int type, Bought others, const StopToken& stop);
  [[nodiscard]] milp::LinearModel master_within(const Bought& least, const Bought& most) const;
  long double search_master(milp::LinearModel master, std::optional<i64> iterations,
                            const StopToken& stop);
  [[nodiscard]] long double cutoff() const;

  // The phases.
  bool find_first(const std::optional<Bought>& start, const StopToken& stop);
  void relax(const StopToken& stop);
  void cut_relaxation(const StopToken& stop);
  void tighten_bounds(const StopToken& stop);
  void dive(const StopToken& stop);
  void sell_spares(const StopToken& stop);
  void search_neighbourhoods(const Budget& budget);
  void branch_and_bound(const Budget& budget);

  void resume();
  void save(bool is_final);

  const PurchaseProblem& problem_;
  int types_;
  double step_;  // Every cost is a multiple of this, unless it is zero.
  Optimizer<Bought> optimizer_;
  std::vector<Schedule> schedules_;  // Those of the best purchase, or at first those of no search.
  PurchaseCuts subproblems_;
  milp::LinearModel cuts_;  // The master, with no limits on its columns.
  Bought least_;            // No plan buys fewer, unless a spare machine is free.
  Bought most_;             // No plan may, or need, buy more.
  Bought inner_;            // The cheapest purchase in fractions that is known to be about enough.
  SearchRecord saved_;
  Stopwatch clock_;
};

}  // namespace fabevo::capacity
