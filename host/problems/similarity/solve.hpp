#pragma once

#include <array>

#include "host/ga/solve_context.hpp"
#include "host/problems/partition/labels.hpp"

namespace fabevo::similarity {

inline constexpr std::array kMethods{"auto", "ga", "exact", "greedy"};

/// A square matrix of coefficients.
struct Matrix {
  std::vector<double> values;
  u32 orders;

  [[nodiscard]] double at(u32 a, u32 b) const { return values[(std::size_t{a} * orders) + b]; }
  [[nodiscard]] double sum_within(const partition::Members& batch) const;
};

struct Batches {
  Genome plan;
  bool optimal = false;
  std::optional<double> bound{};
};

/// Splits the orders into as few batches of at most `size` as will do, with the greatest sum of
/// similarities within them. The plan is no worse than `start`, if that is feasible.
Batches form_batches(const Matrix& matrix, u32 size, Run& run,
                     const std::optional<Genome>& start = {});

}  // namespace fabevo::similarity
