#pragma once

#include "host/milp/linear_model.hpp"
#include "kernels/common/stop_token.hpp"

namespace fabevo::milp {

/// Solves A diag(weights) A' y = r for the matrix A of a model, by whatever its structure allows.
class NormalEquations {
 public:
  NormalEquations() = default;
  NormalEquations(const NormalEquations&) = delete;
  NormalEquations& operator=(const NormalEquations&) = delete;
  virtual ~NormalEquations() = default;

  /// Takes a weight for each column, which is zero if that is fixed. Returns false if stopped.
  virtual bool factor(std::span<const double> weights, const StopToken& stop) = 0;

  /// Replaces r by y.
  virtual void solve(std::span<double> side) const = 0;
};

/// Mehrotra's (1992) primal-dual predictor-corrector method, from an infeasible start. Its
/// solutions are not exact, so callers must check or finish them.
///
/// The model's rows must be equations, and its lower limits finite. Values and duals should be near
/// one.
class InteriorPoint {
 public:
  /// Both must outlive this.
  InteriorPoint(const LinearModel& model, NormalEquations& equations);

  /// Takes one step. Returns false if it was stopped, or can make no more progress.
  bool step(const StopToken& stop);

  [[nodiscard]] const std::vector<double>& values() const { return x_; }
  [[nodiscard]] const std::vector<double>& duals() const { return y_; }
  [[nodiscard]] double cost() const;

  /// The most by which a row is missed.
  [[nodiscard]] double infeasibility() const { return infeasibility_; }

  /// The greatest of that, the dual infeasibility and the mean complementarity.
  [[nodiscard]] double error() const { return error_; }

  /// Per column: about its distance from its nearer limit, over that limit's dual. It tends to
  /// infinity if some optimum has the column between its limits, and else to zero.
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }

 private:
  /// One finite limit of a column that is not fixed: sign * (x - limit) = slack >= 0.
  struct Limit {
    int column;
    double sign;
    double slack;
    double dual;
  };

  /// A change of every unknown.
  struct Direction {
    std::vector<double> x;
    std::vector<double> y;
    std::vector<double> limit_duals;
  };

  /// How far the primal and the dual unknowns go along a direction.
  struct Lengths {
    double primal;
    double dual;
  };

  void update_residuals();
  [[nodiscard]] Direction direction(std::span<const double> targets) const;
  [[nodiscard]] Lengths longest_steps(const Direction& change) const;
  [[nodiscard]] double product(std::size_t i, const Direction& change, Lengths lengths) const;
  [[nodiscard]] Direction corrected_direction() const;
  [[nodiscard]] bool refine(Direction& change) const;

  const LinearModel& model_;
  NormalEquations& equations_;
  std::vector<double> x_;
  std::vector<double> y_;
  std::vector<Limit> limits_;
  std::vector<double> weights_;
  std::vector<double> row_residuals_;
  std::vector<double> cost_residuals_;
  double mean_ = 1;  // Of slack * dual.
  double infeasibility_ = kInfinity;
  double error_ = kInfinity;
  double least_error_ = kInfinity;
  int idle_steps_ = 0;
};

}  // namespace fabevo::milp
