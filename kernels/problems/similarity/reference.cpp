#include "kernels/problems/similarity/problem.hpp"

#include "kernels/backends/reference/serial_evaluator.hpp"
#include "kernels/backends/reference/warp.hpp"
#include "kernels/common/host_annealer.hpp"

// Code for any warp must come last.
#include "kernels/problems/similarity/local_search-inl.hpp"

namespace fabevo::similarity {
namespace {

class Worker {
 public:
  explicit Worker(const Batching& problem)
      : data_(problem.kernel_data()), annealer_(data_, run_chain<serial_warp::Annealer>) {}

  Score score(const Word* genome) {
    const partition::Items& items = data_.items;
    sizes_.assign(items.count, 0);
    i64 total = 0;
    u32 batches = 0;
    u32 excess = 0;
    for (u32 a = 0; a < items.count; ++a) {
      const u32 size = ++sizes_[genome[a]];
      if (size == 1 && ++batches > items.max_groups) ++excess;
      if (size > items.max_size) ++excess;
      for (u32 b = 0; b < a; ++b) total += genome[a] == genome[b] ? items.pair_of(a, b) : 0;
    }
    return {excess, static_cast<u64>(BatchData::kCeiling - total), 0};
  }

  void search(Word* genome, const Random& random, u32 trials, const StopToken& stop) {
    annealer_.improve(genome, random, trials, stop,
                      [this](const Word* plan) { return score(plan); });
  }

 private:
  BatchData data_;
  HostAnnealer<BatchData, partition::SearchWorkspace> annealer_;
  std::vector<u32> sizes_;
};

}  // namespace

std::unique_ptr<Evaluator> reference_evaluator(const Batching& problem) {
  return std::make_unique<reference::SerialEvaluator<Worker>>(problem);
}

std::unique_ptr<Evaluator> reference_evaluator(const Pricing& problem) {
  using PricingWorker =
      partition::PricingWorker<BatchData,
                               partition::serial_warp::run_tabu_search<serial_warp::CostModel>>;
  return std::make_unique<reference::SerialEvaluator<PricingWorker>>(problem);
}

}  // namespace fabevo::similarity
