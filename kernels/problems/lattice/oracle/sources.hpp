#pragma once

#include "kernels/problems/lattice/oracle/clients.hpp"

namespace fabevo::lattice {

/// A plan, with the scaled rows of each view's two smallest chosen sources other than itself. The
/// fact table stands in for any that is missing.
struct Sources {
  Word* plan;
  u64* first;
  Bids second;

  /// Takes note of a chosen view that answers `client` at less than its second bid.
  FABEVO_HD void offer(u32 client, u64 rows) const {
    second.bid[client] = hd::max(first[client], rows);
    first[client] = hd::min(first[client], rows);
  }

  /// What a view's queries read. They may read the view itself.
  [[nodiscard]] FABEVO_HD u64 first_read(const Data& data, u32 view) const {
    return test_bit(plan, view) ? hd::min(first[view], scaled_rows(data, view)) : first[view];
  }

  /// What they would read without that source.
  [[nodiscard]] FABEVO_HD u64 second_read(const Data& data, u32 view) const {
    if (!test_bit(plan, view)) return second.bid[view];
    return hd::min(second.bid[view], hd::max(first[view], scaled_rows(data, view)));
  }
};

template <class Loops>
Sources allocate_sources(Loops& loops, const Data& data) {
  return {loops.template allocate<Word>(data.genome_words()),
          loops.template allocate<u64>(data.views), allocate_bids(loops, data)};
}

/// for_each_bidder with a `visit` that lowers bids, over a list with the smallest views first. It
/// refreshes the ceilings as it goes, which soon rule out most blocks. Returns false if stopped.
template <class Loops, class Visit>
bool lower_bids(Loops& loops, const Data& data, const Bids& bids, ViewList list, const Visit& visit,
                const StopToken& stop) {
  // A stale ceiling is still an upper bound, and bids fall ever more slowly.
  constexpr u32 kLeastPart = 64;
  constexpr u32 kGrowthDivisor = 4;
  refresh_ceilings(loops, data, bids);
  for (u32 done = 0; done < list.count;) {
    if (stop.requested()) return false;
    const u32 count = hd::min(hd::max(kLeastPart, done / kGrowthDivisor), list.count - done);
    loops.for_each_bidder(data, bids, {list.views + done, count}, visit);
    refresh_ceilings(loops, data, bids);
    done += count;
  }
  return true;
}

/// Finds the sources under `sources.plan`. `scratch` has room for every view. Returns false if
/// stopped.
template <class Loops>
bool find_sources(Loops& loops, const Data data, const Sources sources, u32* scratch,
                  const StopToken& stop) {
  loops.for_each(data.views, [=] FABEVO_LAMBDA(u32 view) {
    sources.first[view] = sources.second.bid[view] = scaled_base_rows(data);
  });
  const u32 members = loops.select(
      data.views,
      [=] FABEVO_LAMBDA(u32 rank) {
        const u32 view = data.view_at[rank];
        return test_bit(sources.plan, view) ? view : kNone;
      },
      scratch);
  return lower_bids(
      loops, data, sources.second, {scratch, members},
      [=] FABEVO_LAMBDA(u32 view, u32 client) { sources.offer(client, scaled_rows(data, view)); },
      stop);
}

/// What a BenefitOracle and its RelaxationSolver share.
struct OracleArrays {
  Data data;
  Sources sources;
  ClientSets clients;
  u32* list;       ///< Scratch, with room for every view.
  double* values;  ///< Scratch, with a value for every view.
};

}  // namespace fabevo::lattice
