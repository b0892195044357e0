// Walks the SubsetIndex to the queries that one view answers.
#include <array>

#include "kernels/problems/lattice/cpu_simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/problems/lattice/cpu_simd_search.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace fabevo::lattice::simd::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// A benefit is summed in this many partial sums, however wide a vector is.
constexpr std::size_t kPartialSums = 8;

using Columns = hn::CappedTag<u64, kPartialSums>;
using Reals = hn::Rebind<double, Columns>;
using Ranks = hn::CappedTag<std::int32_t, 16>;

/// Gathers `test(i)`, a mask of the lanes from i on, into one bit for each of kTileWidth lanes.
template <class Tag, class Test>
HWY_INLINE u32 collect_bits(Tag d, Test test) {
  u32 bits = 0;
  for (std::size_t i = 0; i < kTileWidth; i += hn::Lanes(d)) {
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(d, test(i), bytes.data());
    bits |= (u32{bytes[0]} | (u32{bytes[1]} << 8)) << i;
  }
  return bits;
}

HWY_INLINE hn::Mask<Columns> answered(u64 view, const u64* queries) {
  const Columns d;
  return hn::Eq(hn::And(hn::Set(d, ~view), hn::Load(d, queries)), hn::Zero(d));
}

HWY_INLINE u32 answered_bits(u64 view, const u64* queries) {
  return collect_bits(Columns(),
                      [&](std::size_t i) HWY_ATTR { return answered(view, queries + i); });
}

/// Bits for those of the kTileWidth entries from `first` on that are below `count`.
HWY_INLINE u32 existing(u32 first, u32 count) {
  return count - first >= kTileWidth ? ~u32{0} : (u32{1} << (count - first)) - 1;
}

/// Calls `visit(first, blocks)` with a bit for each block from `first` on that may hold a query
/// that `view` answers.
template <class Visit>
HWY_INLINE void for_each_group(const SubsetIndex& subset_index, u64 view, Visit visit) {
  for (u32 start = 0; start < subset_index.groups; start += kTileWidth) {
    u32 groups = answered_bits(view, subset_index.group_shared + start) &
                 existing(start, subset_index.groups);
    for (; groups != 0; groups &= groups - 1) {
      const u32 first = (start + lowest_bit(groups)) * kTileWidth;
      visit(first, answered_bits(view, subset_index.block_shared + first) &
                       existing(first, subset_index.blocks));
    }
  }
}

/// Calls `visit(first query)` for each block that may hold such a query with a price above `rows`.
template <class Visit>
HWY_INLINE void for_each_dearer_block(const SubsetIndex& subset_index, const QueryCostsView& prices,
                                      u64 view, double rows, Visit visit) {
  const Reals d;
  for_each_group(subset_index, view, [&](u32 first, u32 blocks) HWY_ATTR {
    blocks &= collect_bits(d, [&](std::size_t i) HWY_ATTR {
      return hn::Gt(hn::Load(d, prices.block_ceiling + first + i), hn::Set(d, rows));
    });
    for (; blocks != 0; blocks &= blocks - 1) {
      visit(std::size_t{first + lowest_bit(blocks)} * kTileWidth);
    }
  });
}

}  // namespace

