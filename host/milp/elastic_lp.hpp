#pragma once

#include "host/milp/clp_model.hpp"

namespace fabevo::milp {

/// A model's linear program with no costs, in which each row may be missed at a price. If the model
/// is infeasible, the duals of this are multipliers for Farkas' lemma. Clp's own dual rays are
/// often missing or wrong.
class ElasticLp {
 public:
  ElasticLp(const LinearModel& model, const ClpStopHandler& watch);

  /// The duals for the limits of the columns that `infeasible` has. It starts from that one's
  /// basis.
  std::span<const double> duals_for(const ClpSimplex& infeasible);

 private:
  OsiClpSolverInterface solver_;
};

}  // namespace fabevo::milp
