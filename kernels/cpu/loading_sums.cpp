#include <algorithm>

#include "kernels/cpu/loading_simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/loading_sums.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace fabevo::loading::simd::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// Lists the alternatives that the plan takes, without a branch on what is selected.
HWY_INLINE std::size_t list_taken(const Data& data, const Word* genome, u32* HWY_RESTRICT taken) {
  const hn::CappedTag<u32, kSlack> d;
  const hn::RebindToSigned<decltype(d)> di;
  std::size_t count = 0;
  u32 operation = 0;
  for (; operation + hn::Lanes(d) <= data.operations; operation += hn::Lanes(d)) {
    const auto part_words =
        hn::GatherIndex(d, genome, hn::BitCast(di, hn::LoadU(d, data.part_of + operation)));
    const auto routes = hn::Add(hn::LoadU(d, data.first_alternative + operation),
                                hn::LoadU(d, genome + data.parts + operation));
    const auto selected = hn::TestBit(part_words, hn::Set(d, 1));
    hn::StoreU(hn::Compress(routes, selected), d, taken + count);
    count += hn::CountTrue(d, selected);
  }
  for (; operation < data.operations; ++operation) {
    taken[count] = data.route(genome, operation);
    count += genome[data.part_of[operation]] & 1U;
  }
  return count;
}

Totals add_up(const Data& given, const Room* need, const Word* genome, u32* taken,
              Room* HWY_RESTRICT left) {
  const Data data = given;  // A copy, which the compiler can see that no store changes.
  std::copy_n(data.room, data.machines, left);
  const std::size_t count = list_taken(data, genome, taken);
  for (std::size_t i = 0; i < count; ++i) {
    Room& room = left[data.alternative[taken[i]].machine];
    room = {room.time - need[taken[i]].time, room.slots - need[taken[i]].slots};
  }
  Totals totals;
  for (u32 part = 0; part < data.parts; ++part)
    totals.batches += data.batch[part] & -i64{genome[part] & 1U};
  for (u32 machine = 0; machine < data.machines; ++machine) totals.count(left[machine]);
  return totals;
}

}  // namespace
}  // namespace fabevo::loading::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fabevo::loading::simd {

HWY_EXPORT(add_up);

Totals add_up(const Data& data, const Room* need, const Word* genome, u32* taken, Room* left) {
  return HWY_DYNAMIC_DISPATCH(add_up)(data, need, genome, taken, left);
}

}  // namespace fabevo::loading::simd
#endif
