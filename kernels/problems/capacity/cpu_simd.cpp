#include <array>
#include <span>

#include "kernels/problems/capacity/cpu_simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/problems/capacity/cpu_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace fabevo::capacity::simd::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, kLanes>;
using Vector = hn::Vec<Tag>;

HWY_INLINE Vector all(double value) { return hn::Set(Tag(), value); }
HWY_INLINE Vector get(const double* items, u32 i) {
  return hn::Load(Tag(), items + (std::size_t{i} * kLanes));
}
HWY_INLINE void put(double* items, u32 i, Vector value) {
  hn::Store(value, Tag(), items + (std::size_t{i} * kLanes));
}

/// The hours left on the fullest type that an alternative holds.
template <bool kHoldsOthers>
HWY_INLINE Vector room_for(const Data& data, const MachineHours& entry, const double* left) {
  Vector room = get(left, entry.machine);
  const HeldRange held = kHoldsOthers ? data.held_by(entry) : HeldRange{};
  for (u32 i = held.begin; i < held.end; ++i) room = hn::Min(room, get(left, data.held[i]));
  return room;
}

/// Takes the hours of these units from every type that an alternative holds.
template <bool kHoldsOthers>
HWY_INLINE void charge(const Data& data, const MachineHours& entry, Vector units,
                       double* HWY_RESTRICT left) {
  const Vector hours = hn::Mul(units, all(entry.hours));
  put(left, entry.machine, hn::Sub(get(left, entry.machine), hours));
  const HeldRange held = kHoldsOthers ? data.held_by(entry) : HeldRange{};
  for (u32 i = held.begin; i < held.end; ++i)
    put(left, data.held[i], hn::Sub(get(left, data.held[i]), hours));
}

/// A lane's quantities are those of its own plan or, if `kOnePlan`, the same as every other's.
template <bool kOnePlan, bool kHoldsOthers>
HWY_INLINE void route_lanes(const Data& data, const double* quantity, double* HWY_RESTRICT left) {
  for (u32 choice = 0; choice < data.choices; ++choice) {
    Vector units =
        kOnePlan ? all(quantity[data.product_of[choice]]) : get(quantity, data.product_of[choice]);
    const MachineHours* entry = data.alternative + data.first_alternative[choice];
    for (const MachineHours* last = data.alternative + data.first_alternative[choice + 1] - 1;
         entry != last; ++entry) {
      const Vector room = room_for<kHoldsOthers>(data, *entry, left);
      const Vector taken = hn::Min(units, hn::Mul(hn::Max(room, all(0)), all(entry->per_hour)));
      charge<kHoldsOthers>(data, *entry, taken, left);
      units = hn::Sub(units, taken);
    }
    charge<kHoldsOthers>(data, *entry, units, left);
  }
}

template <bool kOnePlan>
HWY_INLINE void route_choices(const Data& data, const double* quantity, double* HWY_RESTRICT left) {
  if (data.holds_others) return route_lanes<kOnePlan, true>(data, quantity, left);
  route_lanes<kOnePlan, false>(data, quantity, left);
}

HWY_INLINE Vector overload(const Data& data, const double* left, double tolerance) {
  Vector shortfall = all(0);
  for (u32 m = 0; m < data.machines; ++m) {
    shortfall =
        hn::Add(shortfall,
                hn::Max(hn::Sub(all(-(tolerance * data.machine[m].hours)), get(left, m)), all(0)));
  }
  return shortfall;
}

HWY_INLINE Vector fitness(const Data& data, const double* quantity, const double* left) {
  Vector sum = all(0);
  for (u32 product = 0; data.wants_fitness && product < data.products; ++product) {
    Vector peak = all(0);
    for (u32 i = data.first_visit[product]; i < data.first_visit[product + 1]; ++i) {
      const Machine& machine = data.machine[data.visit[i]];
      peak = hn::Max(peak, hn::Mul(hn::Sub(all(machine.hours), get(left, data.visit[i])),
                                   all(machine.per_hour)));
    }
    sum = hn::Add(sum, hn::Mul(get(quantity, product), peak));
  }
  return sum;
}

