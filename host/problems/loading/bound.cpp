#include "host/problems/loading/bound.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/support/inverse_scale.hpp"
#include "kernels/common/team.hpp"

namespace fabevo::loading {
namespace {

/// The steps, by alternatives. The more there are, the smoother the dual: on a large plant, five
/// times the steps lower the bound by 0.004%.
constexpr InverseScale kSubgradientSteps{3'000'000, 300, 1500};

struct TimeAndSlots {
  double time = 0;
  double slots = 0;
};

/// Per alternative: its own slots, and an equal share of each of its tools' slots with the other
/// alternatives that need the mount. No plan's shares come to more than it takes. It is infinite
/// for an alternative that could not run even alone.
std::vector<double> least_slots(const Data& data) {
  const Tooling& tooling = data.tooling;
  std::vector<double> sharers(tooling.mounts);
  for (u32 alt = 0; alt < data.alternatives; ++alt) {
    for (const u32 mount : needs_of(tooling, alt)) ++sharers[mount];
  }
  std::vector<double> least;
  for (u32 alt = 0; alt < data.alternatives; ++alt) {
    const auto [time, machine, own] = data.alternative[alt];
    double share = own;
    i64 alone = own;
    bool fits = data.overtime != Overtime::kForbidden || time <= data.limits[machine].time;
    for (const u32 mount : needs_of(tooling, alt)) {
      share += tooling.mount[mount].slots / sharers[mount];
      alone += tooling.mount[mount].slots;
      fits = fits && tooling.copies[tooling.mount[mount].tool] > 0;
    }
    least.push_back(fits && alone <= data.limits[machine].slots ? share : HUGE_VAL);
  }
  return least;
}

/// Under shared tools the relaxation makes slots seem nearly free, and so time too dear. Its
/// reduced costs then rule no move out, and only order the parts for a repair.
void distrust(SearchHints& hints) {
  constexpr float kShareOfTimeMultiplier = 0.5F;
  constexpr float kLeastSlotMultiplier = 0.3F;  // In typical ones.
  constexpr float kNegligible = 1e-6F;
  for (Multipliers& own : hints.multipliers) {
    own = {kShareOfTimeMultiplier * own.time,
           own.slot + (kLeastSlotMultiplier * hints.typical.slot)};
  }
  for (float& regret : hints.regret) regret *= kNegligible;
  for (float& profit : hints.profit) profit *= kNegligible;
}

class LagrangianDual {
 public:
  explicit LagrangianDual(const Problem& problem)
      : data_(problem.kernel_data()),
        ideal_(problem.ideal()),
        slots_(least_slots(data_)),
        multipliers_(data_.machines),
        used_(data_.machines),
        plan_(data_.genome_words()),
        profit_(data_.parts) {
    for (u32 alt = 0; alt < data_.alternatives; ++alt) {
      typical_.time += static_cast<double>(data_.alternative[alt].time) / data_.alternatives;
      double slots = data_.alternative[alt].slots;
      for (const u32 mount : needs_of(data_.tooling, alt))
        slots += data_.tooling.mount[mount].slots;
      typical_.slots += slots / data_.alternatives;
    }
    step_ = (data_.time_weight * typical_.time) +
            (data_.batch_weight * static_cast<double>(data_.all_batches) / data_.operations);
    typical_ = {step_ / std::max(typical_.time, 1.0), step_ / std::max(typical_.slots, 1.0)};
  }

  /// The subgradient method with momentum, and a step length that falls geometrically.
  Relaxation run(const StopToken& stop) {
    const u32 steps = kSubgradientSteps.at(data_.alternatives);
    // The length falls by about e^7.5 in all.
    const double shrink = 1 - (7.5 / steps);
    std::vector<TimeAndSlots> best = multipliers_;
    std::vector<TimeAndSlots> momentum(data_.machines);
    double bound = HUGE_VAL;
    double length = 0.1;
    for (u32 done = 0; done < steps && (done == 0 || !stop.requested()); ++done, length *= shrink) {
      if (const double value = solve_subproblem(); value < bound) {
        bound = value;
        best = multipliers_;
      }
      adjust(momentum, length);
    }
    multipliers_ = std::move(best);
    solve_subproblem();
    for (u32 part = 0; part < data_.parts; ++part) {
      if (data_.is_required(part)) profit_[part] = required_bonus(data_);
    }
    constexpr double kRounding = 1e-13;
    return {std::min(bound + (kRounding * ideal_), ideal_), hints(), sequenced()};
  }

 private:
  [[nodiscard]] double gain(u32 alt) const {
    const Alternative& alternative = data_.alternative[alt];
    if (slots_[alt] == HUGE_VAL) return -HUGE_VAL;
    const TimeAndSlots& multiplier = multipliers_[alternative.machine];
    return ((data_.time_weight - multiplier.time) * static_cast<double>(alternative.time)) -
           (multiplier.slots * slots_[alt]);
  }

