#pragma once

#include "kernels/common/score.hpp"
#include "kernels/problems/lattice/oracle/plan_bids.hpp"

namespace fabevo::lattice {

/// The arrays of drop_weakest_half, each with room for every view.
struct DropArrays {
  ViewList droppable;
  u32* order;  ///< Positions in `droppable`, the weakest first.
  u64* freed;  ///< The space of the views up to each place in that order.
};

/// Takes from the plan the views that lose least for their space, until half of `excess` is gone.
/// Views that stand in for each other each seem to lose little, so the losses must then be
/// evaluated again. The bids must be at BidLevel::kSecond, and the sources are left out of date.
/// Returns the space that was freed, which is zero if stopped.
template <class Loops>
u128 drop_weakest_half(Loops& loops, const OracleArrays arrays, const DropArrays drop, u128 excess,
                       const StopToken& stop) {
  const u32 count = drop.droppable.count;
  loops.for_each(count, [=] FABEVO_LAMBDA(u32 i) {
    const u32 view = drop.droppable.views[i];
    const bool may_go = test_bit(arrays.sources.plan, view) && arrays.data.space[view] != 0;
    arrays.list[i] = may_go ? view : kNone;
    drop.order[i] = i;
  });
  if (!sum_benefits(loops, arrays.data, arrays.clients, {arrays.list, count}, stop)) return 0;
  loops.sort(drop.order, count, [=] FABEVO_LAMBDA(u32 i) {
    const u32 view = arrays.list[i];
    if (view == kNone) return ~u64{0};
    const double loss = hd::max(net_benefit(arrays, view, i), 0.0);
    return to_ordered(per_unit_of_space(arrays.data, loss, view));
  });
  loops.scan(
      count,
      [=] FABEVO_LAMBDA(u32 place) {
        const u32 view = arrays.list[drop.order[place]];
        return view != kNone ? arrays.data.space[view] : 0;
      },
      drop.freed);
  return loops.sum(count, [=] FABEVO_LAMBDA(u32 place) {
    const u32 view = arrays.list[drop.order[place]];
    if (view == kNone || (place != 0 && 2 * u128{drop.freed[place - 1]} >= excess)) return u64{0};
    atomic_flip_bit(arrays.sources.plan, view);
    return arrays.data.space[view];
  });
}

}  // namespace fabevo::lattice
