// Adding a plan's operations to their machines is a scatter. With the plans transposed, each
// machine can instead go through its own alternatives, and add those taken under a mask.
#include <algorithm>
#include <array>
#include <bit>
#include <span>

#include "kernels/problems/loading/cpu_simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/problems/loading/cpu_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace fabevo::loading::simd::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Byte = std::uint8_t;
using PerPlan = std::array<i32, kPlans>;

/// Writes the low byte of each word of each genome to plans[word * kPlans + genome].
HWY_INLINE void transpose(const std::array<const Word*, kPlans>& genomes, std::size_t words,
                          Byte* HWY_RESTRICT plans) {
  static_assert(std::endian::native == std::endian::little && kPlans == 4 * sizeof(Word));
  const hn::ScalableTag<Word> d;
  std::size_t word = 0;
  const auto low_byte = [&](std::size_t plan) HWY_ATTR {
    return hn::And(hn::LoadU(d, genomes[plan] + word), hn::Set(d, 0xFF));
  };
  const auto four_from = [&](std::size_t plan) HWY_ATTR {
    return hn::Or(hn::Or(low_byte(plan), hn::ShiftLeft<8>(low_byte(plan + 1))),
                  hn::Or(hn::ShiftLeft<16>(low_byte(plan + 2)),
                         hn::ShiftLeft<24>(hn::LoadU(d, genomes[plan + 3] + word))));
  };
  for (; word + hn::Lanes(d) <= words; word += hn::Lanes(d)) {
    hn::StoreInterleaved4(four_from(0), four_from(4), four_from(8), four_from(12), d,
                          reinterpret_cast<Word*>(plans + (word * kPlans)));
  }
  for (; word < words; ++word) {
    for (std::size_t plan = 0; plan < kPlans; ++plan)
      plans[(word * kPlans) + plan] = static_cast<Byte>(genomes[plan][word]);
  }
}

/// Gives each operation of a part that is not selected a choice that no alternative has.
HWY_INLINE void blank_unselected(const Data& data, Byte* plans) {
  const hn::CappedTag<Byte, kPlans> d;
  for (std::size_t operation = 0; operation < data.operations; ++operation) {
    for (std::size_t lane = 0; lane < kPlans; lane += hn::Lanes(d)) {
      const auto selected =
          hn::And(hn::Load(d, plans + (std::size_t{data.part_of[operation]} * kPlans) + lane),
                  hn::Set(d, 1));
      Byte* choices = plans + ((data.parts + operation) * kPlans) + lane;
      hn::Store(hn::Or(hn::Load(d, choices), hn::Sub(selected, hn::Set(d, 1))), d, choices);
    }
  }
}

HWY_INLINE PerPlan add_up_batches(const Data& data, const Byte* plans) {
  const hn::CappedTag<i32, kPlans> d;
  const hn::Rebind<Byte, decltype(d)> bytes;
  PerPlan sums{};
  for (std::size_t lane = 0; lane < kPlans; lane += hn::Lanes(d)) {
    auto sum = hn::Zero(d);
    for (std::size_t part = 0; part < data.parts; ++part) {
      const auto genes = hn::PromoteTo(d, hn::LoadU(bytes, plans + (part * kPlans) + lane));
      sum = hn::Add(sum, hn::IfThenElseZero(hn::TestBit(genes, hn::Set(d, 1)),
                                            hn::Set(d, static_cast<i32>(data.batch[part]))));
    }
    hn::StoreU(sum, d, &sums[lane]);
  }
  return sums;
}

using Shorts = hn::CappedTag<std::uint16_t, kPlans>;

/// A value of a Data32::Arc in every lane.
HWY_INLINE hn::Vec<Shorts> broadcast(u32 doubled) {
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(Shorts(), static_cast<std::uint16_t>(doubled));
#else
  return hn::BitCast(Shorts(), hn::Set(hn::Repartition<u32, Shorts>(), doubled));
#endif
}

/// Adds the time and the slots of the arcs that each plan takes.
template <bool kSplitsTimes>
HWY_INLINE void add_up_run(std::span<const Data32::Arc> arcs, const Byte* plans, PerPlan& time,
                           PerPlan& slots) {
  const Shorts d;
  const hn::Rebind<Byte, Shorts> bytes;
  std::array<std::array<std::uint16_t, kPlans>, 3> sums{};
  for (std::size_t lane = 0; lane < kPlans; lane += hn::Lanes(d)) {
    auto slot_sum = hn::Zero(d);
    auto low_sum = hn::Zero(d);
    auto high_sum = hn::Zero(d);
    for (const Data32::Arc& arc : arcs) {
      const auto taken = hn::Eq(hn::PromoteTo(d, hn::LoadU(bytes, plans + arc.gene + lane)),
                                broadcast(arc.choice));
      slot_sum = hn::Add(slot_sum, hn::IfThenElseZero(taken, broadcast(arc.slots)));
      low_sum = hn::Add(low_sum, hn::IfThenElseZero(taken, broadcast(arc.low_time)));
      if constexpr (kSplitsTimes)
        high_sum = hn::Add(high_sum, hn::IfThenElseZero(taken, broadcast(arc.high_time)));
    }
    hn::StoreU(slot_sum, d, &sums[0][lane]);
    hn::StoreU(low_sum, d, &sums[1][lane]);
    hn::StoreU(high_sum, d, &sums[2][lane]);
  }
  for (std::size_t plan = 0; plan < kPlans; ++plan) {
    slots[plan] += sums[0][plan];
    time[plan] += sums[1][plan] + (sums[2][plan] << Data32::kLowTimeBits);
  }
}

