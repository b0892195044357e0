#pragma once

#include "host/milp/solver.hpp"
#include "kernels/problems/capacity/network.hpp"

namespace fabevo::capacity {

/// The result of one solve of a SiftingLp.
struct Optimum {
  bool proven = false;
  Plan plan;                      ///< Empty if the solver was stopped before it had any.
  std::vector<double> shortfall;  ///< Per machine type: the hours that the plan lacks.
  std::vector<double> duals;      ///< Per machine type: the output that one more hour adds.
};

/// The linear program of a network, solved by sifting (a working set of columns). An optimum splits
/// no more choices than there are machine types, so most stay closed: tied to one home machine, and
/// out of the program. Those with a negative reduced cost are opened, until none has one. Each
/// solve starts from the last basis.
class SiftingLp {
 public:
  /// The network must outlive this.
  SiftingLp(const Network& network, const StopToken& stop);

  /// Routes the minimum demand with the least total shortfall of hours. Later solves are allowed
  /// that shortfall.
  Optimum minimize_shortfall(const StopToken& stop);

  /// Solves for the greatest output. If stopped, it returns the last plan found, which may be
  /// empty.
  Optimum maximize_output(const StopToken& stop);

  /// Of the plans that are as good as the last solve's, which is `optimum`, one with the fewest
  /// machine hours. If stopped, it returns the last plan found, which may be empty.
  [[nodiscard]] Plan with_fewest_hours(const Optimum& optimum, const StopToken& stop) const;

  /// A copy for a network that differs only in its hours.
  [[nodiscard]] SiftingLp for_hours_of(const Network& network) const;

  /// The columns of the program as it stands, as a measure of the work of a solve.
  [[nodiscard]] std::size_t size() const { return basis_.columns.size(); }

 private:
  enum class Phase : std::uint8_t { kMinimizeShortfall, kMaximizeOutput, kMinimizeHours };

  /// What keeps the phase of the fewest hours to the optimal plans.
  struct OptimalFace {
    std::vector<double> quantity;  ///< Per product, in one such plan.
    std::vector<bool> is_fixed;    ///< Per product: whether all of them make that quantity.
    std::size_t rows_before = 0;   ///< The rows of choices that come before the row of the output.
  };

  Optimum sift(Phase phase, const StopToken& stop);
  [[nodiscard]] milp::LinearModel formulate(Phase phase, std::span<const double> unit) const;
  [[nodiscard]] milp::Column quantity_column(Phase phase, u32 product, double unit) const;
  void add_output_row(std::span<const double> unit, milp::LinearModel& model) const;
  [[nodiscard]] Optimum read(const milp::LinearSolution& solution,
                             std::span<const double> unit) const;
  /// Opens the choices with a negative reduced cost, and says whether there were any.
  bool open_more(Phase phase, const Optimum& optimum);

  const Network* network_;
  std::vector<u32> home_;  // Per choice: the alternative that takes whatever the others do not.
  std::vector<u32> open_;  // Choices, in the order of their rows.
  std::vector<double> allowance_;  // Per machine type: the hours that it may lack.
  OptimalFace face_;
  milp::Basis basis_;
};

}  // namespace fabevo::capacity
