#pragma once

#include <optional>

#include "host/problems/lattice/greedy.hpp"
#include "host/problems/lattice/model.hpp"
#include "host/problems/lattice/tuning.hpp"

namespace fabevo::lattice {

/// Greedy's plan, and its costs in the user's units.
struct GreedyRun {
  Genome plan{};
  std::optional<double>
      cost{};  ///< Unset if time ran out first, or if the plan may not be plain greedy's.
  std::optional<Genome>
      filled{};  ///< If time ran out: the plan with the rest of the budget spent in haste.
  /// The space and the cost of the plan after each step, last step first.
  std::vector<std::pair<double, double>> steps{};
};

/// A model in integers, with the views that every method starts from.
class PreparedModel {
 public:
  /// Throws InfeasibleError if there is no feasible plan.
  PreparedModel(const Model& model, const Tuning& tuning, const StopToken& stop);

  [[nodiscard]] const Problem& problem() const { return problem_; }

  /// The plan of the kept views, and of those that cover the dimensions.
  [[nodiscard]] Genome required_plan() const;

  /// Runs greedy from those views. Its first evaluation of every view, and then its choices, each
  /// get `time_share` of the time that is left.
  [[nodiscard]] GreedyRun run_greedy(BenefitOracle& oracle, const GreedyRules& rules,
                                     double time_share, ThreadPool& pool,
                                     const StopToken& stop) const;

  /// Tells the local search what to try. Call this before making an evaluator.
  void set_hints(std::vector<Candidate> candidates, double budget_multiplier);

 private:
  Problem problem_;
  double scale_;
  std::vector<u32> required_;
};

}  // namespace fabevo::lattice