u32 list_answered(const Data& data, u32 view, const u32* ranks, u32 least, u32* queries) {
  const Ranks d;
  const auto* signed_ranks = reinterpret_cast<const std::int32_t*>(ranks);
  const auto too_low = hn::Set(d, static_cast<std::int32_t>(least) - 1);
  const u64 columns = data.subset_index.columns[view];
  u32 count = 0;
  for_each_group(data.subset_index, columns, [&](u32 first_block, u32 blocks) HWY_ATTR {
    for (; blocks != 0; blocks &= blocks - 1) {
      const u32 first = (first_block + lowest_bit(blocks)) * kTileWidth;
      u32 hits =
          answered_bits(columns, data.subset_index.columns + first) & existing(first, data.views);
      hits &= collect_bits(d, [&](std::size_t i) HWY_ATTR {
        return hn::Gt(hn::LoadU(d, signed_ranks + first + i), too_low);
      });
      if (view - first < kTileWidth) hits &= ~(u32{1} << (view - first));
#if HWY_TARGET <= HWY_AVX3
      for (u32 i = 0; i < kTileWidth; i += 16) {
        const std::array<std::uint8_t, 8> bytes{static_cast<std::uint8_t>(hits >> i),
                                                static_cast<std::uint8_t>(hits >> (i + 8))};
        const auto numbers = hn::Add(hn::Iota(d, 0), hn::Set(d, static_cast<int>(first + i)));
        const auto mask = hn::LoadMaskBits(d, bytes.data());
        hn::StoreU(hn::Compress(numbers, mask), d,
                   reinterpret_cast<std::int32_t*>(queries + count));
        count += static_cast<u32>(hn::CountTrue(d, mask));
      }
#else
      for (; hits != 0; hits &= hits - 1) queries[count++] = first + lowest_bit(hits);
#endif
    }
  });
  return count;
}

double benefit(const SubsetIndex& subset_index, const QueryCostsView& prices, u64 columns,
               double rows) {
  const Reals d;
  alignas(64) std::array<double, kPartialSums> partial{};
  for_each_dearer_block(subset_index, prices, columns, rows, [&](std::size_t first) HWY_ATTR {
    for (std::size_t lane = 0; lane < kPartialSums; lane += hn::Lanes(d)) {
      auto sum = hn::Zero(d);
      for (std::size_t i = first + lane; i < first + kTileWidth; i += kPartialSums) {
        const auto margin = hn::Sub(hn::Load(d, prices.price + i), hn::Set(d, rows));
        const auto term = hn::Mul(hn::Max(margin, hn::Zero(d)), hn::Load(d, prices.weight + i));
        const auto counts = hn::RebindMask(d, answered(columns, subset_index.columns + i));
        sum = hn::Add(sum, hn::IfThenElseZero(counts, term));
      }
      hn::Store(hn::Add(sum, hn::Load(d, &partial[lane])), d, &partial[lane]);
    }
  });
  double total = 0;
  for (const double part : partial) total += part;
  return total;
}

void tally(const SubsetIndex& subset_index, const QueryCostsView& prices, u64 columns, double rows,
           double amount, double* tallies) {
  const Reals d;
  for_each_dearer_block(subset_index, prices, columns, rows, [&](std::size_t first) HWY_ATTR {
    for (std::size_t i = first; i < first + kTileWidth; i += hn::Lanes(d)) {
      const auto counts = hn::And(hn::RebindMask(d, answered(columns, subset_index.columns + i)),
                                  hn::Gt(hn::Load(d, prices.price + i), hn::Set(d, rows)));
      const auto increase = hn::IfThenElseZero(counts, hn::Set(d, amount));
      hn::StoreU(hn::Add(hn::LoadU(d, tallies + i), increase), d, tallies + i);
    }
  });
}

}  // namespace fabevo::lattice::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fabevo::lattice::simd {

HWY_EXPORT(list_answered);
HWY_EXPORT(benefit);
HWY_EXPORT(tally);

u32 list_answered(const Data& data, u32 view, const u32* ranks, u32 least, u32* queries) {
  return HWY_DYNAMIC_DISPATCH(list_answered)(data, view, ranks, least, queries);
}

double benefit(const SubsetIndex& subset_index, const QueryCostsView& prices, u64 columns,
               double rows) {
  return HWY_DYNAMIC_DISPATCH(benefit)(subset_index, prices, columns, rows);
}

void tally(const SubsetIndex& subset_index, const QueryCostsView& prices, u64 columns, double rows,
           double amount, double* tallies) {
  HWY_DYNAMIC_DISPATCH(tally)(subset_index, prices, columns, rows, amount, tallies);
}

}  // namespace fabevo::lattice::simd
#endif
