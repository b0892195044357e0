#include <bit>
#include <utility>

#include "kernels/problems/grouping/cpu_simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/problems/grouping/cpu_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace fabevo::grouping::simd::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Periods = hn::CappedTag<std::int32_t, kPeriodBlock>;

#if HWY_TARGET == HWY_SCALAR
using Sums = hn::CappedTag<i64, 1>;
#else
using Sums = hn::Repartition<i64, Periods>;
#endif

HWY_INLINE hn::Vec<Sums> products(hn::Vec<Periods> a, hn::Vec<Periods> b) {
#if HWY_TARGET == HWY_SCALAR
  return hn::MulEven(a, b);
#else
  const auto odd = [](hn::Vec<Periods> v) HWY_ATTR {
    return hn::BitCast(Periods(), hn::ShiftRight<32>(hn::BitCast(hn::RebindToUnsigned<Sums>(), v)));
  };
  return hn::Add(hn::MulEven(a, b), hn::MulEven(odd(a), odd(b)));
#endif
}

/// For kVectors of the periods, the squares of a group's deviations. The sums stay in registers.
template <int kVectors>
HWY_INLINE hn::Vec<Sums> squares(const std::int32_t* periods, std::size_t width, u32 member,
                                 const u32* next) {
  const Periods d;
  auto a = hn::Zero(d);
  auto b = a;
  auto c = a;
  auto e = a;
  auto f = a;
  for (; member != kNone; member = next[member]) {
    const std::int32_t* own = periods + (member * width);
    a = hn::Add(a, hn::Load(d, own));
    if constexpr (kVectors > 1) b = hn::Add(b, hn::Load(d, own + hn::Lanes(d)));
    if constexpr (kVectors > 2) {
      c = hn::Add(c, hn::Load(d, own + (2 * hn::Lanes(d))));
      e = hn::Add(e, hn::Load(d, own + (3 * hn::Lanes(d))));
      f = hn::Add(f, hn::Load(d, own + (4 * hn::Lanes(d))));
    }
  }
  return hn::Add(
      hn::Add(hn::Add(products(a, a), products(b, b)), hn::Add(products(c, c), products(e, e))),
      products(f, f));
}

HWY_INLINE i64 sum_of_squares(const Data& data, u32 first, const u32* next) {
  const std::size_t lanes = hn::Lanes(Periods());
  const std::size_t width = data.padded_periods;
  auto sum = hn::Zero(Sums());
  std::size_t t = 0;
  for (; t + (5 * lanes) <= width; t += 5 * lanes)
    sum = hn::Add(sum, squares<5>(data.deviation + t, width, first, next));
  for (; t + (2 * lanes) <= width; t += 2 * lanes)
    sum = hn::Add(sum, squares<2>(data.deviation + t, width, first, next));
  if (t < width) sum = hn::Add(sum, squares<1>(data.deviation + t, width, first, next));
  return hn::GetLane(hn::SumOfLanes(Sums(), sum));
}

/// Of the families numbered from `least`, how many of the next 64 of each kind a group has.
HWY_NOINLINE partition::FamilyPair count_families(const partition::Items& items, u32 member,
                                                  const u32* next, u32 least) {
  u64 yields = 0;
  u64 setups = 0;
  for (; member != kNone; member = next[member]) {
    const u32 yield = partition::yield_of(items.families[member]) - least;
    const u32 setup = partition::setup_of(items.families[member]) - least;
    yields |= static_cast<u64>(yield < 64) << (yield % 64);
    setups |= static_cast<u64>(setup < 64) << (setup % 64);
  }
  return partition::family_pair(std::popcount(yields), std::popcount(setups));
}

/// A group's size, load and families. One pass is enough unless a family's number is 64 or more.
HWY_INLINE partition::Group measure(const partition::Items& items, u32 first, const u32* next) {
  partition::Group group;
  u64 yields = 0;
  u64 setups = 0;
  u32 any = 0;
  for (u32 member = first; member != kNone; member = next[member]) {
    const u32 families = items.families[member];
    ++group.size;
    group.load += items.load[member];
    any |= families;
    yields |= u64{1} << (families % 64);
    setups |= u64{1} << (partition::setup_of(families) % 64);
  }
  const u32 greatest = partition::yield_of(any) | partition::setup_of(any);
  if (greatest < 64)
    group.families = partition::family_pair(std::popcount(yields), std::popcount(setups));
  for (u32 least = 0; greatest >= 64 && least <= greatest; least += 64)
    group.families += count_families(items, first, next, least);
  return group;
}

}  // namespace

void dot_products(const std::int32_t* row, const std::int32_t* rows, u32 count, u32 width,
                  i64* results) {
  const Periods d;
  for (u32 i = 0; i < count; ++i, rows += width) {
    auto sum = hn::Zero(Sums());
    for (std::size_t t = 0; t < width; t += hn::Lanes(d)) {
      sum = hn::Add(sum, products(hn::Load(d, row + t), hn::Load(d, rows + t)));
    }
    results[i] = hn::GetLane(hn::SumOfLanes(Sums(), sum));
  }
}

Score sum_groups(const Data& given_data, const Word* genome, const Chains& given_chains) {
  // Copies, which the compiler can see that no store below changes.
  const Data data = given_data;
  const Chains chains = given_chains;
  u32 count = 0;
  for (u32 product = 0; product < data.items.count; ++product) {
    const u32 label = genome[product];
    const u32 other = chains.next[product] = std::exchange(chains.first[label], product);
    chains.labels[count] = label;
    count += other == kNone ? 1 : 0;
  }
  i64 tools = 0;
  i64 sse = 0;
  for (u32 i = 0; i < count; ++i) {
    const u32 first = std::exchange(chains.first[chains.labels[i]], kNone);
    partition::Group group = measure(data.items, first, chains.next);
    group.pairs = sum_of_squares(data, first, chains.next);
    const partition::GroupCost cost = data.group_cost(group);
    tools += cost.integer;
    sse += cost.fixed_point;
  }
  return data.score(tools, sse);
}

}  // namespace fabevo::grouping::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fabevo::grouping::simd {

HWY_EXPORT(dot_products);
HWY_EXPORT(sum_groups);

void dot_products(const std::int32_t* row, const std::int32_t* rows, u32 count, u32 width,
                  i64* products) {
  HWY_DYNAMIC_DISPATCH(dot_products)(row, rows, count, width, products);
}

Score sum_groups(const Data& data, const Word* genome, const Chains& chains) {
  return HWY_DYNAMIC_DISPATCH(sum_groups)(data, genome, chains);
}

}  // namespace fabevo::grouping::simd
#endif