  /// Chooses each part and its alternatives by their Lagrangian profit, and returns the dual value.
  double solve_subproblem() {
    std::ranges::fill(used_, TimeAndSlots{});
    double value = ideal_ - (data_.batch_weight * static_cast<double>(data_.all_batches));
    for (u32 m = 0; m < data_.machines; ++m) {
      value +=
          ((multipliers_[m].time - data_.time_weight) * static_cast<double>(data_.limits[m].time)) +
          (multipliers_[m].slots * static_cast<double>(data_.limits[m].slots));
    }
    for (u32 part = 0; part < data_.parts; ++part) {
      profit_[part] = data_.batch_value(part);
      for (const u32 operation : operations_of(data_, part)) {
        ArgMin best;
        for (const u32 alt : alternatives_of(data_, operation)) best.update(-gain(alt), alt);
        plan_[data_.parts + operation] = best.index - data_.first_alternative[operation];
        profit_[part] -= best.value;
      }
      if (profit_[part] <= 0 && !data_.is_required(part)) continue;
      value += profit_[part];
      for (const u32 operation : operations_of(data_, part)) {
        const u32 alt = data_.route(plan_.data(), operation);
        const Alternative& taken = data_.alternative[alt];
        used_[taken.machine].time += static_cast<double>(taken.time);
        used_[taken.machine].slots += slots_[alt] < HUGE_VAL ? slots_[alt] : taken.slots;
      }
    }
    return value;
  }

  void adjust(std::vector<TimeAndSlots>& momentum, double length) {
    constexpr double kMomentum = 0.7;
    const auto excess = [](double used, double limits) {
      return (used - limits) / std::max({used, limits, 1.0});
    };
    TimeAndSlots pool;  // The time used on all machines, and in `slots` the time that they have.
    for (u32 m = 0; m < data_.machines; ++m)
      pool = {pool.time + used_[m].time, pool.slots + static_cast<double>(data_.limits[m].time)};
    // Overtime that is only penalized costs twice the weight: what it would have earned, and as
    // much again.
    const double dearest =
        data_.overtime == Overtime::kPenalized ? 2 * data_.time_weight : HUGE_VAL;
    for (u32 m = 0; m < data_.machines; ++m) {
      const double time = data_.overtime == Overtime::kPooled
                              ? excess(pool.time, pool.slots)
                              : excess(used_[m].time, static_cast<double>(data_.limits[m].time));
      momentum[m] = {(kMomentum * momentum[m].time) + time,
                     (kMomentum * momentum[m].slots) +
                         excess(used_[m].slots, static_cast<double>(data_.limits[m].slots))};
      multipliers_[m] = {
          std::clamp(multipliers_[m].time + (length * typical_.time * momentum[m].time), 0.0,
                     dearest),
          std::max(multipliers_[m].slots + (length * typical_.slots * momentum[m].slots), 0.0)};
    }
  }

  [[nodiscard]] SearchHints hints() const {
    SearchHints made{
        .multipliers = {},
        .regret = {},
        .profit = {},
        .step = static_cast<float>(step_),
        .typical = {static_cast<float>(typical_.time), static_cast<float>(typical_.slots)}};
    for (const TimeAndSlots& multiplier : multipliers_) {
      made.multipliers.push_back(
          {static_cast<float>(multiplier.time), static_cast<float>(multiplier.slots)});
    }
    for (const double profit : profit_)
      made.profit.push_back(static_cast<float>(std::max(profit, 0.0)));
    for (u32 alt = 0; alt < data_.alternatives; ++alt) {
      const u32 operation = data_.operation_of[alt];
      const double detour = gain(alt) == -HUGE_VAL
                                ? HUGE_VAL
                                : gain(data_.route(plan_.data(), operation)) - gain(alt);
      made.regret.push_back(
          static_cast<float>(detour + std::max(-profit_[data_.part_of[operation]], 0.0)));
    }
    if (data_.tooling.active()) distrust(made);
    return made;
  }

  [[nodiscard]] Genome sequenced() const {
    std::vector<u32> order(data_.parts);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](u32 part) { return profit_[part]; });
    Genome plan = plan_;
    for (u32 place = 0; place < data_.parts; ++place)
      plan[order[place]] = (place << 1) | (profit_[order[place]] > 0 ? 1 : 0);
    return plan;
  }

  Data data_;
  double ideal_;
  std::vector<double> slots_;
  double step_ = 0;
  TimeAndSlots typical_;
  std::vector<TimeAndSlots> multipliers_;
  std::vector<TimeAndSlots> used_;
  Genome plan_;
  std::vector<double> profit_;
};

}  // namespace

Relaxation relax(const Problem& problem, const StopToken& stop) {
  return LagrangianDual(problem).run(stop);
}

}  // namespace fabevo::loading
