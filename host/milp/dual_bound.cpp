#include "host/milp/dual_bound.hpp"

#include <cmath>

namespace fabevo::milp {
namespace {

/// How far a number of the model may be from the true one, as a share of it. That is four
/// roundings, and one more to cover the errors of the errors.
constexpr long double kDataError = 5 * 0x1p-53L;

/// Limits the columns that add to a row which may be at most `limit`, once its terms are multiplied
/// by `sign`. Returns whether any had no limit before. No column is below zero, so those that add
/// count as zero.
bool propagate(std::span<const Term> terms, double sign, double limit, std::vector<double>& upper) {
  constexpr double kRounding = 1e-9;
  double room = std::abs(limit);
  for (const auto [column, factor] : terms) {
    if (sign * factor < 0) room += std::abs(factor) * upper[column];
  }
  bool found = false;
  for (const auto [column, factor] : terms) {
    if (sign * factor <= 0 || upper[column] != kInfinity || room == kInfinity) continue;
    upper[column] = room / std::abs(factor) * (1 + kRounding);
    found |= upper[column] != kInfinity;
  }
  return found;
}

}  // namespace

std::vector<double> lower_limits(const LinearModel& model) {
  std::vector<double> lower;
  for (const Column& column : model.columns()) lower.push_back(column.lower);
  return lower;
}

std::vector<double> implied_upper_limits(const LinearModel& model) {
  std::vector<double> upper;
  for (const Column& column : model.columns()) upper.push_back(column.upper);
  for (bool found = true; found;) {
    found = false;
    for (std::size_t row = 0; row < model.rows().size(); ++row) {
      found |= propagate(model.terms(row), 1, model.rows()[row].upper, upper);
      found |= propagate(model.terms(row), -1, model.rows()[row].lower, upper);
    }
  }
  return upper;
}

DualBound::DualBound(const LinearModel& model)
    : model_(model), reduced_(model.columns().size()), magnitude_(model.columns().size()) {}

long double DualBound::least_cost(std::span<const double> duals, std::span<const double> lower,
                                  std::span<const double> upper) {
  return lagrangian(true, duals, lower, upper);
}

bool DualBound::proves_infeasible(std::span<const double> multipliers,
                                  std::span<const double> lower, std::span<const double> upper) {
  return lagrangian(false, multipliers, lower, upper) > 0;
}

long double DualBound::lagrangian(bool with_costs, std::span<const double> duals,
                                  std::span<const double> lower, std::span<const double> upper) {
  // No sum has more terms than the model has rows and columns.
  const long double relative_error =
      kDataError + (std::numeric_limits<long double>::epsilon() *
                    static_cast<long double>(model_.rows().size() + model_.columns().size()));
  long double sum = 0;
  long double magnitude = 0;
  const auto add = [&](long double term) {
    sum += term;
    magnitude += std::abs(term);
  };
  if (with_costs) add(model_.offset());
  for (std::size_t column = 0; column < reduced_.size(); ++column) {
    const double cost = with_costs ? model_.columns()[column].cost : 0;
    reduced_[column] = cost;
    magnitude_[column] = std::abs(cost);
  }
  for (std::size_t row = 0; row < duals.size(); ++row) {
    const long double dual = duals[row];
    const double limit = dual > 0 ? model_.rows()[row].lower : model_.rows()[row].upper;
    // A dual of the wrong sign would face an infinite limit, so it counts as zero.
    if (dual == 0 || !std::isfinite(dual * limit)) continue;
    add(dual * limit);
    for (const auto [column, factor] : model_.terms(row)) {
      reduced_[column] -= dual * factor;
      magnitude_[column] += std::abs(duals[row] * factor);
    }
  }
  for (std::size_t column = 0; column < reduced_.size(); ++column) {
    reduced_[column] -= relative_error * magnitude_[column];
    add(reduced_[column] * (reduced_[column] < 0 ? upper[column] : lower[column]));
  }
  return sum - (relative_error * magnitude);
}

}  // namespace fabevo::milp
