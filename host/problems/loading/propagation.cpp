#include "host/problems/loading/propagation.hpp"

#include <tuple>

#include "kernels/common/team.hpp"
#include "kernels/problems/loading/propagation/problem.hpp"

namespace fabevo::loading {
namespace {

/// With fewer alternatives or machines, the messages go round short cycles and mislead each other.
constexpr u32 kMinAlternativesForPropagation = 400;
constexpr u32 kMinMachinesForPropagation = 8;

/// So they do if a part has more alternatives than this on average, and so meets most other parts.
constexpr u32 kMaxAlternativesPerPart = 30;

/// The most effort of a run: sixteen times the usual replicas, each with sixteen times the rounds.
constexpr double kMaxEffort = 256;

/// A plan, with what each machine has left.
class LoadedPlan {
 public:
  LoadedPlan(const Data& data, Genome& plan)
      : data_(data), plan_(plan), left_(data.limits, data.limits + data.machines) {
    for (u32 part = 0; part < data.parts; ++part) {
      if (Data::selected(plan.data(), part)) count(part, 1);
    }
  }

  void relieve(u32 machine) {
    while (!has_room(machine, 0, 0)) {
      std::tuple<bool, bool, double, u32> least{true, true, HUGE_VAL, kNone};
      for (u32 arc = data_.first_arc[machine]; arc < data_.first_arc[machine + 1]; ++arc) {
        const u32 alt = data_.arcs[arc];
        const u32 part = data_.coarse.part[arc];
        if (!Data::selected(plan_.data(), part) ||
            data_.route(plan_.data(), data_.operation_of[alt]) != alt)
          continue;
        const Alternative& freed = data_.alternative[alt];
        least = std::min(
            least, {data_.is_required(part), !has_room(machine, -freed.time, -i64{freed.slots}),
                    worth(part), part});
      }
      count(std::get<u32>(least), -1);
      plan_[std::get<u32>(least)] ^= 1U;
    }
  }

  /// Selects a part if each operation in turn finds a machine with room, and without overtime.
  void try_to_add(u32 part) {
    const auto operations = operations_of(data_, part);
    u32 placed = 0;
    for (; placed < operations.size(); ++placed) {
      const u32 operation = operations[placed];
      ArgMin longest;
      for (const u32 alt : alternatives_of(data_, operation)) {
        const auto [time, machine, slots] = data_.alternative[alt];
        if (time <= left_[machine].time && slots <= left_[machine].slots)
          longest.update(-static_cast<double>(time), alt);
      }
      if (!longest.found()) break;
      plan_[data_.parts + operation] = longest.index - data_.first_alternative[operation];
      count_operation(operation, 1);
    }
    if (placed == operations.size()) {
      plan_[part] |= 1U;
      return;
    }
    while (placed > 0) count_operation(operations[--placed], -1);
  }

 private:
  [[nodiscard]] bool has_room(u32 machine, i64 time, i64 slots) const {
    return slots <= left_[machine].slots &&
           (time <= left_[machine].time || data_.overtime != Overtime::kForbidden);
  }

  [[nodiscard]] double worth(u32 part) const {
    i64 time = 0;
    for (const u32 operation : operations_of(data_, part))
      time += data_.alternative[data_.route(plan_.data(), operation)].time;
    return data_.batch_value(part) + (data_.time_weight * static_cast<double>(time));
  }

  void count_operation(u32 operation, i64 sign) {
    const auto [time, machine, slots] = data_.alternative[data_.route(plan_.data(), operation)];
    left_[machine] = {left_[machine].time - (sign * time), left_[machine].slots - (sign * slots)};
  }

  void count(u32 part, i64 sign) {
    for (const u32 operation : operations_of(data_, part)) count_operation(operation, sign);
  }

  const Data& data_;
  Genome& plan_;
  std::vector<Resources> left_;
};

}  // namespace

void repair(const Data& data, Genome& plan) {
  LoadedPlan loaded(data, plan);
  for (u32 machine = 0; machine < data.machines; ++machine) loaded.relieve(machine);
  for (u32 part = 0; part < data.parts; ++part) {
    if (!Data::selected(plan.data(), part)) loaded.try_to_add(part);
  }
}

bool propagation_pays(const Data& data) {
  return data.alternatives >= kMinAlternativesForPropagation &&
         data.machines >= kMinMachinesForPropagation &&
         data.alternatives <= u64{kMaxAlternativesPerPart} * data.parts && Propagation::takes(data);
}

WideMethod belief_propagation(const Problem& problem, const GeneticOptimizer& optimizer) {
  return {"belief propagation", wide_factory_for(std::make_shared<Propagation>(problem)),
          [&](Genome plan) {
            repair(problem.kernel_data(), plan);
            return optimizer.scored(plan);
          },
          kMaxEffort};
}

}  // namespace fabevo::loading
