#pragma once

#include <array>

#include "host/problems/partition/labels.hpp"
#include "host/problems/similarity/model.hpp"
#include "host/problems/similarity/tuning.hpp"
#include "host/solve/optimizer.hpp"

namespace fabevo::similarity {

/// The values of --method.
enum class Method : std::uint8_t {
  kAuto,    ///< A proof or a bound with limited work, and then the memetic search.
  kGa,      ///< The memetic search and the bound.
  kExact,   ///< A proof, however long it takes.
  kGreedy,  ///< Fills one batch after another.
};

/// The name of each Method, in its order.
inline constexpr std::array kMethodNames{"auto", "ga", "exact", "greedy"};

/// Splits the orders into as few batches of at most `size` as will do, with the greatest sum of
/// similarities within them. The plan is no worse than `start`, if that is feasible.
BoundedPlan<Genome> form_batches(const Matrix& matrix, u32 size, Method method,
                                 const Tuning& tuning, SolveContext& context,
                                 const std::optional<Genome>& start = {});

}  // namespace fabevo::similarity
