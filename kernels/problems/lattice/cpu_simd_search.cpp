// Walks the SubsetIndex to the queries that one view answers.
#include <array>

#include "kernels/problems/lattice/cpu_simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/problems/lattice/cpu_simd_search.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/problems/lattice/subset_index-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace fabevo::lattice::simd::HWY_NAMESPACE {

u32 list_answered(const Data& data, u32 view, const u32* ranks, u32 least, u32* queries) {
  const hn::CappedTag<std::int32_t, 16> d;
  const auto* signed_ranks = reinterpret_cast<const std::int32_t*>(ranks);
  const auto too_low = hn::Set(d, static_cast<std::int32_t>(least) - 1);
  const u64 columns = data.subset_index.columns[view];
  u32 count = 0;
  for_each_group(
      data.subset_index, columns, 0, data.subset_index.groups,
      [&](u32 first_block, u32 blocks) HWY_ATTR {
        for (; blocks != 0; blocks &= blocks - 1) {
          const u32 first = (first_block + lowest_bit(blocks)) * kTileWidth;
          u32 hits = answered_bits(columns, data.subset_index.columns + first) &
                     existing(first, data.views);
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

}  // namespace fabevo::lattice::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fabevo::lattice::simd {

HWY_EXPORT(list_answered);

u32 list_answered(const Data& data, u32 view, const u32* ranks, u32 least, u32* queries) {
  return HWY_DYNAMIC_DISPATCH(list_answered)(data, view, ranks, least, queries);
}

}  // namespace fabevo::lattice::simd
#endif
