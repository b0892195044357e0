// What tightens the relaxation if updates have a cost.
//
// A view uses another as the source of its queries if it is not chosen, and of its refreshing if it
// is: never both. So the two share that source's fraction, and the source is credited with the
// greater of their gains and not with their sum. Without this, half of a view could be refreshed
// from the very half of its parent that serves the other half of its queries.
//
// A chosen view does read its source if that has fewer rows. But such a view is *redundant*: the
// plan costs no more without it. Some optimal plan has none, so the bound holds. That fails for a
// view that is kept, or that has the same columns as another and so may refresh it. Those do not
// share.
#pragma once

#include "kernels/problems/lattice/oracle/clients.hpp"

namespace fabevo::lattice {

/// The bids of one view as a query and as a thing to refresh.
class BidPair {
 public:
  /// Which of the two a source supplies.
  struct Use {
    bool query;
    bool update;
  };

  FABEVO_HD BidPair(const Data& data, const ClientSets& sets, u32 view)
      : query_bid_(sets.queries.bid[view]),
        query_weight_(sets.queries.weight[view]),
        update_bid_(sets.updates.bid[view]),
        update_weight_(sets.updates.weight[view]),
        shares_(!test_bit(data.kept, view) && !has_twin(data, view)) {}

  [[nodiscard]] FABEVO_HD u64 highest() const { return hd::max(query_bid_, update_bid_); }

  [[nodiscard]] FABEVO_HD Use use_of(u64 rows) const {
    const Use both{query_bid_ > rows, update_bid_ > rows};
    if (!shares_ || !both.query || !both.update) return both;
    const bool query_gains_more = query_gain(rows) >= update_gain(rows);
    return {query_gains_more, !query_gains_more};
  }

  /// The gain that a source is not credited with, rounded down.
  [[nodiscard]] FABEVO_HD u64 lesser_gain(u64 rows) const {
    if (!shares_ || hd::min(query_bid_, update_bid_) <= rows) return 0;
    return hd::min(query_gain(rows), update_gain(rows));
  }

 private:
  /// Views are in order of their columns.
  FABEVO_HD static bool has_twin(const Data& data, u32 view) {
    const u64* columns = data.subset_index.columns;
    return (view > 0 && columns[view - 1] == columns[view]) ||
           (view + 1 < data.views && columns[view + 1] == columns[view]);
  }

  [[nodiscard]] FABEVO_HD u64 query_gain(u64 rows) const {
    return multiply_high(query_weight_, query_bid_ - rows);
  }
  [[nodiscard]] FABEVO_HD u64 update_gain(u64 rows) const {
    return multiply_high(update_weight_, update_bid_ - rows);
  }

  u64 query_bid_;
  u64 query_weight_;
  u64 update_bid_;
  u64 update_weight_;
  bool shares_;
};

/// sum_benefits, with shared sources. `uncredited` has a zero for every view, and is left so.
template <class Loops>
bool sum_shared_benefits(Loops& loops, const Data data, const ClientSets sets, const ViewList list,
                         i64* uncredited, const StopToken& stop) {
  if (!sum_benefits(loops, data, sets, list, stop)) return false;
  if (data.update_weight == 0) return true;
  loops.for_each_bidder(data, Bids(sets.queries), list, [=] FABEVO_LAMBDA(u32 view, u32 client) {
    const u64 gain = BidPair(data, sets, client).lesser_gain(scaled_rows(data, view));
    if (gain != 0) atomic_add_to(uncredited[view], static_cast<i64>(gain));
  });
  loops.for_each(list.count, [=] FABEVO_LAMBDA(u32 position) {
    sets.sums[position].cost -= uncredited[list.views[position]];
    uncredited[list.views[position]] = 0;
  });
  return true;
}

}  // namespace fabevo::lattice
