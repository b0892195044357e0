#include "host/milp/reliability_branching.hpp"

#include <OsiSolverInterface.hpp>
#include <algorithm>
#include <cmath>

namespace fabevo::milp {
namespace {

/// A value this near a whole number is not worth a branch.
constexpr double kWhole = 1e-9;

/// A pseudocost is trusted once it is the mean of this many rises.
constexpr int kReliability = 2;

/// Strong branching tries at most this many columns of a node, for this many simplex iterations.
constexpr int kMaxTrials = 8;
constexpr int kTrialIterations = 100;

/// A rise counts as at least the first in a product, so that the other still decides. An infeasible
/// branch counts as the second.
constexpr double kLeastRise = 1e-6;
constexpr double kInfeasibleRise = 1e12;

double score_of(double down, double up) {
  return std::max(down, kLeastRise) * std::max(up, kLeastRise);
}

}  // namespace

double Branch::distance() const {
  return direction == kDown ? value - std::floor(value) : std::ceil(value) - value;
}

void ReliabilityBranching::record(const Branch& branch, double objective) {
  const double per_unit = std::max(objective - branch.objective, 0.0) / branch.distance();
  for (Mean* mean : {&pseudocosts_[branch.column][branch.direction], &of_all_[branch.direction]}) {
    mean->sum += per_unit;
    ++mean->count;
  }
}

double ReliabilityBranching::expected_rise(const Branch& branch) const {
  const Mean& own = pseudocosts_[branch.column][branch.direction];
  const Mean& mean = own.count > 0 ? own : of_all_[branch.direction];
  return branch.distance() * (mean.count > 0 ? mean.sum / mean.count : 1);
}

double ReliabilityBranching::rise_by_trial(const Branch& branch, OsiSolverInterface& solver) {
  const double lower = solver.getColLower()[branch.column];
  const double upper = solver.getColUpper()[branch.column];
  const bool is_up = branch.direction == Branch::kUp;
  solver.setColBounds(branch.column, is_up ? std::ceil(branch.value) : lower,
                      is_up ? upper : std::floor(branch.value));
  solver.solveFromHotStart();
  const bool is_infeasible = solver.isProvenPrimalInfeasible();
  const double objective = solver.getObjValue();
  solver.setColBounds(branch.column, lower, upper);
  if (is_infeasible) return kInfeasibleRise;
  record(branch, objective);
  return objective - branch.objective;
}

std::optional<Branch> ReliabilityBranching::choose(std::span<const int> columns,
                                                   std::span<const double> values,
                                                   OsiSolverInterface& solver) {
  /// A fractional column, and the rises of its two branches.
  struct Candidate {
    Branch branch;
    double down;
    double up;
  };
  std::vector<Candidate> candidates;
  for (const int column : columns) {
    if (std::abs(values[column] - std::round(values[column])) <= kWhole) continue;
    const Branch down{column, values[column], solver.getObjValue(), Branch::kDown};
    candidates.push_back({down, expected_rise(down), expected_rise(down.towards(Branch::kUp))});
  }
  if (candidates.empty()) return std::nullopt;
  const auto score = [](const Candidate& each) { return score_of(each.down, each.up); };
  std::ranges::stable_sort(candidates, std::greater(), score);

  int trials = 0;
  for (auto& [branch, down, up] : candidates) {
    const auto& [of_down, of_up] = pseudocosts_[branch.column];
    if (candidates.size() == 1 || trials == kMaxTrials) break;
    if (std::min(of_down.count, of_up.count) >= kReliability) continue;
    if (trials++ == 0) {
      solver.setIntParam(OsiMaxNumIterationHotStart, kTrialIterations);
      solver.markHotStart();
    }
    down = rise_by_trial(branch, solver);
    up = rise_by_trial(branch.towards(Branch::kUp), solver);
  }
  if (trials > 0) solver.unmarkHotStart();
  const Candidate best = std::ranges::max(candidates, {}, score);
  return best.branch.towards(best.up < best.down ? Branch::kUp : Branch::kDown);
}

}  // namespace fabevo::milp
