// COIN-OR Clp and Cbc, silent and interruptible.
#pragma once

#include <limits>
#include <optional>

#include "host/milp/linear_model.hpp"
#include "kernels/common/portable.hpp"
#include "kernels/common/stop_token.hpp"

namespace fabevo::milp {

/// What solve_integer may leave unexplored.
struct Limits {
  /// Only solutions that cost less than this are wanted.
  double cutoff = kInfinity;
  /// A better solution is better by at least this much.
  double step = 0;
  /// A limit on work that, unlike time, gives the same result in every run.
  std::optional<int> simplex_iterations{};
  /// Adds Gomory cuts and primal heuristics, which pay where whole numbers go beyond one.
  bool has_general_integers = false;
  /// A limit like `simplex_iterations`, but it also counts those of strong branching, and holds
  /// within a node. On set partitioning those are most of the work, and the root alone takes
  /// seconds.
  i64 all_simplex_iterations = std::numeric_limits<i64>::max();
};

/// The result of solve_integer.
struct Solution {
  /// The search ran to its end: `values` is optimal or, if empty, nothing beats the cutoff.
  bool finished = false;
  std::vector<double> values;  ///< Per column. Empty if no solution was found.
  double bound = -kInfinity;   ///< No solution under the cutoff costs less.
};

Solution solve_integer(const LinearModel& model, const Limits& limits, const StopToken& stop);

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
};

/// Solves the linear relaxation. It starts from `basis`, and leaves the last basis there.
LinearSolution solve_linear(const LinearModel& model, Basis& basis, const StopToken& stop);

}  // namespace fabevo::milp
