#pragma once

#include "host/milp/solver.hpp"
#include "kernels/problems/capacity/network.hpp"

namespace fabevo::capacity {

struct Optimum {
  bool proven = false;
  Plan plan;                      ///< Empty if the solver was stopped before it had any.
  std::vector<double> shortfall;  ///< Per machine type: hours.
  std::vector<double> duals;      ///< Per machine type: the output that one more hour adds.
};

/// The linear program of a network, solved by sifting. An optimum splits no more choices than there
/// are machine types, so most stay closed: tied to one machine, and out of the program. Those that
/// would gain at its prices are opened, until none would. Each solve starts from the last.
class SiftingLp {
 public:
  /// The network must outlive this.
  SiftingLp(const Network& network, const StopToken& stop);

  /// The minimum demand, with as few hours lacking in all as can be. The calls after it may lack
  /// as many.
  Optimum minimize_shortfall(const StopToken& stop);

  /// If stopped, the last plan found. With none to be found, none.
  Optimum maximize_output(const StopToken& stop);

  /// A copy for a network that differs only in its hours.
  [[nodiscard]] SiftingLp for_hours_of(const Network& network) const;

  /// The columns of the program as it stands, as a measure of the work of a solve.
  [[nodiscard]] std::size_t size() const { return basis_.columns.size(); }

 private:
  enum class Phase : std::uint8_t { kMinimizeShortfall, kMaximizeOutput };

  Optimum sift(Phase phase, const StopToken& stop);
  [[nodiscard]] milp::LinearModel formulate(Phase phase, std::span<const double> unit) const;
  [[nodiscard]] Optimum read(const milp::LinearSolution& solution,
                             std::span<const double> unit) const;
  /// Says whether it opened any.
  bool open_more(Phase phase, const Optimum& optimum);

  const Network* network_;
  std::vector<u32> home_;          // Per choice: the way that takes whatever the others do not.
  std::vector<u32> open_;          // Choices, in the order of their rows.
  std::vector<double> allowance_;  // Per machine type: the hours that it may lack.
  milp::Basis basis_;
};

/// Adds the whole program of a network to a model, for another solver. It minimizes the negative
/// of the output, and its columns' names start with `prefix`.
void formulate_whole(const Network& network, const std::string& prefix, milp::LinearModel& model);

}  // namespace fabevo::capacity
