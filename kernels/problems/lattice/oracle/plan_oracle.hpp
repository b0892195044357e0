#pragma once

#include <utility>

#include "kernels/problems/lattice/oracle/drop_round.hpp"
#include "kernels/problems/lattice/oracle/greedy_loop.hpp"
#include "kernels/problems/lattice/oracle/metered_loops.hpp"
#include "kernels/problems/lattice/oracle/primal_dual.hpp"

namespace fabevo::lattice {

/// Puts in `values` the net benefit of each listed view.
template <class Loops>
void store_net_benefits(Loops& loops, const OracleArrays arrays, u32 count) {
  const double unit = cost_unit(arrays.data);
  loops.for_each(count, [=] FABEVO_LAMBDA(u32 i) {
    arrays.values[i] = unit * net_benefit(arrays, arrays.list[i], i);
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
    loops_.write(arrays_.sources.plan, std::span(plan));
    return update_sources(stop);
  }

  double cost() override {
    const auto timer = loops_.timer();
    use(BidLevel::kFirst);
    return cost_unit(arrays_.data) *
           static_cast<double>(total_cost(loops_, arrays_.data, arrays_.clients));
  }

  bool savings_of(std::span<const u32> views, std::span<double> savings,
                  const StopToken& stop) override {
    const auto timer = loops_.timer();
    use(BidLevel::kFirst);
    const ViewList list{arrays_.list, static_cast<u32>(views.size())};
    loops_.write(list.views, views);
    if (!sum_benefits(loops_, arrays_.data, arrays_.clients, list, stop)) return false;
    store_net_benefits(loops_, arrays_, list.count);
    loops_.read(savings, arrays_.values);
    return true;
  }

  std::vector<GreedyStep> add_greedily(SavingBounds& bounds, u128 room, const GreedyRules& rules,
                                       const StopToken& stop) override {
    const auto timer = loops_.timer();
    use(BidLevel::kFirst);
    if (!greedy_) greedy_.emplace(loops_, arrays_);
    return greedy_->run(bounds, room, rules, stop);
  }

  std::optional<Genome> drop_weakest(std::span<const u32> views, u128 excess,
                                     const StopToken& stop) override {
    const auto timer = loops_.timer();
    const u32 most = arrays_.data.views;
    if (!drop_) {
      drop_ = DropArrays{{loops_.template allocate<u32>(most), 0},
                         loops_.template allocate<u32>(most),
                         loops_.template allocate<u64>(most)};
    }
    DropArrays drop = *drop_;
    drop.droppable.count = static_cast<u32>(views.size());
    loops_.write(drop.droppable.views, views);
    while (excess != 0) {
      use(BidLevel::kSecond);
      const u128 freed = drop_weakest_half(loops_, arrays_, drop, excess, stop);
      if (freed == 0 || !update_sources(stop)) return std::nullopt;
      excess -= std::min(freed, excess);
    }
    Genome plan(arrays_.data.genome_words());
    loops_.read(std::span(plan), static_cast<const Word*>(arrays_.sources.plan));
    return plan;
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

  bool update_sources(const StopToken& stop) {
    level_.reset();
    return find_sources(loops_, arrays_.data, arrays_.sources, arrays_.list, stop);
  }

  const Problem& problem_;
  MeteredLoops<Loops> loops_;
  OracleArrays arrays_{};
  std::optional<BidLevel> level_;  // What the clients' bids now are, if they are the plan's.
  // These two are made when they are first needed.
  std::optional<GreedyLoop<MeteredLoops<Loops>>> greedy_;
  std::optional<DropArrays> drop_;
};

}  // namespace fabevo::lattice