/// Fills `quantity`, takes the single-machine operations' hours from `left`, and returns the
/// output. Lanes past `count` repeat the last plan.
HWY_INLINE Vector load_plan(const Data& data, const Word* genomes, u32 count,
                            double* HWY_RESTRICT quantity, double* HWY_RESTRICT left) {
  const hn::Rebind<std::int32_t, Tag> words;
  std::array<std::int32_t, kLanes> starts{};
  for (u32 lane = 0; lane < kLanes; ++lane)
    starts[lane] = static_cast<std::int32_t>(hd::min(lane, count - 1) * data.products);
  const auto start = hn::LoadU(words, starts.data());
  for (u32 m = 0; m < data.machines; ++m)
    put(left, m, all(data.machine[m].hours - data.machine[m].reserved));
  Vector output = all(0);
  for (u32 product = 0; product < data.products; ++product) {
    const Gene& gene = data.gene[product];
    const Vector level = hn::PromoteTo(
        Tag(),
        hn::GatherIndex(words, reinterpret_cast<const std::int32_t*>(genomes + product), start));
    const Vector units =
        hn::Min(hn::Add(all(gene.least), hn::Mul(all(gene.step), level)), all(gene.most));
    put(quantity, product, units);
    output = hn::Add(output, hn::Mul(all(gene.value), units));
    const MachineHours* end = data.need + data.first_need[product + 1];
    for (const MachineHours* entry = data.need + data.first_need[product]; entry != end; ++entry) {
      put(left, entry->machine,
          hn::Sub(get(left, entry->machine), hn::Mul(units, all(entry->hours))));
    }
  }
  return output;
}

void score_plans(const Data& given, const Word* genomes, u32 count, double* scratch,
                 Score* scores) {
  const Data data = given;  // A copy, which the compiler can see that no store changes.
  const auto lanes = static_cast<u32>(hn::Lanes(Tag()));
  double* left = scratch + (std::size_t{data.products} * kLanes);
  for (u32 first = 0; first < count; first += lanes) {
    alignas(64) std::array<std::array<double, kLanes>, 3> sums{};
    put(sums[0].data(), 0,
        load_plan(data, genomes + (std::size_t{first} * data.products), count - first, scratch,
                  left));
    route_choices<false>(data, scratch, left);
    put(sums[1].data(), 0, overload(data, left, kTolerance));
    put(sums[2].data(), 0, fitness(data, scratch, left));
    for (u32 lane = 0; lane < hd::min(lanes, count - first); ++lane)
      scores[first + lane] = data.score(sums[1][lane], 0, sums[0][lane], sums[2][lane]);
  }
}

u32 count_misses(const Data& given, const double* quantity, const double* slack, double tolerance,
                 double* scratch, u32* at_risk) {
  const Data data = given;
  u32 count = 0;
  for (u32 m = 0; m < data.machines; ++m) {
    at_risk[count] = m;
    count += slack[m] < data.machine[m].safe_slack ? 1 : 0;
  }
  const std::span machines(at_risk, count);
  std::size_t misses = 0;
  for (u32 week = 0; week < data.weeks; week += hn::Lanes(Tag())) {
    for (const u32 m : machines) {
      put(scratch, m,
          hn::Sub(hn::LoadU(Tag(), data.weeks_of(m) + week),
                  all(data.machine[m].hours - slack[m])));
    }
    route_choices<true>(data, quantity, scratch);
    auto missed = hn::FirstN(Tag(), 0);
    for (const u32 m : machines)
      missed = hn::Or(missed, hn::Lt(get(scratch, m), all(-(tolerance * data.machine[m].hours))));
    misses += hn::CountTrue(Tag(), missed);
  }
  return static_cast<u32>(misses);
}

}  // namespace
}  // namespace fabevo::capacity::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fabevo::capacity::simd {

HWY_EXPORT(score_plans);
HWY_EXPORT(count_misses);

void score_plans(const Data& data, const Word* genomes, u32 count, double* scratch, Score* scores) {
  HWY_DYNAMIC_DISPATCH(score_plans)(data, genomes, count, scratch, scores);
}

u32 count_misses(const Data& data, const double* quantity, const double* slack, double tolerance,
                 double* scratch, u32* at_risk) {
  return HWY_DYNAMIC_DISPATCH(count_misses)(data, quantity, slack, tolerance, scratch, at_risk);
}

}  // namespace fabevo::capacity::simd
#endif
