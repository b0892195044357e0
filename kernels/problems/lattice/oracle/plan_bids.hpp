// The bids that follow from a plan, and the benefits that follow from those.
#pragma once

#include "kernels/problems/lattice/oracle/sources.hpp"

namespace fabevo::lattice {

/// Which source of each client sets its bid.
enum class BidLevel : std::uint8_t {
  kFirst,   ///< The smallest. A view's benefit is then what adding it saves.
  kSecond,  ///< The second smallest. A chosen view's benefit is then what dropping it costs.
};

/// Sets the weights and bids of one view as a client. Only a chosen view needs refreshing.
FABEVO_HD void post_bid(const OracleArrays& arrays, BidLevel level, u32 view) {
  const Data& data = arrays.data;
  const Sources& sources = arrays.sources;
  const bool first = level == BidLevel::kFirst;
  const Clients& queries = arrays.clients.queries;
  queries.weight[view] = data.weight[view] << data.weight_shift;
  queries.set(view, first ? sources.first_read(data, view) : sources.second_read(data, view));
  if (data.update_weight == 0) return;
  const Clients& updates = arrays.clients.updates;
  const bool chosen = test_bit(sources.plan, view);
  const u64 bid = first ? sources.first[view] : sources.second.bid[view];
  updates.weight[view] = data.update_weight << data.weight_shift;
  updates.set(view, chosen ? bid : 0);
}

template <class Loops>
void post_bids(Loops& loops, const OracleArrays arrays, BidLevel level) {
  loops.for_each(arrays.data.views, [=] FABEVO_LAMBDA(u32 view) { post_bid(arrays, level, view); });
  refresh_ceilings(loops, arrays.data, arrays.clients);
}

/// Adds the listed views to the plan, and keeps bids at BidLevel::kFirst. The list may hold kNone.
template <class Loops>
void add_views(Loops& loops, const OracleArrays arrays, const ViewList added) {
  loops.for_each(added.count, [=] FABEVO_LAMBDA(u32 i) {
    if (added.views[i] != kNone) atomic_flip_bit(arrays.sources.plan, added.views[i]);
  });
  loops.for_each_bidder(arrays.data, arrays.sources.second, added,
                        [=] FABEVO_LAMBDA(u32 view, u32 client) {
                          arrays.sources.offer(client, scaled_rows(arrays.data, view));
                          post_bid(arrays, BidLevel::kFirst, client);
                        });
  loops.for_each(added.count, [=] FABEVO_LAMBDA(u32 i) {
    const u32 view = added.views[i];
    if (view == kNone) return;
    post_bid(arrays, BidLevel::kFirst, view);
    const Clients& updates = arrays.clients.updates;
    if (arrays.data.update_weight != 0)
      atomic_raise(updates.ceiling[view / kTileWidth], updates.bid[view]);
  });
}

/// The benefit of the view at a position of the list that was last given to sum_benefits, less the
/// cost of refreshing it. It is in the fixed point of costs.
FABEVO_HD double net_benefit(const OracleArrays& arrays, u32 view, u32 position) {
  const Data& data = arrays.data;
  const u64 refresh =
      multiply_high(data.update_weight << data.weight_shift, arrays.sources.first[view]);
  return static_cast<double>(arrays.clients.benefit(data, view, position) -
                             static_cast<i64>(refresh));
}

/// A benefit for each unit of a view's space. A view of no space outranks all others.
FABEVO_HD double per_unit_of_space(const Data& data, double benefit, u32 view) {
  constexpr double kAlmostNoSpace = 0x1p-200;
  return benefit / hd::max(static_cast<double>(data.space[view]), kAlmostNoSpace);
}

template <class Loops>
u128 total_cost(Loops& loops, const Data& data, const ClientSets clients) {
  const bool refreshes = data.update_weight != 0;
  return loops.sum(data.views, [=] FABEVO_LAMBDA(u32 view) {
    return clients.queries.cost[view] + (refreshes ? clients.updates.cost[view] : 0);
  });
}

}  // namespace fabevo::lattice
