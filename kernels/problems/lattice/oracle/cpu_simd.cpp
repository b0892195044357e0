#include "kernels/problems/lattice/oracle/cpu_simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/problems/lattice/oracle/cpu_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/problems/lattice/subset_index-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace fabevo::lattice::simd::HWY_NAMESPACE {
namespace {

/// Bids are under 2^63, and so can be compared as signed numbers, which is all that AVX2 has.
HWY_INLINE hn::Mask<Columns> above(const u64* bids, u64 rows) {
  const hn::RebindToSigned<Columns> d;
  return hn::RebindMask(Columns(), hn::Gt(hn::BitCast(d, hn::Load(Columns(), bids)),
                                          hn::Set(d, static_cast<i64>(rows))));
}

/// Calls `visit(first, bidders)` for each block that may hold a bidder for `view`.
/// `bidders(i)` is the mask of such clients from i on.
template <class Visit>
HWY_INLINE void for_each_bidder_block(const Data& data, const Bids& bids, u32 view, u32 begin,
                                      u32 end, Visit visit) {
  const u64* all_columns = data.subset_index.columns;
  const u64* all_bids = bids.bid;
  const u64 columns = all_columns[view];
  const u64 rows = scaled_rows(data, view);
  if (rows == scaled_base_rows(data)) return;
  const auto bidders = [=](std::size_t i) HWY_ATTR {
    return hn::And(answered(columns, all_columns + i), above(all_bids + i, rows));
  };
  for_each_group(data.subset_index, columns, begin, end, [&](u32 first, u32 blocks) HWY_ATTR {
    blocks &= collect_bits(
        Columns(), [&](std::size_t i) HWY_ATTR { return above(bids.ceiling + first + i, rows); });
    for (; blocks != 0; blocks &= blocks - 1)
      visit((first + lowest_bit(blocks)) * kTileWidth, bidders);
  });
}

}  // namespace

FABEVO_FLAT BidderSums sum_bidders(const Data& data, const Clients& clients, u32 view) {
  const Columns d;
  const u64* costs = clients.cost;
  const u64* weights = clients.weight;
  auto cost = hn::Zero(d);
  auto weight = hn::Zero(d);
  for_each_bidder_block(
      data, clients, view, 0, data.subset_index.groups,
      [&](std::size_t first, const auto& bidders) HWY_ATTR {
        for (std::size_t lane = 0; lane < kTileWidth; lane += hn::Lanes(d)) {
          const auto counts = bidders(first + lane);
          cost = hn::Add(cost, hn::IfThenElseZero(counts, hn::Load(d, costs + first + lane)));
          weight = hn::Add(weight, hn::IfThenElseZero(counts, hn::Load(d, weights + first + lane)));
        }
      });
  return {hn::GetLane(hn::SumOfLanes(d, cost)), hn::GetLane(hn::SumOfLanes(d, weight))};
}

FABEVO_FLAT u32 list_bidders(const Data& data, const Bids& bids, u32 view, u32 begin, u32 end,
                             u32* list) {
  u32 count = 0;
  for_each_bidder_block(data, bids, view, begin, end, [&](u32 first, const auto& bidders) HWY_ATTR {
    u32 hits =
        collect_bits(Columns(), [&](std::size_t lane) HWY_ATTR { return bidders(first + lane); });
    if (view - first < kTileWidth) hits &= ~(u32{1} << (view - first));
    for (; hits != 0; hits &= hits - 1) list[count++] = first + lowest_bit(hits);
  });
  return count;
}

}  // namespace fabevo::lattice::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fabevo::lattice::simd {

HWY_EXPORT(sum_bidders);
HWY_EXPORT(list_bidders);

BidderSums sum_bidders(const Data& data, const Clients& clients, u32 view) {
  return HWY_DYNAMIC_DISPATCH(sum_bidders)(data, clients, view);
}

u32 list_bidders(const Data& data, const Bids& bids, u32 view, u32 begin, u32 end, u32* list) {
  return HWY_DYNAMIC_DISPATCH(list_bidders)(data, bids, view, begin, end, list);
}

}  // namespace fabevo::lattice::simd
#endif
