#include "host/milp/master_lp.hpp"

#include <ClpSimplex.hpp>
#include <algorithm>
#include <utility>

#include "host/milp/clp_model.hpp"

namespace fabevo::milp {

MasterLp::MasterLp(std::span<const Row> rows) : simplex_(std::make_unique<ClpSimplex>()) {
  simplex_->setLogLevel(0);
  simplex_->setPrimalTolerance(kTolerance);
  simplex_->setDualTolerance(kTolerance);
  simplex_->scaling(0);  // The factors are all near one already.
  simplex_->resize(static_cast<int>(rows.size()), 0);
  for (int i = 0; const Row& row : rows)
    simplex_->setRowBounds(i++, clp_bound(row.lower), clp_bound(row.upper));
}

MasterLp::MasterLp(const MasterLp& other)
    : simplex_(std::make_unique<ClpSimplex>(*other.simplex_)),
      iterations_(other.iterations_),
      limits_changed_(other.limits_changed_),
      new_costs_(other.new_costs_),
      new_uppers_(other.new_uppers_),
      new_starts_(other.new_starts_),
      new_rows_(other.new_rows_),
      new_factors_(other.new_factors_) {}

MasterLp::~MasterLp() = default;

void MasterLp::add_column(double cost, std::span<const Entry> entries, double upper) {
  new_costs_.push_back(cost);
  new_uppers_.push_back(clp_bound(upper));
  for (const auto [row, factor] : entries) {
    new_rows_.push_back(static_cast<int>(row));
    new_factors_.push_back(factor);
  }
  new_starts_.push_back(static_cast<int>(new_rows_.size()));
}

void MasterLp::load_new_columns() {
  if (new_costs_.empty()) return;
  const std::vector<double> lowers(new_costs_.size());
  simplex_->addColumns(static_cast<int>(new_costs_.size()), lowers.data(), new_uppers_.data(),
                       new_costs_.data(), new_starts_.data(), new_rows_.data(),
                       new_factors_.data());
  new_costs_.clear();
  new_uppers_.clear();
  new_starts_.resize(1);
  new_rows_.clear();
  new_factors_.clear();
}

void MasterLp::remove_columns(std::span<const int> columns) {
  load_new_columns();
  simplex_->deleteColumns(static_cast<int>(columns.size()), columns.data());
}

void MasterLp::set_cost(u32 column, double cost) {
  load_new_columns();
  simplex_->setObjectiveCoefficient(static_cast<int>(column), cost);
}

void MasterLp::set_limits(u32 column, double lower, double upper) {
  load_new_columns();
  simplex_->setColumnBounds(static_cast<int>(column), lower, clp_bound(upper));
  limits_changed_ = true;
}

void MasterLp::set_row(u32 row, Row limits) {
  simplex_->setRowBounds(static_cast<int>(row), clp_bound(limits.lower), clp_bound(limits.upper));
  limits_changed_ = true;
}

void MasterLp::set_basis(std::span<const u32> basic, std::span<const u32> at_upper) {
  load_new_columns();
  std::vector<unsigned char> status(simplex_->numberColumns() + simplex_->numberRows(),
                                    ClpSimplex::atLowerBound);
  for (const u32 column : at_upper) status[column] = ClpSimplex::atUpperBound;
  for (const u32 column : basic) status[column] = ClpSimplex::basic;
  simplex_->copyinStatus(status.data());
}

bool MasterLp::solve(const StopToken& stop) {
  load_new_columns();
  const ClpStopHandler handler(stop);
  simplex_->passInEventHandler(&handler);
  // New limits leave a basis dual feasible, and new columns or costs leave it primal feasible.
  if (std::exchange(limits_changed_, false)) {
    simplex_->dual();
  } else {
    simplex_->primal();
  }
  iterations_ += simplex_->numberIterations();
  return simplex_->isProvenOptimal();
}

double MasterLp::objective() const { return simplex_->objectiveValue(); }

std::span<const double> MasterLp::values() const {
  return {simplex_->primalColumnSolution(), static_cast<std::size_t>(simplex_->numberColumns())};
}

std::span<const double> MasterLp::duals() const {
  return {simplex_->dualRowSolution(), static_cast<std::size_t>(simplex_->numberRows())};
}

std::span<const double> MasterLp::reduced_costs() const {
  return {simplex_->dualColumnSolution(), static_cast<std::size_t>(simplex_->numberColumns())};
}

bool MasterLp::is_basic(u32 column) const {
  return simplex_->getColumnStatus(static_cast<int>(column)) == ClpSimplex::basic;
}

}  // namespace fabevo::milp
