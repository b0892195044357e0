#include <cub/warp/warp_reduce.cuh>
#include <tuple>

#include "kernels/backends/cuda/array_loops.cuh"
#include "kernels/backends/cuda/teams.cuh"
#include "kernels/problems/lattice/oracle/launch_shapes.hpp"
#include "kernels/problems/lattice/oracle/plan_oracle.hpp"

namespace fabevo::lattice {
namespace {

using cuda::kLoopBlockThreads;
using cuda::kWholeWarp;

constexpr u32 kWarpsPerBlock = kLoopBlockThreads / kWarpSize;
/// Without this launch bound, ptxas spills registers in order to fit one more block.
constexpr u32 kMinResidentBlocks = 4;

__device__ u32 lane() { return threadIdx.x % kWarpSize; }
__device__ u32 grid_warp() { return (blockIdx.x * kWarpsPerBlock) + (threadIdx.x / kWarpSize); }

/// Adds a value from every lane to `total`.
__device__ void add_lanes(u64* total, u64 value) {
  cub::WarpReduce<u64>::TempStorage unused;  // A whole warp reduces by shuffles alone.
  const u64 sum = cub::WarpReduce<u64>(unused).Sum(value);
  if (lane() == 0 && sum != 0) atomicAdd(reinterpret_cast<unsigned long long*>(total), sum);
}

/// Calls `visit(client, is_bidder)` in every lane of a warp, for each block that may hold a bidder
/// for `view` in every `slices`-th group of the SubsetIndex. The lanes test 32 groups at once, then
/// the 32 blocks of a group, and then the 32 clients of a block, with coalesced loads and no branch
/// of their own.
template <class Visit>
__device__ __forceinline__ void walk_bidders(const Data& data, const Bids& bids, u32 view,
                                             u32 slice, u32 slices, Visit visit) {
  const SubsetIndex& index = data.subset_index;
  const u64 columns = index.columns[view];
  const u64 rows = scaled_rows(data, view);
  if (rows == scaled_base_rows(data)) return;
  for (u32 start = slice; start < index.groups; start += slices * kWarpSize) {
    const u32 my_group = start + (lane() * slices);
    const u64 shared = index.group_shared[hd::min(my_group, index.groups - 1)];
    for_each_bit(__ballot_sync(kWholeWarp, my_group < index.groups && answers(columns, shared)), 0,
                 [&](u32 voter) {
                   const u32 first = (start + (voter * slices)) * kTileWidth;
                   const bool reached = answers(columns, index.block_shared[first + lane()]);
                   const bool high = bids.ceiling[first + lane()] > rows;
                   for_each_bit(__ballot_sync(kWholeWarp, reached && high), first, [&](u32 block) {
                     FABEVO_MARK("move");
                     const u32 client = (block * kTileWidth) + lane();
                     const bool answered = answers(columns, index.columns[client]);
                     const bool above = bids.bid[client] > rows;
                     visit(client, answered && above);
                   });
                 });
  }
}

/// The kernel that sums benefits. `slices` warps share each view.
__global__ void __launch_bounds__(kLoopBlockThreads)
    sum_bidders_kernel(const __grid_constant__ Data data, const __grid_constant__ Clients clients,
                       ViewList list, u32 slices, BidderSums* sums) {
  const u32 position = grid_warp() / slices;
  if (position >= list.count || list.views[position] == kNone) return;
  BidderSums mine{};
  walk_bidders(data, clients, list.views[position], grid_warp() % slices, slices,
               [&](u32 client, bool is_bidder) {
                 const u64 mask = is_bidder ? ~u64{0} : 0;
                 mine.cost += clients.cost[client] & mask;
                 mine.weight += clients.weight[client] & mask;
               });
  add_lanes(&sums[position].cost, mine.cost);
  add_lanes(&sums[position].weight, mine.weight);
}

/// A warp lists or counts the bidders for one view, from position `first` of the list on.
__global__ void __launch_bounds__(kLoopBlockThreads)
    list_bidders_kernel(const __grid_constant__ Data data, Bids bids, ViewList part, u32 first,
                        Arcs arcs) {
  if (grid_warp() >= part.count) return;
  const u32 view = part.views[grid_warp()];
  u32* items = arcs.items != nullptr ? arcs.of(first + grid_warp()) : nullptr;
  u32 count = 0;
  walk_bidders(data, bids, view, 0, 1, [&](u32 client, bool is_bidder) {
    const bool is_listed = is_bidder && client != view;
    const u32 votes = __ballot_sync(kWholeWarp, is_listed);
    if (is_listed && items != nullptr) items[count + __popc(votes & ((1U << lane()) - 1))] = client;
    count += __popc(votes);
  });
  if (lane() == 0 && items == nullptr) arcs.end[first + grid_warp()] = count;
}

/// A warp takes one block of clients, so no visit needs an atomic. Its lanes test 32 views at once
/// against the block, and then each visits its own client for the views that pass.
template <class Visit>
__global__ void __launch_bounds__(kLoopBlockThreads, kMinResidentBlocks)
    for_each_bidder_kernel(const __grid_constant__ Data data, Bids bids, ViewList list,
                           const __grid_constant__ Visit visit) {
  const SubsetIndex& index = data.subset_index;
  const u32 block = grid_warp();
  if (block >= index.blocks) return;
  const u32 client = (block * kTileWidth) + lane();
  const u64 shared = index.block_shared[block];
  const u64 ceiling = bids.ceiling[block];
  const u64 client_columns = index.columns[client];
  for (u32 start = 0; start < list.count; start += kWarpSize) {
    const u32 listed = start + lane() < list.count ? list.views[start + lane()] : kNone;
    const u32 my_view = listed != kNone ? listed : 0;
    const u64 my_columns = index.columns[my_view];
    const u64 my_rows = scaled_rows(data, my_view);
    const bool reaches = listed != kNone && answers(my_columns, shared) && ceiling > my_rows;
    for_each_bit(__ballot_sync(kWholeWarp, reaches), 0, [&](u32 voter) {
      const auto from_voter = [&](auto value) {
        return __shfl_sync(kWholeWarp, value, static_cast<int>(voter));
      };
      const u32 view = from_voter(my_view);
      const u64 columns = from_voter(my_columns);
      const u64 rows = from_voter(my_rows);
      if (client != view && answers(columns, client_columns) && bids.bid[client] > rows)
        visit(view, client);
    });
  }
}

/// The loops of the oracle (clients.hpp) on the whole grid.
class GridLoops : public cuda::ArrayLoops {
 public:
  static constexpr std::string_view kBackend = "cuda";

