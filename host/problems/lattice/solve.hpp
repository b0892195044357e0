#pragma once

#include <array>
#include <optional>

#include "host/ga/solve_context.hpp"
#include "host/problems/lattice/model.hpp"

namespace fabevo::lattice {

inline constexpr std::array kMethods{"auto", "ga", "exact", "greedy", "fgs", "fgs-ga", "bgs-ga"};

struct Solution {
  Genome plan;
  ReferenceResult reference;  ///< By the reference.
  bool optimal = false;
  std::optional<double> bound{};
  std::optional<double> greedy_cost{};  ///< Unset if time ran out first.
  /// The rows and the cost of greedy's plan after each of its steps, last step first.
  std::vector<std::pair<double, double>> greedy_steps{};
};

/// Returns a feasible plan, no worse than `start` if that is feasible. Throws InfeasibleError if
/// there is none, and InputError if `exact` is asked for a lattice that is too large for it.
Solution solve(const Model& model, SolveContext& context, const std::optional<Genome>& start = {});

/// Scores a plan as it is, feasible or not.
Solution evaluate_plan(const Model& model, Genome plan);

}  // namespace fabevo::lattice
