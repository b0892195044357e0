#include "host/problems/loading/master.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace fabevo::loading {

namespace {

/// The most rounds of pricing at one node.
constexpr u32 kMaxRounds = 300;

/// How far a dual may move from the best so far, in the COF of a typical operation.
constexpr double kBoxRadius = 0.05;

/// A value in the solution counts as zero within this, as does a reduced cost in typical
/// operations.
constexpr double kZero = 1e-9;

std::vector<milp::Row> rows_of(const Data& data) {
  std::vector<milp::Row> rows(data.operations, {0, 0});
  rows.resize(data.operations + data.machines, {-milp::kInfinity, 1});
  return rows;
}

}  // namespace

Master::Master(PatternPricing& pricing)
    : pricing_(pricing),
      data_(pricing.data()),
      scale_(data_.hints.step > 0 ? data_.hints.step : 1),
      lp_(rows_of(data_)),
      first_part_(2 * data_.operations),
      first_pattern_(first_part_ + data_.parts) {
  for (u32 operation = 0; operation < data_.operations; ++operation) {
    for (const double sign : {1, -1})
      lp_.add_column(0, std::array{milp::MasterLp::Entry{operation, sign}});
  }
  for (u32 part = 0; part < data_.parts; ++part) {
    std::vector<milp::MasterLp::Entry> entries;
    for (const u32 operation : operations_of(data_, part)) entries.push_back({operation, -1});
    lp_.add_column(-data_.batch_value(part) / scale_, entries, 1);
  }
}

bool Master::add(u32 machine, const Pattern& pattern) {
  if (pattern.empty() || !known_.insert(pattern).second) return false;
  std::vector<milp::MasterLp::Entry> entries;
  for (const u32 alt : pattern) {
    // An operation may have two alternatives on one machine.
    if (entries.empty() || entries.back().row != data_.operation_of[alt])
      entries.push_back({data_.operation_of[alt], 0});
    entries.back().factor += 1;
  }
  entries.push_back({data_.operations + machine, 1});
  lp_.add_column(-pricing_.value(machine, pattern) / scale_, entries);
  columns_.push_back({machine, pattern});
  return true;
}

void Master::add_priced() {
  for (u32 machine = 0; machine < data_.machines; ++machine)
    add(machine, pricing_.pattern(machine));
}

void Master::add_plan(const Genome& plan) {
  std::vector<Pattern> patterns(data_.machines);
  for (u32 operation = 0; operation < data_.operations; ++operation) {
    const u32 alt = data_.route(plan.data(), operation);
    if (Data::selected(plan.data(), data_.part_of[operation]))
      patterns[data_.alternative[alt].machine].push_back(alt);
  }
  for (u32 machine = 0; machine < data_.machines; ++machine) add(machine, patterns[machine]);
}

void Master::set_box(std::span<const double> centre, double radius) {
  for (u32 operation = 0; operation < data_.operations; ++operation) {
    lp_.set_cost(2 * operation, radius - (centre[operation] / scale_));
    lp_.set_cost((2 * operation) + 1, radius + (centre[operation] / scale_));
  }
}

bool Master::is_at_box() const {
  return std::ranges::any_of(lp_.values().first(first_part_),
                             [](double slack) { return slack > kZero; });
}

std::vector<double> Master::duals() const {
  std::vector<double> duals;
  for (const double dual : lp_.duals().first(data_.operations)) duals.push_back(-dual * scale_);
  return duals;
}

/// Adds the priced patterns that would raise the last solution, and returns how many.
u32 Master::add_profitable(std::span<const double> duals) {
  u32 added = 0;
  for (u32 machine = 0; machine < data_.machines; ++machine) {
    const Pattern& pattern = pricing_.pattern(machine);
    double profit =
        pricing_.value(machine, pattern) + (lp_.duals()[data_.operations + machine] * scale_);
    for (const u32 alt : pattern) profit -= duals[data_.operation_of[alt]];
    if (profit > kZero * scale_ && add(machine, pattern)) ++added;
  }
  return added;
}

void Master::restrict_to(const Restriction& node) {
  for (u32 part = 0; part < data_.parts; ++part) {
    const Restriction::Part state = node.parts[part];
    lp_.set_limits(first_part_ + part, state == Restriction::Part::kSelected ? 1 : 0,
                   state == Restriction::Part::kLeftOut ? 0 : 1);
  }
  for (u32 i = 0; i < columns_.size(); ++i) {
    const bool is_barred =
        std::ranges::any_of(columns_[i].pattern, [&](u32 alt) { return node.is_barred[alt]; });
    if (std::exchange(columns_[i].is_barred, is_barred) != is_barred)
      lp_.set_limits(first_pattern_ + i, 0, is_barred ? 0 : milp::kInfinity);
  }
}

/// Drops the patterns whose reduced costs are furthest from zero. It must follow a solve.
void Master::shrink() {
  const std::size_t count = pool_size();
  std::vector<double> distances;
  for (const double reduced : lp_.reduced_costs().subspan(first_pattern_))
    distances.push_back(std::abs(reduced));
  std::vector<double> sorted = distances;
  std::ranges::nth_element(sorted, sorted.begin() + static_cast<std::ptrdiff_t>(count));
  std::vector<int> dropped;
  std::vector<Column> kept;
  for (u32 i = 0; i < columns_.size(); ++i) {
    if (distances[i] < sorted[count] || lp_.is_basic(first_pattern_ + i)) {
      kept.push_back(std::move(columns_[i]));
    } else {
      dropped.push_back(static_cast<int>(first_pattern_ + i));
      known_.erase(columns_[i].pattern);
    }
  }
  columns_ = std::move(kept);
  lp_.remove_columns(dropped);
}

bool Master::solve(const Restriction& node, BestDuals& best, double cutoff, const StopToken& stop) {
  constexpr double kGrowth = 4;
  constexpr double kMaxRadius = 1e9;  // The simplex method cannot take far greater costs.
  double radius = kBoxRadius;
  restrict_to(node);
  set_box(best.duals, radius);
  for (u32 round = 0; round < kMaxRounds && !stop.requested(); ++round) {
    if (!lp_.solve(stop)) return false;
    const std::vector<double> now = duals();
    const bool improved = best.take_if_better(now, pricing_.price(now, node));
    if (best.bound <= cutoff) return true;
    const bool at_box = is_at_box();
    const bool is_settled = add_profitable(now) == 0;
    if (is_settled && !at_box) return true;
    if (columns_.size() > 2 * pool_size() && lp_.solve(stop)) shrink();

    if (is_settled) radius = std::min(radius * kGrowth, kMaxRadius);
    if (improved || is_settled) set_box(best.duals, radius);
  }
  return false;
}

std::vector<double> Master::taken() const {
  std::vector<double> shares(data_.alternatives);
  for (u32 i = 0; const double value : lp_.values().subspan(first_pattern_)) {
    for (const u32 alt : columns_[i++].pattern) shares[alt] += value;
  }
  return shares;
}

}  // namespace fabevo::loading
