// Walks the SubsetIndex with SIMD. Highway includes this once for each instruction set.
#if defined(FABEVO_SUBSET_INDEX_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FABEVO_SUBSET_INDEX_INL
#undef FABEVO_SUBSET_INDEX_INL
#else
#define FABEVO_SUBSET_INDEX_INL
#endif

#include <hwy/highway.h>

#include <array>

#include "kernels/problems/lattice/data.hpp"

HWY_BEFORE_NAMESPACE();
namespace fabevo::lattice::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Columns = hn::CappedTag<u64, kTileWidth / 2>;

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
/// that `view` answers, for the groups in [begin, end).
template <class Visit>
HWY_INLINE void for_each_group(const SubsetIndex& subset_index, u64 view, u32 begin, u32 end,
                               Visit visit) {
  for (u32 start = begin - (begin % kTileWidth); start < end; start += kTileWidth) {
    u32 groups = answered_bits(view, subset_index.group_shared + start) & existing(start, end);
    if (start < begin) groups &= ~existing(start, begin);
    for (; groups != 0; groups &= groups - 1) {
      const u32 first = (start + lowest_bit(groups)) * kTileWidth;
      visit(first, answered_bits(view, subset_index.block_shared + first) &
                       existing(first, subset_index.blocks));
    }
  }
}

}  // namespace fabevo::lattice::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
