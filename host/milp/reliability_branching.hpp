#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

class OsiSolverInterface;

namespace fabevo::milp {

/// A step from a node whose relaxation has a fractional column.
struct Branch {
  enum Direction : std::uint8_t { kDown, kUp };

  int column;
  double value;  ///< These two are those of the node's relaxation.
  double objective;
  Direction direction;

  [[nodiscard]] Branch towards(Direction other) const { return {column, value, objective, other}; }

  /// How far the column must move.
  [[nodiscard]] double distance() const;
};

/// Reliability branching (Achterberg, Koch and Martin 2005). A column's pseudocost is the mean rise
/// of the objective per unit that branching has moved it. Strong branching supplies the first few.
class ReliabilityBranching {
 public:
  explicit ReliabilityBranching(std::size_t columns) : pseudocosts_(columns) {}

  /// The fractional column whose two branches promise the greatest product of rises, in the
  /// direction of the lesser. Nothing if all are whole. `solver` must hold the node's optimum.
  std::optional<Branch> choose(std::span<const int> columns, std::span<const double> values,
                               OsiSolverInterface& solver);

  /// Learns from the objective that a branch has led to.
  void record(const Branch& branch, double objective);

 private:
  /// A running mean.
  struct Mean {
    double sum = 0;
    int count = 0;
  };

  [[nodiscard]] double expected_rise(const Branch& branch) const;
  double rise_by_trial(const Branch& branch, OsiSolverInterface& solver);

  std::vector<std::array<Mean, 2>> pseudocosts_;  // Per column and direction.
  std::array<Mean, 2> of_all_{};                  // What stands in until a column has its own.
};

}  // namespace fabevo::milp
