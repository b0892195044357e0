#include "kernels/backends/cpu/threaded_evaluator.hpp"
#include "kernels/common/host_annealer.hpp"
#include "kernels/common/host_workspace.hpp"
#include "kernels/common/team.hpp"
#include "kernels/problems/partition/evaluate.hpp"
#include "kernels/problems/similarity/cpu_simd.hpp"

namespace fabevo::similarity {
namespace {

class Worker {
 public:
  explicit Worker(const Batching& problem)
      : data_(problem.kernel_data()), scoring_(data_), annealer_(data_, simd::anneal) {}

  Score search(Word* genome, const Random& random, u32 trials, const StopToken& stop) {
    return annealer_.improve(genome, random, trials, stop,
                             [this](const Word* plan) { return score(plan); });
  }

  Score score(const Word* genome) const {
    SerialTeam team;
    return run_score_task(partition::ScoreTask(team, data_, *scoring_, genome));
  }

 private:
  BatchData data_;
  HostWorkspace<partition::EvalWorkspace> scoring_;
  HostAnnealer<BatchData, partition::SearchWorkspace> annealer_;
};

}  // namespace

std::unique_ptr<Evaluator> cpu_evaluator(const Batching& problem, ThreadPool& pool) {
  constexpr u32 kOrdersPerTask = 1U << 12;
  return std::make_unique<cpu::ThreadedEvaluator<Worker, Batching>>(
      problem, pool, kOrdersPerTask / problem.size());
}

std::unique_ptr<Evaluator> cpu_evaluator(const Pricing& problem, ThreadPool& pool) {
  using PricingWorker = partition::PricingWorker<BatchData, simd::tabu_search>;
  return std::make_unique<cpu::ThreadedEvaluator<PricingWorker, Pricing>>(problem, pool, 1);
}

}  // namespace fabevo::similarity
