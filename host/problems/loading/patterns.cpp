#include "host/problems/loading/patterns.hpp"

#include <algorithm>
#include <numeric>

namespace fabevo::loading {

namespace {

/// A thread poses this many knapsacks at once, since one takes about a microsecond.
constexpr u32 kMachinesPerTask = 32;

/// The volume algorithm ends after this many nodes and cells of knapsacks: a second or two.
constexpr u32 kPricingWork = 100'000'000;

/// The greatest weight of a new subgradient in the running mean.
constexpr double kVolumeWeight = 0.1;

double overtime_cost(const Data& data) {
  if (data.overtime == Overtime::kForbidden) return HUGE_VAL;
  return data.overtime == Overtime::kPenalized ? 2 * data.time_weight : 0;
}

/// Per operation: 1 if its part is selected, less the times that it is done.
std::vector<double> subgradient(const PatternPricing& pricing, std::span<const double> duals) {
  const Data& data = pricing.data();
  std::vector<double> slope(data.operations);
  for (u32 part = 0; part < data.parts; ++part) {
    if (pricing.part_profit(part, duals) <= 0 && !data.is_required(part)) continue;
    for (const u32 operation : operations_of(data, part)) slope[operation] = 1;
  }
  for (u32 machine = 0; machine < data.machines; ++machine) {
    for (const u32 alt : pricing.pattern(machine)) slope[data.operation_of[alt]] -= 1;
  }
  return slope;
}

double dot(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

}  // namespace

void Restriction::leave_out(const Data& data, u32 part) {
  parts[part] = Part::kLeftOut;
  for (const u32 operation : operations_of(data, part)) {
    for (const u32 alt : alternatives_of(data, operation)) is_barred[alt] = true;
  }
}

KnapsackProblem PatternPricing::knapsacks_of(const Data& data) {
  return Knapsack::room_for(
      most_arcs(data),
      std::ranges::max(std::span(data.limits, data.machines), {}, &Resources::slots).slots);
}

PatternPricing::PatternPricing(const Problem& problem, const Tuning& tuning, ThreadPool& pool,
                               SolveKnapsacks solve)
    : data_(problem.kernel_data()),
      tuning_(tuning),
      pool_(pool),
      time_value_(data_.time_weight -
                  (data_.overtime == Overtime::kPooled ? data_.hints.multipliers[0].time : 0)),
      overtime_cost_(overtime_cost(data_)),
      constant_(problem.ideal() - (data_.batch_weight * static_cast<double>(data_.all_batches))),
      rounding_(1e-13 * problem.ideal()),
      solve_(std::move(solve)),
      room_(knapsacks_of(data_).data),
      genomes_(data_.machines, room_.genome_words()),
      results_(data_.machines) {
  for (u32 machine = 0; machine < data_.machines; ++machine) {
    constant_ -= time_value_ * static_cast<double>(data_.limits[machine].time);
    knapsacks_.emplace_back(data_.limits[machine], overtime_cost_);
  }
}

std::vector<double> PatternPricing::first_duals() const {
  std::vector<double> duals(data_.operations, -HUGE_VAL);
  for (u32 alt = 0; alt < data_.alternatives; ++alt) {
    const Alternative& alternative = data_.alternative[alt];
    const Multipliers& multiplier = data_.hints.multipliers[alternative.machine];
    double& dual = duals[data_.operation_of[alt]];
    dual = std::max(
        dual, ((data_.time_weight - multiplier.time) * static_cast<double>(alternative.time)) -
                  (double{multiplier.slot} * alternative.slots));
  }
  // A part that makes a loss can share it among its duals for nothing.
  for (u32 part = 0; part < data_.parts; ++part) {
    const auto operations = operations_of(data_, part);
    const double loss = data_.is_required(part) ? 0 : std::max(-part_profit(part, duals), 0.0);
    for (const u32 operation : operations)
      duals[operation] += loss / static_cast<double>(operations.size());
  }
  return duals;
}

double PatternPricing::part_profit(u32 part, std::span<const double> duals) const {
  double profit = data_.batch_value(part);
  for (const u32 operation : operations_of(data_, part)) profit += duals[operation];
  return profit;
}

double PatternPricing::value(u32 machine, const Pattern& pattern) const {
  i64 time = 0;
  for (const u32 alt : pattern) time += data_.alternative[alt].time;
  const i64 overtime = time - data_.limits[machine].time;
  return (time_value_ * static_cast<double>(time)) -
         (overtime > 0 ? overtime_cost_ * static_cast<double>(overtime) : 0);
}

double PatternPricing::price(std::span<const double> duals, const Restriction& node) {
  pool_.for_each(data_.machines, kMachinesPerTask, [&](u32 machine) {
    std::vector<Knapsack::Item> items;
    items.reserve(room_.max_items);
    for (u32 arc = data_.first_arc[machine]; arc < data_.first_arc[machine + 1]; ++arc) {
      const u32 alt = data_.arcs[arc];
      if (node.is_barred[alt]) continue;
      const Alternative& alternative = data_.alternative[alt];
      items.push_back(
          {alt,
           (time_value_ * static_cast<double>(alternative.time)) - duals[data_.operation_of[alt]],
           alternative.time, alternative.slots});
    }
    knapsacks_[machine].write(items, genomes_.genome(machine));
  });
  solve_(genomes_, {.trials = tuning_.knapsack_nodes});
  double bound = constant_ + rounding_;
  for (u32 part = 0; part < data_.parts; ++part) {
    if (const double profit = part_profit(part, duals); node.selects(part, profit)) bound += profit;
  }
  for (u32 machine = 0; machine < data_.machines; ++machine) {
    const Knapsack::Result& result = results_[machine] =
        knapsacks_[machine].read(room_, genomes_.genome(machine), genomes_.score(machine));
    bound += result.bound;
    work_ += result.work;
  }
  return bound;
}

BestDuals run_volume_algorithm(PatternPricing& pricing, double target, const Tuning& tuning,
                               const StopToken& stop,
                               const std::function<void(u32 step)>& on_step) {
  // The rules for the length of a step are those of Barahona and Anbil (2000).
  constexpr double kGrowth = 1.1;
  constexpr double kShrink = 0.66;
  constexpr u32 kFailuresPerShrink = 20;
  constexpr double kMinLength = 1e-4;
  std::vector<double> duals = pricing.first_duals();
  const Restriction root(pricing.data());
  BestDuals best{duals, pricing.price(duals, root)};
  std::vector<double> direction = subgradient(pricing, duals);
  double length = 0.1;
  u32 failures = 0;
  for (u32 step = 0; step < tuning.volume_steps && length > kMinLength &&
                     pricing.work() < kPricingWork && !stop.requested();
       ++step) {
    const double squares = dot(direction, direction);
    if (squares == 0 || best.bound <= target) break;
    const double factor = length * (best.bound - target) / squares;
    for (std::size_t i = 0; i < duals.size(); ++i)
      duals[i] = best.duals[i] - (factor * direction[i]);
    const double bound = pricing.price(duals, root);
    on_step(step);
    const std::vector<double> slope = subgradient(pricing, duals);
    const double agreement = dot(slope, direction);
    if (best.take_if_better(duals, bound)) {
      if (agreement >= 0) length = std::min(length * kGrowth, 2.0);
      failures = 0;
    } else if (++failures % kFailuresPerShrink == 0) {
      length *= kShrink;
    }
    // The weight that makes the mean shortest, within limits.
    const double spread = dot(slope, slope) - (2 * agreement) + squares;
    const double weight = std::clamp(spread > 0 ? (squares - agreement) / spread : 1,
                                     kVolumeWeight / 10, kVolumeWeight);
    for (std::size_t i = 0; i < duals.size(); ++i)
      direction[i] += weight * (slope[i] - direction[i]);
  }
  return best;
}

}  // namespace fabevo::loading
