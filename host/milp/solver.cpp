#include "host/milp/solver.hpp"

#include <CoinError.hpp>
#include <cmath>

#include "fabevo/error.hpp"
#include "host/milp/clp_model.hpp"
#include "host/milp/dual_bound.hpp"

namespace fabevo::milp {
namespace {

/// The largest cost is first brought to two to this power, at which the simplex method is
/// steadiest.
constexpr int kUsualCostExponent = 4;

void restore(const Basis& basis, ClpSimplex& simplex) {
  std::vector<unsigned char> status = basis.columns;
  status.resize(simplex.numberColumns(), ClpSimplex::atLowerBound);
  status.insert(status.end(), basis.rows.begin(), basis.rows.end());
  status.resize(simplex.numberColumns() + simplex.numberRows(), ClpSimplex::basic);
  simplex.copyinStatus(status.data());
}

LinearSolution run_simplex(const LinearModel& model, int cost_exponent, Basis& basis,
                           const StopToken& stop) {
  const double scale = cost_scale(model, cost_exponent);
  OsiClpSolverInterface solver;
  load(model, scale, ClpStopHandler(stop), solver);
  ClpSimplex& simplex = *solver.getModelPtr();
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
  solution.cost = model.offset() + (simplex.objectiveValue() / scale);
  solution.bound = static_cast<double>(DualBound(model).least_cost(
      solution.duals, lower_limits(model), implied_upper_limits(model)));
  return solution;
}

}  // namespace

LinearSolution solve_linear(const LinearModel& model, Basis& basis, const StopToken& stop) {
  try {
    LinearSolution solution = run_simplex(model, kUsualCostExponent, basis, stop);
    if (!std::isfinite(solution.bound) || solution.is_proven()) return solution;
    // Beside a very large cost, the others have been taken for zero.
    LinearSolution finer = run_simplex(model, kFineCostExponent, basis, stop);
    return finer.outcome == LinearSolution::kOptimal ? std::move(finer) : std::move(solution);
  } catch (const CoinError& error) {
    throw Error("the linear solver failed: " + error.message());
  }
}

}  // namespace fabevo::milp
