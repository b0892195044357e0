#pragma once

#include <array>

#include "host/ga/solve_context.hpp"
#include "host/problems/partition/labels.hpp"
#include "host/problems/similarity/model.hpp"

namespace fabevo::similarity {

inline constexpr std::array kMethods{"auto", "ga", "exact", "greedy"};

struct Batches {
  Genome plan;
  bool optimal = false;
  std::optional<double> bound{};
};

/// Splits the orders into as few batches of at most `size` as will do, with the greatest sum of
/// similarities within them. The plan is no worse than `start`, if that is feasible.
Batches form_batches(const Matrix& matrix, u32 size, SolveContext& context,
                     const std::optional<Genome>& start = {});

}  // namespace fabevo::similarity
