#include "host/milp/elastic_lp.hpp"

#include <cmath>
#include <numeric>

namespace fabevo::milp {

ElasticLp::ElasticLp(const LinearModel& model, const ClpStopHandler& watch) {
  load(model, 0, watch, solver_);
  std::vector<int> rows;
  std::vector<double> factors;
  for (int row = 0; row < std::ssize(model.rows()); ++row) {
    double largest = 1;
    for (const Term& term : model.terms(row)) largest = std::max(largest, std::abs(term.factor));
    for (const double sign : {1, -1}) {
      if (std::isinf(sign > 0 ? model.rows()[row].lower : model.rows()[row].upper)) continue;
      rows.push_back(row);
      factors.push_back(sign * largest);
    }
  }
  std::vector<CoinBigIndex> starts(rows.size() + 1);
  std::iota(starts.begin(), starts.end(), 0);
  const std::vector<double> costs(rows.size(), 1);
  // With no limits given, a column goes from zero up.
  solver_.getModelPtr()->addColumns(static_cast<int>(rows.size()), nullptr, nullptr, costs.data(),
                                    starts.data(), rows.data(), factors.data());
}

std::span<const double> ElasticLp::duals_for(const ClpSimplex& infeasible) {
  ClpSimplex& simplex = *solver_.getModelPtr();
  const int columns = infeasible.numberColumns();
  for (int column = 0; column < columns; ++column) {
    simplex.setColumnBounds(column, infeasible.columnLower()[column],
                            infeasible.columnUpper()[column]);
  }
  const unsigned char* given = infeasible.statusArray();
  std::vector<unsigned char> status(given, given + columns);
  status.resize(simplex.numberColumns(), ClpSimplex::atLowerBound);
  status.insert(status.end(), given + columns, given + columns + simplex.numberRows());
  simplex.copyinStatus(status.data());
  simplex.dual();
  return {simplex.dualRowSolution(), static_cast<std::size_t>(simplex.numberRows())};
}

}  // namespace fabevo::milp
