#pragma once

#include <array>

#include "host/ga/solve_context.hpp"
#include "kernels/problems/loading/problem.hpp"

namespace fabevo::loading {

inline constexpr std::array kMethods{"auto", "ga", "exact", "ccga"};
inline constexpr u32 kMaxAlternatives = 5'000'000;

struct Solution {
  Genome plan;
  bool optimal = false;
  std::optional<double> bound{};
};

/// Returns a feasible plan, no worse than `start` if that is feasible. There always is one, since
/// a plan may select nothing.
Solution solve(const Plant& plant, SolveContext& context, const std::optional<Genome>& start = {});

}  // namespace fabevo::loading