void score_plans(const Data& given, Data32& data32, const Word* genomes, u32 count, Score* scores) {
  const Data data = given;  // A copy, which the compiler can see that no store changes.
  Byte* plans = data32.plans.data();
  std::array<const Word*, kPlans> rows{};
  for (std::size_t i = 0; i < kPlans; ++i)
    rows[i] = genomes + (i < count ? i * data.genome_words() : 0);
  transpose(rows, data.genome_words(), plans);
  blank_unselected(data, plans);

  PerPlan idle{};
  PerPlan overtime{};
  PerPlan excess_tooling{};
  PerPlan time{};
  PerPlan slots{};
  const Data32::Arc* arc = data32.arcs.data();
  const Resources* limit = data.limits;
  for (const auto [arcs, ends_machine] : data32.runs) {
    data32.splits_times ? add_up_run<true>({arc, arcs}, plans, time, slots)
                        : add_up_run<false>({arc, arcs}, plans, time, slots);
    arc += arcs;
    if (!ends_machine) continue;
    const auto time_limit = static_cast<i32>(limit->time);
    const auto slot_limit = static_cast<i32>(limit->slots);
    for (std::size_t plan = 0; plan < kPlans; ++plan) {
      idle[plan] += std::max(time_limit - time[plan], 0);
      overtime[plan] += std::max(time[plan] - time_limit, 0);
      excess_tooling[plan] += std::max(slots[plan] - slot_limit, 0);
    }
    time = slots = {};
    ++limit;
  }
  const PerPlan batches = add_up_batches(data, plans);
  for (u32 i = 0; i < count; ++i)
    scores[i] = data.score({batches[i], idle[i], overtime[i], excess_tooling[i]});
}

}  // namespace
}  // namespace fabevo::loading::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fabevo::loading::simd {

namespace {

constexpr u32 kMaxShort = 0xFFFF;

/// Whether some time is so long that whole ones would make short runs.
bool has_long_times(const Data& data) {
  constexpr i64 kLeastArcsPerRun = 8;
  return std::ranges::any_of(
      std::span(data.alternative, data.alternatives),
      [](const Alternative& each) { return each.time > kMaxShort / kLeastArcsPerRun; });
}

}  // namespace

bool Data32::suits(const Data& data) {
  constexpr u32 kBlank = 255;
  if (data.tooling.active()) return false;
  i64 total = data.all_batches + data.all_required;
  for (u32 m = 0; m < data.machines; ++m) total += data.limits[m].time + data.limits[m].slots;
  for (u32 alt = 0; alt < data.alternatives; ++alt) {
    if (alt - data.first_alternative[data.operation_of[alt]] >= kBlank) return false;
    const Alternative& each = data.alternative[alt];
    if ((each.time >> kLowTimeBits) > kMaxShort || each.slots > kMaxShort) return false;
    total += each.time + each.slots;
  }
  return total < i64{1} << 31;
}

Data32::Data32(const Data& data)
    : splits_times(has_long_times(data)), plans(std::size_t{data.genome_words()} * kPlans) {
  const auto doubled = [](u32 value) { return value | (value << 16); };
  for (u32 machine = 0; machine < data.machines; ++machine) {
    runs.emplace_back();
    std::array<u32, 3> sums{};
    for (u32 i = data.first_arc[machine]; i < data.first_arc[machine + 1]; ++i) {
      const u32 alt = data.arcs[i];
      const u32 operation = data.operation_of[alt];
      const auto time = static_cast<u32>(data.alternative[alt].time);
      const u32 high = splits_times ? time >> kLowTimeBits : 0;
      const std::array terms{data.alternative[alt].slots, time - (high << kLowTimeBits), high};
      std::ranges::transform(sums, terms, sums.begin(), std::plus());
      if (std::ranges::max(sums) > kMaxShort) {
        runs.emplace_back();
        sums = terms;
      }
      ++runs.back().arcs;
      arcs.push_back({(data.parts + operation) * kPlans,
                      doubled(alt - data.first_alternative[operation]), doubled(terms[0]),
                      doubled(terms[1]), doubled(terms[2])});
    }
    runs.back().ends_machine = true;
  }
}

HWY_EXPORT(score_plans);

void score_plans(const Data& data, Data32& data32, const Word* genomes, u32 count, Score* scores) {
  HWY_DYNAMIC_DISPATCH(score_plans)(data, data32, genomes, count, scores);
}

}  // namespace fabevo::loading::simd
#endif
