// Adding a plan's operations to their machines is a scatter. With the plans transposed, each
// machine can instead go through its own alternatives, and add those taken under a mask.
#include <array>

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
using Lanes = hn::CappedTag<std::int32_t, kPlans>;

HWY_INLINE hn::Vec<Lanes> all(i64 value) {
  return hn::Set(Lanes(), static_cast<std::int32_t>(value));
}

HWY_INLINE hn::Vec<Lanes> genes(const Byte* plans, std::size_t word) {
  return hn::PromoteTo(Lanes(), hn::LoadU(hn::Rebind<Byte, Lanes>(), plans + (word * kPlans)));
}

HWY_INLINE void keep_low_bytes(const Word* HWY_RESTRICT genome, std::size_t words,
                               Byte* HWY_RESTRICT row) {
  const hn::ScalableTag<Word> d;
  const hn::Rebind<Byte, decltype(d)> bytes;
  std::size_t word = 0;
  for (; word + hn::Lanes(d) <= words; word += hn::Lanes(d))
    hn::StoreU(hn::TruncateTo(bytes, hn::LoadU(d, genome + word)), bytes, row + word);
  for (; word < words; ++word) row[word] = static_cast<Byte>(genome[word]);
}

/// A perfect shuffle of the two halves of an array. Four of them transpose sixteen rows.
HWY_INLINE void riffle(const Byte* HWY_RESTRICT from, std::size_t half, Byte* HWY_RESTRICT to) {
  const hn::CappedTag<Byte, 64> d;
  for (std::size_t i = 0; i < half; i += hn::Lanes(d))
    hn::StoreInterleaved2(hn::Load(d, from + i), hn::Load(d, from + half + i), d, to + (2 * i));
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

/// Batches, idle time, overtime and excess slots.
using Sums = std::array<std::array<std::int32_t, kPlans>, 4>;

HWY_INLINE void add_up(const Data& data, const Data32::Arc* arc, const Byte* plans,
                       std::size_t lane, Sums& sums) {
  auto batches = all(0);
  for (u32 part = 0; part < data.parts; ++part) {
    batches = hn::Add(batches, hn::IfThenElseZero(hn::TestBit(genes(plans + lane, part), all(1)),
                                                  all(data.batch[part])));
  }
  auto idle = all(0);
  auto overtime = all(0);
  auto excess = all(0);
  for (u32 m = 0; m < data.machines; ++m) {
    auto time = all(data.limits[m].time);
    auto slots = all(data.limits[m].slots);
    for (const Data32::Arc* end = arc + (data.first_arc[m + 1] - data.first_arc[m]); arc != end;
         ++arc) {
      const auto taken = hn::Eq(genes(plans + lane, data.parts + arc->operation), all(arc->choice));
      time = hn::Sub(time, hn::IfThenElseZero(taken, all(arc->time)));
      slots = hn::Sub(slots, hn::IfThenElseZero(taken, all(arc->slots)));
    }
    idle = hn::Add(idle, hn::Max(time, all(0)));
    overtime = hn::Sub(overtime, hn::Min(time, all(0)));
    excess = hn::Sub(excess, hn::Min(slots, all(0)));
  }
  hn::StoreU(batches, Lanes(), &sums[0][lane]);
  hn::StoreU(idle, Lanes(), &sums[1][lane]);
  hn::StoreU(overtime, Lanes(), &sums[2][lane]);
  hn::StoreU(excess, Lanes(), &sums[3][lane]);
}

void score_plans(const Data& given, Data32& data32, const Word* genomes, u32 count, Score* scores) {
  const Data data = given;  // A copy, which the compiler can see that no store changes.
  Byte* plans = data32.front.data();
  for (std::size_t i = 0; i < count; ++i) {
    keep_low_bytes(genomes + (i * data.genome_words()), data.genome_words(),
                   plans + (i * data32.row_bytes));
  }
  for (int twice = 0; twice < 2; ++twice) {
    riffle(plans, data32.front.size() / 2, data32.back.data());
    riffle(data32.back.data(), data32.front.size() / 2, plans);
  }
  blank_unselected(data, plans);
  Sums sums{};
  for (std::size_t lane = 0; lane < count; lane += hn::Lanes(Lanes()))
    add_up(data, data32.arcs.data(), plans, lane, sums);
  for (u32 i = 0; i < count; ++i)
    scores[i] = data.score({sums[0][i], sums[1][i], sums[2][i], sums[3][i]});
}

}  // namespace
}  // namespace fabevo::loading::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fabevo::loading::simd {

bool Data32::suits(const Data& data) {
  constexpr u32 kBlank = 255;
  i64 total = data.all_batches;
  for (u32 m = 0; m < data.machines; ++m) total += data.limits[m].time + data.limits[m].slots;
  for (u32 alt = 0; alt < data.alternatives; ++alt) {
    if (alt - data.first_alternative[data.operation_of[alt]] >= kBlank) return false;
    total += data.alternative[alt].time + data.alternative[alt].slots;
  }
  return total < i64{1} << 31;
}

Data32::Data32(const Data& data)
    : row_bytes(round_up(data.genome_words(), 8U)), front(row_bytes * kPlans), back(front.size()) {
  for (u32 i = 0; i < data.alternatives; ++i) {
    const u32 alt = data.arcs[i];
    const u32 operation = data.operation_of[alt];
    arcs.push_back({operation, alt - data.first_alternative[operation],
                    static_cast<u32>(data.alternative[alt].time), data.alternative[alt].slots});
  }
}

HWY_EXPORT(score_plans);

void score_plans(const Data& data, Data32& data32, const Word* genomes, u32 count, Score* scores) {
  HWY_DYNAMIC_DISPATCH(score_plans)(data, data32, genomes, count, scores);
}

}  // namespace fabevo::loading::simd
#endif
