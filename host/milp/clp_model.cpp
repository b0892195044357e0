#include "host/milp/clp_model.hpp"

#include <CoinPackedMatrix.hpp>
#include <cmath>

namespace fabevo::milp {
namespace {

CoinPackedMatrix matrix_of(const LinearModel& model) {
  std::vector<double> factors;
  std::vector<int> columns;
  std::vector<CoinBigIndex> begin{0};
  for (std::size_t row = 0; row < model.rows().size(); ++row) {
    for (const Term& term : model.terms(row)) {
      factors.push_back(term.factor);
      columns.push_back(term.column);
    }
    begin.push_back(static_cast<CoinBigIndex>(factors.size()));
  }
  return {false,
          static_cast<int>(model.columns().size()),
          static_cast<int>(model.rows().size()),
          begin.back(),
          factors.data(),
          columns.data(),
          begin.data(),
          nullptr};
}

/// One field of each column or row, as Clp takes it.
template <class Item, class Field>
std::vector<double> gather(const std::vector<Item>& items, Field field, double scale = 1) {
  std::vector<double> values;
  values.reserve(items.size());
  for (const Item& item : items) values.push_back(clp_bound(item.*field * scale));
  return values;
}

}  // namespace

double cost_scale(const LinearModel& model, int largest_exponent) {
  double largest = 0;
  for (const Column& column : model.columns()) largest = std::max(largest, std::abs(column.cost));
  return largest == 0 ? 1 : std::ldexp(1.0, largest_exponent - std::ilogb(largest));
}

void load(const LinearModel& model, double scale, const ClpStopHandler& watch,
          OsiClpSolverInterface& solver) {
  const auto& columns = model.columns();
  solver.messageHandler()->setLogLevel(0);
  solver.getModelPtr()->setLogLevel(0);
  solver.loadProblem(
      matrix_of(model), gather(columns, &Column::lower).data(),
      gather(columns, &Column::upper).data(), gather(columns, &Column::cost, scale).data(),
      gather(model.rows(), &Row::lower).data(), gather(model.rows(), &Row::upper).data());
  solver.getModelPtr()->passInEventHandler(&watch);
  solver.setDblParam(OsiPrimalTolerance, kTolerance);
  ClpSolve how;
  how.setSolveType(ClpSolve::useDual);
  how.setSpecialOption(2, 1);  // Leave the program's handler for Ctrl-C alone.
  solver.setSolveOptions(how);
}

}  // namespace fabevo::milp
