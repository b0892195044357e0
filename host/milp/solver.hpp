// Linear programs by COIN-OR Clp, silent and interruptible.
#pragma once

#include <cmath>

#include "host/milp/linear_model.hpp"
#include "kernels/common/portable.hpp"
#include "kernels/common/stop_token.hpp"

namespace fabevo::milp {

/// A linear program's solution counts as optimal if no other is better by more than this share.
inline constexpr double kLinearResolution = 1e-7;

/// A simplex basis, to warm-start the same model again, or one that has gained rows or columns.
struct Basis {
  std::vector<unsigned char> columns;
  std::vector<unsigned char> rows;
};

/// The result of solve_linear.
struct LinearSolution {
  enum Outcome : std::uint8_t { kOptimal, kInfeasible, kStopped };

  Outcome outcome;
  std::vector<double> values{};  ///< Per column.
  /// The dual value of each row: how the cost changes as its limit rises.
  std::vector<double> duals{};
  double cost = 0;
  /// The DualBound of those duals. It is minus infinity if the rows leave a column without a limit.
  double bound = -kInfinity;

  /// Whether the bound bears out the solver's claim of an optimum.
  [[nodiscard]] bool is_proven() const {
    constexpr double kNoise = 1e-12;
    return cost - bound <= (kLinearResolution * std::abs(cost)) + kNoise;
  }
};

/// Solves the linear relaxation. It starts from `basis`, and leaves the last basis there.
LinearSolution solve_linear(const LinearModel& model, Basis& basis, const StopToken& stop);

}  // namespace fabevo::milp
