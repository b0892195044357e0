#include "host/milp/solver.hpp"

#include <CbcEventHandler.hpp>
#include <CbcHeuristicDiveCoefficient.hpp>
#include <CbcModel.hpp>
#include <CglGomory.hpp>
#include <CglKnapsackCover.hpp>
#include <CglMixedIntegerRounding2.hpp>
#include <CoinError.hpp>
#include <cmath>

#include "fabevo/error.hpp"
#include "host/milp/clp_model.hpp"

namespace fabevo::milp {
namespace {

/// Stops Cbc, and keeps its last valid bound. Cbc mistakes a halted simplex run for an infeasible
/// node, so its own bound is not valid after a stop.
class CbcStopHandler final : public CbcEventHandler {
 public:
  CbcStopHandler(const ClpStopHandler& simplex, std::optional<int> iterations, double& bound)
      : simplex_(&simplex), iterations_(iterations), bound_(&bound) {}

  using CbcEventHandler::event;
  CbcAction event(CbcEvent which) override {
    if (which != node) return noAction;
    if (simplex_->halts()) return CbcEventHandler::stop;
    *bound_ = std::max(*bound_, model_->getBestPossibleObjValue());
    const bool spent = iterations_ && model_->getIterationCount() >= *iterations_;
    return spent ? CbcEventHandler::stop : noAction;
  }

  [[nodiscard]] CbcEventHandler* clone() const override { return new CbcStopHandler(*this); }

 private:
  const ClpStopHandler* simplex_;
  std::optional<int> iterations_;
  double* bound_;
};

Solution branch_and_cut(const LinearModel& model, const Limits& limits, const StopToken& stop) {
  const double scale = cost_scale(model, kIntegerCostExponent);
  OsiClpSolverInterface solver;
  i64 iterations_left = limits.all_simplex_iterations;
  const ClpStopHandler simplex_watch(stop, &iterations_left);
  load(model, scale, simplex_watch, solver);
  for (int column = 0; column < solver.getNumCols(); ++column) {
    if (model.columns()[column].integer) solver.setInteger(column);
  }
  solver.initialSolve();
  if (simplex_watch.halts()) return {};
  if (solver.isProvenPrimalInfeasible()) return {true, {}, limits.cutoff};
  if (!solver.isProvenOptimal()) return {};

  constexpr double kMinStep = 1e-7;
  constexpr int kLongestCut = 300;
  constexpr int kBranchesBeforeTrust = 5;
  double bound = solver.getObjValue();
  CbcModel tree(solver);
  tree.setLogLevel(0);
  tree.setIntegerTolerance(kTolerance);
  tree.setCutoffIncrement(std::max(limits.step * scale / 2, kMinStep));
  tree.setCutoff(clp_bound((limits.cutoff - model.offset() - (limits.step / 2)) * scale));
  CglKnapsackCover covers;
  CglMixedIntegerRounding2 roundings;
  tree.addCutGenerator(&covers, -1);
  tree.addCutGenerator(&roundings, -1);
  CglGomory gomory;
  CbcRounding rounding(tree);
  CbcHeuristicDiveCoefficient diving(tree);
  if (limits.has_general_integers) {
    gomory.setLimit(kLongestCut);
    tree.addCutGenerator(&gomory, -1);
    tree.addHeuristic(&rounding);
    tree.addHeuristic(&diving);
    tree.setNumberBeforeTrust(kBranchesBeforeTrust);
  }
  const CbcStopHandler watch(simplex_watch, limits.simplex_iterations, bound);
  tree.passInEventHandler(&watch);
  tree.branchAndBound();

  Solution solution;
  solution.finished = tree.status() == 0 && !simplex_watch.halts();
  const double* best = tree.bestSolution();
  if (best != nullptr) solution.values.assign(best, best + model.columns().size());
  if (solution.finished) bound = best != nullptr ? tree.getObjValue() : kInfinity;
  solution.bound = std::min(limits.cutoff, (bound / scale) + model.offset());
  return solution;
}

void restore(const Basis& basis, ClpSimplex& simplex) {
  std::vector<unsigned char> status = basis.columns;
  status.resize(simplex.numberColumns(), ClpSimplex::atLowerBound);
  status.insert(status.end(), basis.rows.begin(), basis.rows.end());
  status.resize(simplex.numberColumns() + simplex.numberRows(), ClpSimplex::basic);
  simplex.copyinStatus(status.data());
}

LinearSolution run_simplex(const LinearModel& model, Basis& basis, const StopToken& stop) {
  const double scale = cost_scale(model, 4);
  OsiClpSolverInterface solver;
  load(model, scale, ClpStopHandler(stop), solver);
  ClpSimplex& simplex = *solver.getModelPtr();
  simplex.setLogLevel(0);
  simplex.setDualTolerance(kTolerance);
  if (!basis.columns.empty()) restore(basis, simplex);
  // New columns leave a basis feasible, which suits the primal method. New limits suit the dual.
  if (basis.columns.empty() || basis.columns.size() == model.columns().size()) simplex.dual();
  simplex.primal();
  if (simplex.isProvenOptimal() && simplex.secondaryStatus() != 0) {
    simplex.scaling(0);  // What was within tolerance once scaled may not be as it stands.
    simplex.primal();
  }

  const std::span status(simplex.statusArray(), simplex.numberColumns() + simplex.numberRows());
  basis.columns.assign(status.begin(), status.begin() + simplex.numberColumns());
  basis.rows.assign(status.begin() + simplex.numberColumns(), status.end());
  if (simplex.isProvenPrimalInfeasible()) return {LinearSolution::kInfeasible};
  if (!simplex.isProvenOptimal() && stop.requested()) return {LinearSolution::kStopped};
  if (!simplex.isProvenOptimal())
    throw Error("the linear solver gave up: the numbers may be too far apart in size");
  LinearSolution solution{LinearSolution::kOptimal};
  solution.values.assign(simplex.primalColumnSolution(),
                         simplex.primalColumnSolution() + simplex.numberColumns());
  for (const double dual : std::span(simplex.dualRowSolution(), simplex.numberRows()))
    solution.duals.push_back(dual / scale);
  return solution;
}

}  // namespace

LinearSolution solve_linear(const LinearModel& model, Basis& basis, const StopToken& stop) {
  try {
    return run_simplex(model, basis, stop);
  } catch (const CoinError& error) {
    throw Error("the linear solver failed: " + error.message());
  }
}

Solution solve_integer(const LinearModel& model, const Limits& limits, const StopToken& stop) {
  try {
    return branch_and_cut(model, limits, stop);
  } catch (const CoinError& error) {
    throw Error("the integer solver failed: " + error.message());
  }
}

}  // namespace fabevo::milp