  using ArrayLoops::ArrayLoops;

  bool sum_bidders(const Data& data, const Clients& clients, ViewList list, BidderSums* sums,
                   const StopToken& stop) const {
    return in_launches(data, list, stop, [&](u32 first, ViewList part) {
      const u32 slices = slices_per_view(data, part.count, resident_threads() / kWarpSize);
      launch([&](cudaStream_t queue) {
        sum_bidders_kernel<<<divide_up(part.count * slices, kWarpsPerBlock), kLoopBlockThreads, 0,
                             queue>>>(data, clients, part, slices, sums + first);
      });
    });
  }

  template <class Visit>
  void for_each_bidder(const Data& data, const Bids& bids, ViewList list,
                       const Visit& visit) const {
    std::ignore = in_launches(data, list, StopToken(), [&](u32 /*first*/, ViewList part) {
      launch([&](cudaStream_t queue) {
        for_each_bidder_kernel<<<divide_up(data.subset_index.blocks, kWarpsPerBlock),
                                 kLoopBlockThreads, 0, queue>>>(data, bids, part, visit);
      });
    });
  }

  void list_bidders(const Data& data, const Bids& bids, ViewList list, const Arcs& arcs) const {
    std::ignore = in_launches(data, list, StopToken(), [&](u32 first, ViewList part) {
      launch([&](cudaStream_t queue) {
        list_bidders_kernel<<<divide_up(part.count, kWarpsPerBlock), kLoopBlockThreads, 0, queue>>>(
            data, bids, part, first, arcs);
      });
    });
  }

 private:
  /// Calls `take(first, part)` for the part of a list that each launch takes. Returns false if
  /// stopped.
  template <class Take>
  [[nodiscard]] bool in_launches(const Data& data, ViewList list, const StopToken& stop,
                                 Take take) const {
    const u32 most = views_per_launch(data);
    for (u32 first = 0; first < list.count; first += most) {
      if (first != 0) stream().wait();
      if (stop.requested()) return false;
      take(first, ViewList{list.views + first, hd::min(most, list.count - first)});
    }
    return true;
  }
};

}  // namespace

std::unique_ptr<BenefitOracle> cuda_oracle(const Problem& problem, int device,
                                           BackendMeter* meter) {
  return std::make_unique<PlanOracle<GridLoops>>(problem, device, meter);
}

}  // namespace fabevo::lattice
