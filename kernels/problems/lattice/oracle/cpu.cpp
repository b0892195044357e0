#include <atomic>

#include "kernels/backends/cpu/array_loops.hpp"
#include "kernels/problems/lattice/oracle/cpu_simd.hpp"
#include "kernels/problems/lattice/oracle/plan_oracle.hpp"

namespace fabevo::lattice {
namespace {

/// The loops of the oracle (clients.hpp) with SIMD and threads.
class SimdLoops : public cpu::ArrayLoops {
 public:
  static constexpr std::string_view kBackend = "cpu";

  explicit SimdLoops(ThreadPool& pool) : ArrayLoops(pool), lists_(pool.size()) {}

  /// Threads share out the views.
  bool sum_bidders(const Data& data, const Clients& clients, ViewList list, BidderSums* sums,
                   const StopToken& stop) {
    constexpr u32 kViewsPerStopCheck = 64;
    // Views with near numbers have many bidders in common, which are then still in the cache.
    order_.clear();
    for (u32 i = 0; i < list.count; ++i) {
      if (list.views[i] != kNone) order_.emplace_back(list.views[i], i);
    }
    if (!std::ranges::is_sorted(order_)) std::ranges::sort(order_);
    std::atomic<bool> stopped = false;
    pool().for_ranges(static_cast<u32>(order_.size()), views_per_task(data),
                      [&](u32 begin, u32 end, u32 /*thread*/) {
                        for (u32 turn = begin; turn < end; ++turn) {
                          if (turn % kViewsPerStopCheck == 0 && stop.requested()) stopped = true;
                          if (stopped) return;
                          const auto [view, i] = order_[turn];
                          const BidderSums part = simd::sum_bidders(data, clients, view);
                          sums[i].cost += part.cost;
                          sums[i].weight += part.weight;
                        }
                      });
    return !stopped;
  }

  /// Threads share out the clients, in slices of whole groups.
  template <class Visit>
  void for_each_bidder(const Data& data, const Bids& bids, ViewList list, const Visit& visit) {
    // The first slices hold the queries that most views answer, so each thread needs several.
    constexpr u32 kSlicesPerThread = 8;
    const u32 groups = data.subset_index.groups;
    const bool shared =
        pool().size() > 1 && u64{list.count} * data.subset_index.blocks > kBlocksPerTask;
    const u32 width =
        std::clamp(shared ? groups / (kSlicesPerThread * pool().size()) : groups, 1U, kTileWidth);
    const u32 slices = divide_up(groups, width);
    pool().for_ranges(slices, shared ? 1 : slices, [&](u32 begin, u32 end, u32 thread) {
      const Visit own = visit;
      std::vector<u32>& bidders = scratch(data, thread);
      for (u32 group = begin * width; group < end * width; group += width) {
        for (const u32 view : std::span(list.views, list.count)) {
          if (view == kNone) continue;
          const u32 count = simd::list_bidders(data, bids, view, group,
                                               std::min(group + width, groups), bidders.data());
          for (u32 i = 0; i < count; ++i) own(view, bidders[i]);
        }
      }
    });
  }

  /// Threads share out the views.
  void list_bidders(const Data& data, const Bids& bids, ViewList list, const Arcs& arcs) {
    pool().for_ranges(list.count, views_per_task(data), [&](u32 begin, u32 end, u32 thread) {
      for (u32 i = begin; i < end; ++i) {
        u32* to = arcs.items != nullptr ? arcs.of(i) : scratch(data, thread).data();
        const u32 count =
            simd::list_bidders(data, bids, list.views[i], 0, data.subset_index.groups, to);
        if (arcs.items == nullptr) arcs.end[i] = count;
      }
    });
  }

 private:
  static u32 views_per_task(const Data& data) {
    return std::max(kBlocksPerTask / data.subset_index.blocks, 1U);
  }

  /// A thread's room for the bidders of one view.
  std::vector<u32>& scratch(const Data& data, u32 thread) {
    lists_[thread].resize(data.views);
    return lists_[thread];
  }

  /// Views times blocks that make a task worth a thread. A view reaches a few blocks in a hundred.
  static constexpr u32 kBlocksPerTask = 1U << 15;

  std::vector<std::pair<u32, u32>> order_;  // Views, with their positions in a list.
  std::vector<std::vector<u32>> lists_;     // Per thread.
};

}  // namespace

std::unique_ptr<BenefitOracle> cpu_oracle(const Problem& problem, ThreadPool& pool,
                                          BackendMeter* meter) {
  return std::make_unique<PlanOracle<SimdLoops>>(problem, pool, meter);
}

}  // namespace fabevo::lattice
