#include <algorithm>

#include "kernels/backends/reference/serial_evaluator.hpp"
#include "kernels/backends/reference/warp.hpp"
#include "kernels/common/host_annealer.hpp"
#include "kernels/problems/grouping/regrouping.hpp"

// Code for any warp must come last.
#include "kernels/problems/grouping/regrouping-inl.hpp"

namespace fabevo::grouping {
namespace {

template <class Annealer>
class Worker {
  using Data = typename Annealer::Data;

 public:
  explicit Worker(const auto& problem)
      : data_(problem.kernel_data()),
        annealer_(data_, run_chain<Annealer>),
        members_(problem.size()) {}

  Score score(const Word* genome) {
    for (std::vector<u32>& members : members_) members.clear();
    for (u32 product = 0; product < data_.items.count; ++product)
      members_[genome[product]].push_back(product);
    i64 tools = 0;
    i64 sse = 0;
    for (const std::vector<u32>& members : members_) {
      if (members.empty()) continue;
      const partition::GroupCost cost = data_.group_cost(measure(members));
      tools += cost.integer;
      sse += cost.fixed_point;
    }
    Score score = data_.score(tools, sse);
    if (data_.items.rules.active) {
      seen_.resize(data_.items.count);
      score.violation += partition::rule_violation(data_.items, genome, seen_.data());
    }
    if constexpr (std::same_as<Data, RegroupingData>) {
      u32 moves = 0;
      for (u32 product = 0; product < data_.items.count; ++product)
        moves += data_.lines.is_move(product, genome[product]);
      return partition::with_moves(score, moves, genome[data_.items.count]);
    }
    return score;
  }

  void search(Word* genome, const Random& random, u32 trials, const StopToken& stop) {
    annealer_.improve(genome, random, trials, stop,
                      [this](const Word* plan) { return score(plan); });
  }

 private:
  partition::Group measure(const std::vector<u32>& members) {
    partition::Group group;
    group.size = static_cast<u32>(members.size());
    group.families = partition::family_pair(count_families(members, partition::yield_of),
                                            count_families(members, partition::setup_of));
    for (const u32 product : members) group.load += data_.items.load[product];
    for (std::size_t period = 0; period < data_.periods; ++period) {
      i64 deviation = 0;
      for (const std::size_t product : members)
        deviation += data_.deviation[(product * data_.padded_periods) + period];
      group.pairs += deviation * deviation;
    }
    return group;
  }

  u32 count_families(const std::vector<u32>& members, u32 (*family_of)(partition::FamilyPair)) {
    seen_.clear();
    for (const u32 product : members) {
      const u32 family = family_of(data_.items.families[product]);
      if (std::ranges::find(seen_, family) == seen_.end()) seen_.push_back(family);
    }
    return static_cast<u32>(seen_.size());
  }

  Data data_;
  HostAnnealer<Data, SearchWorkspace> annealer_;
  std::vector<std::vector<u32>> members_;
  std::vector<u32> seen_;
};

}  // namespace

std::unique_ptr<Evaluator> reference_evaluator(const Problem& problem) {
  return std::make_unique<reference::SerialEvaluator<Worker<serial_warp::Annealer>>>(problem);
}

std::unique_ptr<Evaluator> reference_evaluator(const Regrouping& problem) {
  return std::make_unique<reference::SerialEvaluator<Worker<serial_warp::RegroupingAnnealer>>>(
      problem);
}

std::unique_ptr<Evaluator> reference_evaluator(const Pricing& problem) {
  using PricingWorker =
      partition::PricingWorker<Data,
                               partition::serial_warp::run_tabu_search<serial_warp::CostModel>>;
  return std::make_unique<reference::SerialEvaluator<PricingWorker>>(problem);
}

}  // namespace fabevo::grouping
