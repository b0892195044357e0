#include <bit>
#include <utility>

#include "kernels/cpu/grouping_simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/grouping_sums.cpp"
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

HWY_INLINE i64 take_sum_of_squares(std::int32_t* HWY_RESTRICT row, std::size_t width) {
  const Periods d;
  auto sum = hn::Zero(Sums());
  for (std::size_t t = 0; t < width; t += hn::Lanes(d)) {
    const auto values = hn::Load(d, row + t);
    sum = hn::Add(sum, products(values, values));
    hn::Store(hn::Zero(d), d, row + t);
  }
  return hn::GetLane(hn::SumOfLanes(Sums(), sum));
}

HWY_INLINE partition::ByKind take_family_counts(u64* bits, const Tallies& tallies) {
  partition::ByKind counts = 0;
  for (u32 word = 0; word < tallies.family_words; ++word) {
    counts += static_cast<u32>(std::popcount(std::exchange(bits[word], 0)))
              << (word < tallies.yield_words ? 0 : 16);
  }
  return counts;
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

Score sum_groups(const Data& given_data, const Word* genome, const Tallies& given_tallies) {
  // Copies, which the compiler can see that no store below changes.
  const Data data = given_data;
  const Tallies tallies = given_tallies;
  const Periods d;
  const std::size_t width = data.padded_periods;
  u32 count = 0;
  for (u32 product = 0; product < data.items.count; ++product) {
    const std::size_t label = genome[product];
    partition::Group& group = tallies.groups[label];
    tallies.labels[count] = genome[product];
    count += group.size++ == 0 ? 1 : 0;
    group.load += data.items.load[product];
    const u32 yield = data.items.families[product] & 0xFFFFU;
    const u32 setup = data.items.families[product] >> 16;
    u64* bits = tallies.families + (label * tallies.family_words);
    bits[yield / 64] |= u64{1} << (yield % 64);
    bits[tallies.yield_words + (setup / 64)] |= u64{1} << (setup % 64);
    const std::int32_t* own = data.deviation + (product * width);
    std::int32_t* sums = tallies.rows + (label * width);
    for (std::size_t t = 0; t < width; t += hn::Lanes(d)) {
      hn::Store(hn::Add(hn::Load(d, sums + t), hn::Load(d, own + t)), d, sums + t);
    }
  }
  i64 tools = 0;
  i64 sse = 0;
  for (u32 i = 0; i < count; ++i) {
    const std::size_t label = tallies.labels[i];
    partition::Group group = std::exchange(tallies.groups[label], {});
    group.pairs = take_sum_of_squares(tallies.rows + (label * width), width);
    group.families = take_family_counts(tallies.families + (label * tallies.family_words), tallies);
    const partition::Worth worth = data.worth(group);
    tools += worth.whole;
    sse += worth.fine;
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

Score sum_groups(const Data& data, const Word* genome, const Tallies& tallies) {
  return HWY_DYNAMIC_DISPATCH(sum_groups)(data, genome, tallies);
}

}  // namespace fabevo::grouping::simd
#endif
