#include "host/milp/interior_point.hpp"

#include <algorithm>
#include <cmath>

namespace fabevo::milp {
namespace {

/// The share of the way to the boundary that a step goes.
constexpr double kStepShare = 0.99;

/// The method gives up after this many steps in a row that have not lowered the error by a tenth.
/// An infeasible model ends so.
constexpr int kMaxIdleSteps = 8;

/// Gondzio's (1996) centrality correctors in a step. Each costs a solve, but no factorization.
constexpr int kCorrectors = 2;

}  // namespace

InteriorPoint::InteriorPoint(const LinearModel& model, NormalEquations& equations)
    : model_(model), equations_(equations), y_(model.rows().size()) {
  for (int j = 0; const Column& column : model.columns()) {
    const double range = column.upper - column.lower;
    const double slack = std::min(range / 2, 1.0);
    x_.push_back(column.lower + slack);
    if (range > 0) limits_.push_back({j, 1, slack, 1 / slack});
    if (range > 0 && range < kInfinity)
      limits_.push_back({j, -1, range - slack, 1 / (range - slack)});
    ++j;
  }
  update_residuals();
}

double InteriorPoint::cost() const {
  double sum = model_.offset();
  for (std::size_t j = 0; j < x_.size(); ++j) sum += model_.columns()[j].cost * x_[j];
  return sum;
}

void InteriorPoint::update_residuals() {
  row_residuals_.clear();
  cost_residuals_.clear();
  for (const Column& column : model_.columns()) cost_residuals_.push_back(column.cost);
  infeasibility_ = 0;
  for (std::size_t row = 0; row < y_.size(); ++row) {
    double missing = model_.rows()[row].lower;
    for (const auto [column, factor] : model_.terms(row)) {
      missing -= factor * x_[column];
      cost_residuals_[column] -= factor * y_[row];
    }
    infeasibility_ = std::max(infeasibility_, std::abs(row_residuals_.emplace_back(missing)));
  }
  weights_.assign(x_.size(), 0);
  mean_ = 0;
  for (const auto [column, sign, slack, dual] : limits_) {
    cost_residuals_[column] -= sign * dual;
    weights_[column] += dual / slack;
    mean_ += slack * dual / static_cast<double>(limits_.size());
  }
  error_ = std::max(infeasibility_, mean_);
  for (std::size_t j = 0; j < x_.size(); ++j) {
    if (weights_[j] == 0) continue;
    weights_[j] = 1 / weights_[j];
    error_ = std::max(error_, std::abs(cost_residuals_[j]));
  }
}

/// Newton's direction towards no residuals, and a product of slack and dual for each limit.
InteriorPoint::Direction InteriorPoint::direction(std::span<const double> targets) const {
  Direction change{cost_residuals_, row_residuals_, {}};
  for (std::size_t i = 0; const auto [column, sign, slack, dual] : limits_)
    change.x[column] -= sign * ((targets[i++] / slack) - dual);
  for (std::size_t j = 0; j < x_.size(); ++j) change.x[j] *= -weights_[j];
  for (std::size_t row = 0; row < y_.size(); ++row) {
    for (const auto [column, factor] : model_.terms(row))
      change.y[row] -= factor * change.x[column];
  }
  equations_.solve(change.y);
  for (std::size_t row = 0; row < y_.size(); ++row) {
    for (const auto [column, factor] : model_.terms(row))
      change.x[column] += weights_[column] * factor * change.y[row];
  }
  change.limit_duals.reserve(limits_.size());
  for (std::size_t i = 0; const auto [column, sign, slack, dual] : limits_) {
    change.limit_duals.push_back(((targets[i++] - (dual * sign * change.x[column])) / slack) -
                                 dual);
  }
  return change;
}

InteriorPoint::Lengths InteriorPoint::longest_steps(const Direction& change) const {
  Lengths lengths{1, 1};
  for (std::size_t i = 0; const auto [column, sign, slack, dual] : limits_) {
    const double closing = -sign * change.x[column];
    const double falling = -change.limit_duals[i++];
    if (closing * lengths.primal > kStepShare * slack)
      lengths.primal = kStepShare * slack / closing;
    if (falling * lengths.dual > kStepShare * dual) lengths.dual = kStepShare * dual / falling;
  }
  return lengths;
}

/// A limit's slack times its dual, after a step.
double InteriorPoint::product(std::size_t i, const Direction& change, Lengths lengths) const {
  const auto [column, sign, slack, dual] = limits_[i];
  return (slack + (lengths.primal * sign * change.x[column])) *
         (dual + (lengths.dual * change.limit_duals[i]));
}

InteriorPoint::Direction InteriorPoint::corrected_direction() const {
  // A corrector aims at steps this much longer, with products within this factor of the centre.
  constexpr double kAspiration = 0.3;
  constexpr double kSpread = 10;
  std::vector<double> targets(limits_.size());
  const Direction affine = direction(targets);
  const Lengths predicted = longest_steps(affine);
  double sum = 0;
  for (std::size_t i = 0; i < limits_.size(); ++i) sum += product(i, affine, predicted);
  const double fall = std::min(sum / static_cast<double>(limits_.size()) / mean_, 1.0);
  const double centre = fall * fall * fall * mean_;
  for (std::size_t i = 0; const Limit& limit : limits_) {
    targets[i] = centre - (limit.sign * affine.x[limit.column] * affine.limit_duals[i]);
    ++i;
  }
  Direction best = direction(targets);
  Lengths lengths = longest_steps(best);
  for (int round = 0;
       round < kCorrectors && std::min(lengths.primal, lengths.dual) < 1 - (kAspiration / 3);
       ++round) {
    const Lengths wanted{std::min(lengths.primal + kAspiration, 1.0),
                         std::min(lengths.dual + kAspiration, 1.0)};
    for (std::size_t i = 0; i < limits_.size(); ++i) {
      const double reached = product(i, best, wanted);
      targets[i] += std::max(std::clamp(reached, centre / kSpread, centre * kSpread) - reached,
                             -centre * kSpread);
    }
    Direction other = direction(targets);
    const Lengths longer = longest_steps(other);
    if (longer.primal + longer.dual <= lengths.primal + lengths.dual) break;
    best = std::move(other);
    lengths = longer;
  }
  return best;
}

/// Iterative refinement. Near the optimum the equations are so badly conditioned that a direction
/// may miss the rows by more than the point does. Returns false if it still would.
bool InteriorPoint::refine(Direction& change) const {
  constexpr int kRounds = 3;
  constexpr double kHarmless = 0.01;
  for (int round = 0;; ++round) {
    std::vector<double> missing = row_residuals_;
    for (std::size_t row = 0; row < y_.size(); ++row) {
      for (const auto [column, factor] : model_.terms(row))
        missing[row] -= factor * change.x[column];
    }
    const double allowed = round == kRounds ? error_ : kHarmless * error_;
    const bool is_accurate =
        std::ranges::all_of(missing, [&](double own) { return std::abs(own) <= allowed; });
    if (is_accurate || round == kRounds) return is_accurate;
    equations_.solve(missing);
    std::vector<double> more(x_.size());
    for (std::size_t row = 0; row < y_.size(); ++row) {
      change.y[row] += missing[row];
      for (const auto [column, factor] : model_.terms(row))
        more[column] += weights_[column] * factor * missing[row];
    }
    for (std::size_t j = 0; j < x_.size(); ++j) change.x[j] += more[j];
    for (std::size_t i = 0; const auto [column, sign, slack, dual] : limits_)
      change.limit_duals[i++] -= dual * sign * more[column] / slack;
  }
}

bool InteriorPoint::step(const StopToken& stop) {
  if (limits_.empty() || idle_steps_ == kMaxIdleSteps || !equations_.factor(weights_, stop))
    return false;
  Direction change = corrected_direction();
  if (!refine(change)) return false;
  const Lengths lengths = longest_steps(change);
  for (std::size_t j = 0; j < x_.size(); ++j) x_[j] += lengths.primal * change.x[j];
  for (std::size_t row = 0; row < y_.size(); ++row) y_[row] += lengths.dual * change.y[row];
  for (std::size_t i = 0; Limit& limit : limits_) {
    limit.slack += lengths.primal * limit.sign * change.x[limit.column];
    limit.dual += lengths.dual * change.limit_duals[i++];
  }
  update_residuals();
  constexpr double kProgress = 0.9;
  idle_steps_ = error_ < kProgress * least_error_ ? 0 : idle_steps_ + 1;
  if (idle_steps_ == 0) least_error_ = error_;
  return true;
}

}  // namespace fabevo::milp
