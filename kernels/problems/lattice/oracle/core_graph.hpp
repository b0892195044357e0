// The core as a sparse matrix, which makes a primal-dual step two products with it.
//
// A client's multiplier lies just above a few of the views that answer it, and moves past only a
// few more in one round of steps. So each client gets a *cap*, a few sources above its multiplier,
// which the multiplier may not pass until the next round. An *arc* is a pair of a client and
// another view of the core that answers it with fewer rows than that.
#pragma once

#include <optional>
#include <span>

#include "kernels/problems/lattice/oracle/iterates.hpp"
#include "kernels/problems/lattice/oracle/shared_source.hpp"

namespace fabevo::lattice {

/// What a view of the core offers its clients.
struct Offer {
  u64 rows;      ///< Scaled as bids are.
  i64 fraction;  ///< Iterates::extrapolated.
};

/// The core and its arcs, in the back end's memory. A *position* is an index into `core`.
struct CoreGraph {
  ViewList core;
  Bids caps;
  bool has_arcs;  ///< False if there would be too many. Steps then walk the SubsetIndex.
  Arcs sources;   ///< Per client: positions, the smallest view first.
  Arcs clients;   ///< Per position: views.
  Offer* offers;  ///< Per position.
  u32* by_rank;   ///< The views of the core, the smallest first.
  u32* position;  ///< Per view of the core.
  u32* count;     ///< Per client: scratch.

  /// Calls `visit(offer)` for the other views that answer a client with fewer rows than `bid`.
  template <class Visit>
  FABEVO_HD void for_each_offer(u32 client, u64 bid, Visit visit) const {
    for (u64 arc = sources.begin(client); arc < sources.end[client]; ++arc) {
      const Offer offer = offers[sources.items[arc]];
      if (offer.rows >= bid) break;
      visit(offer);
    }
  }
};

template <class Loops>
CoreGraph allocate_graph(Loops& loops, const Data& data) {
  const auto numbers = [&] { return loops.template allocate<u32>(data.views); };
  const auto arcs = [&] { return Arcs{loops.template allocate<u64>(data.views), nullptr}; };
  return {{numbers(), 0}, allocate_bids(loops, data),
          false,          arcs(),
          arcs(),         loops.template allocate<Offer>(data.views),
          numbers(),      numbers(),
          numbers()};
}

/// Copies a core into the graph, and sets each cap just above the `reach`-th source that is no
/// smaller than the client's multipliers. Returns the number of arcs, or nothing if stopped.
template <class Loops>
std::optional<u64> find_caps(Loops& loops, const Iterates state, const CoreGraph graph,
                             const u32* core, u32 reach, const StopToken& stop) {
  const Data data = state.data;
  loops.for_each(graph.core.count, [=] FABEVO_LAMBDA(u32 position) {
    const u32 view = core[position];
    graph.by_rank[position] = graph.core.views[position] = view;
    graph.position[view] = position;
    graph.offers[position] = {scaled_rows(data, view), state.extrapolated[view]};
  });
  loops.sort(graph.by_rank, graph.core.count,
             [=] FABEVO_LAMBDA(u32 view) { return u64{data.rank[view]}; });
  loops.for_each(data.views, [=] FABEVO_LAMBDA(u32 client) {
    graph.caps.bid[client] = scaled_base_rows(data);
    graph.sources.end[client] = graph.count[client] = 0;
  });
  const u64* query_bids = state.clients.queries.bid;
  const u64* update_bids = data.update_weight != 0 ? state.clients.updates.bid : query_bids;
  const bool finished = lower_bids(
      loops, data, graph.caps, {graph.by_rank, graph.core.count},
      [=] FABEVO_LAMBDA(u32 view, u32 client) {
        const u64 rows = scaled_rows(data, view);
        ++graph.sources.end[client];
        if (rows >= hd::max(query_bids[client], update_bids[client]) &&
            ++graph.count[client] == reach)
          graph.caps.bid[client] = rows + 1;
      },
      stop);
  if (!finished) return std::nullopt;
  loops.scan(
      data.views, [=] FABEVO_LAMBDA(u32 client) { return graph.sources.end[client]; },
      graph.sources.end);
  u64 arcs = 0;
  loops.read(std::span(&arcs, 1), static_cast<const u64*>(graph.sources.end + data.views - 1));
  return arcs;
}

/// Lists the arcs both ways, after find_caps. Their `items` must have room for them.
template <class Loops>
void list_arcs(Loops& loops, const Data data, const CoreGraph graph) {
  loops.for_each(data.views, [=] FABEVO_LAMBDA(u32 client) { graph.count[client] = 0; });
  loops.for_each_bidder(data, graph.caps, {graph.by_rank, graph.core.count},
                        [=] FABEVO_LAMBDA(u32 view, u32 client) {
                          graph.sources.of(client)[graph.count[client]++] = graph.position[view];
                        });
  loops.list_bidders(data, graph.caps, graph.core, {graph.clients.end, nullptr});
  loops.scan(
      graph.core.count, [=] FABEVO_LAMBDA(u32 position) { return graph.clients.end[position]; },
      graph.clients.end);
  loops.list_bidders(data, graph.caps, graph.core, graph.clients);
}

/// sum_shared_benefits for the core, by its arcs. No bid may be above its cap.
template <class Loops>
void sum_over_arcs(Loops& loops, const Data data, const ClientSets sets, const CoreGraph graph) {
  using Warp = typename Loops::Warp;
  loops.for_each_warp(graph.core.count, [=] FABEVO_LAMBDA(Warp warp, u32 position) {
    const u64 rows = graph.offers[position].rows;
    BidderSums mine{};
    const auto add = [&](const Clients& clients, u32 client) {
      const u64 bid = clients.bid[client];
      const u64 weight = bid > rows ? clients.weight[client] : 0;
      mine.cost += multiply_high(weight, bid);
      mine.weight += weight;
    };
    const u32* clients = graph.clients.of(position);
    warp.for_each(graph.clients.size(position), [&](u32 i) {
      add(sets.queries, clients[i]);
      if (data.update_weight == 0) return;
      add(sets.updates, clients[i]);
      mine.cost -= BidPair(data, sets, clients[i]).lesser_gain(rows);
    });
    warp.once([&] {
      add(sets.queries, graph.core.views[position]);
      if (data.update_weight != 0) add(sets.updates, graph.core.views[position]);
    });
    const BidderSums sums{warp.sum(mine.cost), warp.sum(mine.weight)};
    warp.once([&] { sets.sums[position] = sums; });
  });
}

}  // namespace fabevo::lattice
