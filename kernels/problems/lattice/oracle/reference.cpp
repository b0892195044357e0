#include "kernels/backends/cpu/array_loops.hpp"
#include "kernels/problems/lattice/oracle/plan_oracle.hpp"

namespace fabevo::lattice {
namespace {

/// The loops of the oracle (clients.hpp) by their definition: every view against every client.
class AllPairsLoops : public cpu::ArrayLoops {
 public:
  static constexpr std::string_view kBackend = "reference";

  using ArrayLoops::ArrayLoops;

  static bool sum_bidders(const Data& data, const Clients& clients, ViewList list, BidderSums* sums,
                          const StopToken& stop) {
    for (u32 i = 0; i < list.count; ++i) {
      if (stop.requested()) return false;
      for (u32 client = 0; client < data.views && list.views[i] != kNone; ++client) {
        if (!is_bidder(data, clients, client, list.views[i])) continue;
        sums[i].cost += clients.cost[client];
        sums[i].weight += clients.weight[client];
      }
    }
    return true;
  }

  template <class Visit>
  static void for_each_bidder(const Data& data, const Bids& bids, ViewList list,
                              const Visit& visit) {
    for (const u32 view : std::span(list.views, list.count)) {
      for (u32 client = 0; client < data.views && view != kNone; ++client) {
        if (client != view && is_bidder(data, bids, client, view)) visit(view, client);
      }
    }
  }

  static void list_bidders(const Data& data, const Bids& bids, ViewList list, const Arcs& arcs) {
    for (u32 i = 0; i < list.count; ++i) {
      u32 count = 0;
      for_each_bidder(data, bids, {list.views + i, 1}, [&](u32 /*view*/, u32 client) {
        if (arcs.items != nullptr) arcs.of(i)[count] = client;
        ++count;
      });
      if (arcs.items == nullptr) arcs.end[i] = count;
    }
  }

 private:
  static bool is_bidder(const Data& data, const Bids& bids, u32 client, u32 view) {
    const u64* columns = data.subset_index.columns;
    return answers(columns[view], columns[client]) && bids.bid[client] > scaled_rows(data, view);
  }
};

}  // namespace

std::unique_ptr<BenefitOracle> reference_oracle(const Problem& problem, ThreadPool& pool,
                                                BackendMeter* meter) {
  return std::make_unique<PlanOracle<AllPairsLoops>>(problem, pool, meter);
}

}  // namespace fabevo::lattice
