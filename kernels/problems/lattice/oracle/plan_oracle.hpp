#pragma once

#include <utility>

#include "kernels/problems/lattice/oracle/metered_loops.hpp"
#include "kernels/problems/lattice/oracle/primal_dual.hpp"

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

/// Adds a view to the plan, and keeps bids at BidLevel::kFirst.
template <class Loops>
void add_view(Loops& loops, const OracleArrays arrays, u32 added) {
  loops.for_each(1, [=] FABEVO_LAMBDA(u32 /*only*/) {
    set_bit(arrays.sources.plan, added);
    arrays.list[0] = added;
    post_bid(arrays, BidLevel::kFirst, added);
    if (arrays.data.update_weight == 0) return;
    const Clients& updates = arrays.clients.updates;
    u64& ceiling = updates.ceiling[added / kTileWidth];
    ceiling = hd::max(ceiling, updates.bid[added]);
  });
  loops.for_each_bidder(arrays.data, arrays.sources.second, {arrays.list, 1},
                        [=] FABEVO_LAMBDA(u32 view, u32 client) {
                          arrays.sources.offer(client, scaled_rows(arrays.data, view));
                          post_bid(arrays, BidLevel::kFirst, client);
                        });
}

/// Puts in `values` the benefit of each listed view, less the cost of refreshing it.
template <class Loops>
void store_net_benefits(Loops& loops, const OracleArrays arrays, u32 count) {
  const double unit = cost_unit(arrays.data);
  loops.for_each(count, [=] FABEVO_LAMBDA(u32 i) {
    const Data& data = arrays.data;
    const u32 view = arrays.list[i];
    const u64 refresh =
        multiply_high(data.update_weight << data.weight_shift, arrays.sources.first[view]);
    arrays.values[i] = unit * static_cast<double>(arrays.clients.benefit(data, view, i) -
                                                  static_cast<i64>(refresh));
  });
}

template <class Loops>
u128 total_cost(Loops& loops, const Data& data, const ClientSets clients) {
  const bool refreshes = data.update_weight != 0;
  return loops.sum(data.views, [=] FABEVO_LAMBDA(u32 view) {
    return clients.queries.cost[view] + (refreshes ? clients.updates.cost[view] : 0);
  });
}

/// The BenefitOracle of any back end, given its loops (clients.hpp).
template <class Loops>
class PlanOracle final : public BenefitOracle {
 public:
  template <class Device>
  PlanOracle(const Problem& problem, Device&& device, BackendMeter* meter)
      : problem_(problem), loops_(std::forward<Device>(device), meter) {
    const auto timer = loops_.timer();
    const Data data = problem.kernel_data(loops_.uploader());
    arrays_ = {data, allocate_sources(loops_, data), allocate_clients(loops_, data),
               loops_.template allocate<u32>(data.views),
               loops_.template allocate<double>(data.views)};
    find_sources(loops_, data, arrays_.sources, arrays_.list, StopToken());
  }

  bool load(const Genome& plan, const StopToken& stop) override {
    const auto timer = loops_.timer();
    level_.reset();
    added_ = next_refresh_ = 0;
    loops_.write(arrays_.sources.plan, std::span(plan));
    return find_sources(loops_, arrays_.data, arrays_.sources, arrays_.list, stop);
  }

  void add(u32 view) override {
    const auto timer = loops_.timer();
    use(BidLevel::kFirst);
    add_view(loops_, arrays_, view);
    if (++added_ < next_refresh_) return;
    refresh_ceilings(loops_, arrays_.data, arrays_.clients);
    refresh_ceilings(loops_, arrays_.data, arrays_.sources.second);
    next_refresh_ = added_ + adds_until_refresh(added_);
  }

  double cost() override {
    const auto timer = loops_.timer();
    use(BidLevel::kFirst);
    return cost_unit(arrays_.data) *
           static_cast<double>(total_cost(loops_, arrays_.data, arrays_.clients));
  }

  bool savings_of(std::span<const u32> views, std::span<double> savings,
                  const StopToken& stop) override {
    return net_benefits(BidLevel::kFirst, views, savings, stop);
  }

  bool losses_of(std::span<const u32> views, std::span<double> losses,
                 const StopToken& stop) override {
    return net_benefits(BidLevel::kSecond, views, losses, stop);
  }

  std::unique_ptr<RelaxationSolver> relax(const Genome& plan, const StopToken& stop) override {
    level_.reset();
    return std::make_unique<PrimalDual<MeteredLoops<Loops>>>(loops_, arrays_, problem_, plan, stop);
  }

  [[nodiscard]] std::string_view backend() const override { return Loops::kBackend; }

 private:
  void use(BidLevel level) {
    if (std::exchange(level_, level) != level) post_bids(loops_, arrays_, level);
  }

  bool net_benefits(BidLevel level, std::span<const u32> views, std::span<double> values,
                    const StopToken& stop) {
    const auto timer = loops_.timer();
    use(level);
    const ViewList list{arrays_.list, static_cast<u32>(views.size())};
    loops_.write(list.views, views);
    if (!sum_benefits(loops_, arrays_.data, arrays_.clients, list, stop)) return false;
    store_net_benefits(loops_, arrays_, list.count);
    loops_.read(values, arrays_.values);
    return true;
  }

  const Problem& problem_;
  MeteredLoops<Loops> loops_;
  OracleArrays arrays_{};
  std::optional<BidLevel> level_;  // What the clients' bids now are, if they are the plan's.
  u32 added_ = 0;                  // Views added since the plan was loaded.
  u32 next_refresh_ = 0;
};

}  // namespace fabevo::lattice
