#include "host/problems/loading/fewest_minutes.hpp"

#include <algorithm>
#include <utility>

namespace fabevo::loading {
namespace {

class Rerouter {
 public:
  Rerouter(const Data& data, Genome& plan)
      : data_(data), plan_(plan), sums_(reference_evaluate(data, plan.data())) {}

  void run() {
    for (bool gained = true; gained;) {
      gained = false;
      for (u32 alt = 0; alt < data_.alternatives; ++alt) gained |= try_taking(alt);
    }
  }

 private:
  /// So many operations of a full machine are tried, to bound the work on a large plant.
  static constexpr u32 kMaxEjections = 256;

  [[nodiscard]] u32 route_of(u32 alt) const {
    return data_.route(plan_.data(), data_.operation_of[alt]);
  }
  [[nodiscard]] bool is_selected(u32 alt) const {
    return Data::selected(plan_.data(), data_.part_of[data_.operation_of[alt]]);
  }
  [[nodiscard]] i64 saving(u32 alt) const {
    return data_.alternative[route_of(alt)].time - data_.alternative[alt].time;
  }

  [[nodiscard]] bool fits(u32 alt) const {
    const u32 machine = data_.alternative[alt].machine;
    return excess_copies_ <= 0 && sums_.used[machine].slots <= data_.limits[machine].slots &&
           sums_.used[machine].time <= data_.limits[machine].time;
  }

  /// Returns the alternative that it replaces.
  u32 take(u32 alt) {
    const u32 old = route_of(alt);
    for (const auto& [own, sign] : {std::pair(old, -1), std::pair(alt, 1)}) {
      const Alternative& each = data_.alternative[own];
      const ToolChange tools = data_.tooling.count(own, sign, sums_.users, sums_.holders);
      sums_.used[each.machine].time += sign * each.time;
      sums_.used[each.machine].slots += (sign * i64{each.slots}) + tools.slots;
      excess_copies_ += tools.excess_copies;
    }
    const u32 operation = data_.operation_of[alt];
    plan_[data_.parts + operation] = alt - data_.first_alternative[operation];
    return old;
  }

  bool try_taking(u32 alt) {
    const i64 saved = is_selected(alt) ? saving(alt) : 0;
    if (saved <= 0) return false;
    const u32 old = take(alt);
    if (fits(alt) || make_room(alt, saved)) return true;
    take(old);
    return false;
  }

  /// Moves another operation off the machine of `alt`, if that costs less time than was `saved`.
  bool make_room(u32 alt, i64 saved) {
    const u32 machine = data_.alternative[alt].machine;
    const u32 end =
        std::min(data_.first_arc[machine + 1], data_.first_arc[machine] + kMaxEjections);
    for (u32 arc = data_.first_arc[machine]; arc < end; ++arc) {
      const u32 other = data_.arcs[arc];
      if (other == alt || !is_selected(other) || route_of(other) != other) continue;
      for (const u32 elsewhere : alternatives_of(data_, data_.operation_of[other])) {
        if (elsewhere == other || saved + saving(elsewhere) <= 0) continue;
        take(elsewhere);
        if (fits(alt) && fits(elsewhere)) return true;
        take(other);
      }
    }
    return false;
  }

  const Data& data_;
  Genome& plan_;
  ReferenceResult sums_;  // Its totals are not kept up.
  i64 excess_copies_ = 0;
};

}  // namespace

Genome reroute_to_faster(const Data& data, Genome plan) {
  Rerouter(data, plan).run();
  return plan;
}

void minimize_minutes(const Problem& problem, std::optional<i64> simplex_iterations,
                      const StopToken& stop, Individual& best) {
  const Data data = problem.kernel_data();
  const Aggregation aggregation = aggregate_identical_parts(data);
  milp::LinearModel model = formulate(problem, aggregation);
  std::vector<milp::Term> throughput;
  for (int part = 0; part < static_cast<int>(data.parts); ++part)
    throughput.push_back({part, -std::exchange(model.column(part).cost, 0)});
  model.add_row(problem.cof(best.score) - (least_gain(problem) / 2), milp::kInfinity, throughput);
  for (u32 alt = 0; alt < data.alternatives; ++alt) {
    model.column(static_cast<int>(data.parts + alt)).cost =
        problem.minutes(data.alternative[alt].time);
  }
  const auto cutoff = [&] {
    return problem.minutes(static_cast<i64>(best.score.secondary)) - (problem.minutes(1) / 2);
  };
  milp::safe_branch_and_bound(model, incumbent_of(data, aggregation, best, cutoff),
                              simplex_iterations, stop);
}

}  // namespace fabevo::loading
