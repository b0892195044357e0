#pragma once

#include <array>

#include "host/problems/grouping/model.hpp"
#include "host/problems/grouping/tuning.hpp"
#include "host/solve/optimizer.hpp"

namespace fabevo::grouping {

/// The values of --method.
enum class Method : std::uint8_t {
  kAuto,      ///< A proof or a bound with limited work, and then the memetic search.
  kGa,        ///< The memetic search and the bound.
  kExact,     ///< A proof, however long it takes.
  kGreedy,    ///< The paper's agglomerative greedy method.
  kMatrixGa,  ///< The paper's GA.
};

/// The name of each Method, in its order.
inline constexpr std::array kMethodNames{"auto", "ga", "exact", "greedy", "matrix-ga"};

/// A plan, and others to compare it with.
struct Solution : BoundedPlan<Genome> {
  std::optional<Genome> greedy{};  ///< The greedy method's plan. Unset if time ran out first.
  std::vector<Genome> front{};     ///< The Pareto front of ATR against SSE, fewest tools first.
};

/// Returns a plan that is no worse than `start`. With `tradeoff`, further searches look for the
/// Pareto front. Without that, it takes a share of the time.
Solution solve(const Model& model, Method method, const Tuning& tuning, SolveContext& context,
               const std::optional<Genome>& start = {}, bool tradeoff = false,
               double time_share = 1);

/// Throws InputError if the method, the memory or the population does not suit so many products.
void require_solvable(const Model& model, Method method, const SolveContext& context);

/// Throws InputError if the pairs of products could not be held in memory.
void require_memory_for(const Model& model);

}  // namespace fabevo::grouping
