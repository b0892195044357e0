// The arrays of the benefit oracle, in fixed point.
//
// A *bid* is the most that a client would pay for a source: the rows that it reads, or its Lagrange
// multiplier. Bids are rows shifted to just under 2^63, and weights are shifted to a total just
// under 2^61. A cost is the upper half of their product. That is exact unless the cost of having no
// views needs more than 60 bits, and is then rounded down term by term.
//
// The code in this folder is written against array loops (backends/cpu/array_loops.hpp) with three
// more calls. A client is a *bidder* for a view that answers it with fewer rows than its bid.
//
//     bool sum_bidders(data, clients, list, sums, stop);
//
// adds to sums[i] the BidderSums of the view at position i, and returns false if stopped.
//
//     void for_each_bidder(data, bids, list, visit);
//
// calls `visit(view, client)` for each listed view and each of its other bidders. One thread makes
// all the calls for a client, in the order of the list, and they may lower its bid.
//
//     void list_bidders(data, bids, list, arcs);
//
// stores the other bidders for the view at position i in arcs.of(i), in ascending order. If
// `arcs.items` is null, it only stores their number in arcs.end[i].
//
// The first two pass over a place in the list that holds kNone. So a kernel can shorten a list
// without the host's waiting to learn its length.
#pragma once

#include <cmath>

#include "kernels/common/stop_token.hpp"
#include "kernels/problems/lattice/data.hpp"

namespace fabevo::lattice {

/// A view's rows in the fixed point of bids, but no more than the fact table's.
FABEVO_HD u64 scaled_rows(const Data& data, u32 view) {
  return data.scan_rows[data.rank[view]] << (data.rows_shift - 1);
}

/// The fact table's rows in the fixed point of bids.
FABEVO_HD u64 scaled_base_rows(const Data& data) {
  return data.scan_rows[data.views] << (data.rows_shift - 1);
}

/// The weights times rows in one unit of a fixed-point cost: a power of two.
inline double cost_unit(const Data& data) {
  return std::ldexp(1.0, 65 - static_cast<int>(data.weight_shift + data.rows_shift));
}

/// The length of an array with an element for each query, in whole blocks.
FABEVO_HD u32 padded_views(const Data& data) { return data.subset_index.blocks * kTileWidth; }

/// A bid for each query, padded with zeros.
struct Bids {
  u64* bid;
  u64* ceiling;  ///< Per block, padded as SubsetIndex::block_shared: no bid in it is higher.
};

/// The views as clients of a facility location problem: as queries, or as things to refresh.
struct Clients : Bids {
  u64* weight;
  u64* cost;  ///< Weight times bid.

  FABEVO_HD void set(u32 client, u64 new_bid) const {
    bid[client] = new_bid;
    cost[client] = multiply_high(weight[client], new_bid);
  }
};

/// Sums over the bidders for one view. Its benefit, the sum of weight * (bid - rows), follows with
/// one multiplication in all, and none for each pair.
struct BidderSums {
  u64 cost;
  u64 weight;
};

/// The clients of a lattice. A view's benefit is summed over both sets.
struct ClientSets {
  Clients queries;
  Clients updates;   ///< Null unless updates have a cost.
  BidderSums* sums;  ///< Per position in the list of views that was last given to sum_benefits.

  /// The benefit of the view at a position of that list. It cannot refresh itself.
  [[nodiscard]] FABEVO_HD i64 benefit(const Data& data, u32 view, u32 position) const {
    const u64 own = scaled_rows(data, view);
    auto [cost, weight] = sums[position];
    if (data.update_weight != 0 && updates.bid[view] > own) {
      cost -= updates.cost[view];
      weight -= updates.weight[view];
    }
    return static_cast<i64>(cost - multiply_high(weight, own));
  }
};

/// Views in the back end's memory.
struct ViewList {
  u32* views;
  u32 count;
};

/// A list of numbers for each row of a sparse matrix, back to back.
struct Arcs {
  u64* end;  ///< Per row: where its list ends, and the next begins.
  u32* items;

  [[nodiscard]] FABEVO_HD u64 begin(u32 row) const { return row == 0 ? 0 : end[row - 1]; }
  [[nodiscard]] FABEVO_HD u32* of(u32 row) const { return items + begin(row); }
  [[nodiscard]] FABEVO_HD u32 size(u32 row) const {
    return static_cast<u32>(end[row] - begin(row));
  }
};

template <class Loops>
Bids allocate_bids(Loops& loops, const Data& data) {
  return {loops.template allocate<u64>(padded_views(data)),
          loops.template allocate<u64>(round_up(data.subset_index.blocks, kTileWidth))};
}

template <class Loops>
ClientSets allocate_clients(Loops& loops, const Data& data) {
  const auto one_set = [&] {
    return Clients{allocate_bids(loops, data), loops.template allocate<u64>(padded_views(data)),
                   loops.template allocate<u64>(padded_views(data))};
  };
  return {one_set(), data.update_weight != 0 ? one_set() : Clients{},
          loops.template allocate<BidderSums>(data.views)};
}

/// Sets each ceiling to the highest bid in its block.
template <class Loops>
void refresh_ceilings(Loops& loops, const Data& data, const Bids bids) {
  loops.for_each(data.subset_index.blocks, [=] FABEVO_LAMBDA(u32 block) {
    const u64* bid = bids.bid + (std::size_t{block} * kTileWidth);
    u64 highest = 0;
    for (u32 lane = 0; lane < kTileWidth; ++lane) highest = hd::max(highest, bid[lane]);
    bids.ceiling[block] = highest;
  });
}

template <class Loops>
void refresh_ceilings(Loops& loops, const Data& data, const ClientSets& clients) {
  refresh_ceilings(loops, data, Bids(clients.queries));
  if (data.update_weight != 0) refresh_ceilings(loops, data, Bids(clients.updates));
}

/// Fills the sums from which ClientSets::benefit follows. Returns false if stopped.
template <class Loops>
bool sum_benefits(Loops& loops, const Data& data, const ClientSets& clients, ViewList list,
                  const StopToken& stop) {
  BidderSums* sums = clients.sums;
  loops.for_each(list.count, [=] FABEVO_LAMBDA(u32 i) { sums[i] = {}; });
  return loops.sum_bidders(data, clients.queries, list, sums, stop) &&
         (data.update_weight == 0 || loops.sum_bidders(data, clients.updates, list, sums, stop));
}

}  // namespace fabevo::lattice
