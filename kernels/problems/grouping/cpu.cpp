#include "kernels/backends/cpu/threaded_evaluator.hpp"
#include "kernels/common/host_annealer.hpp"
#include "kernels/common/team.hpp"
#include "kernels/problems/grouping/cpu_simd.hpp"

namespace fabevo::grouping {
namespace {

template <class Data>
class Worker {
 public:
  explicit Worker(const auto& problem)
      : data_(problem.kernel_data()),
        annealer_(data_, simd::anneal),
        first_(problem.size(), kNone),
        next_(problem.size()),
        labels_(problem.size() + 1) {}

  Score search(Word* genome, const Random& random, u32 trials, const StopToken& stop) {
    return annealer_.improve(genome, random, trials, stop,
                             [this](const Word* plan) { return score(plan); });
  }

  Score score(const Word* genome) {
    Score score = simd::sum_groups(data_, genome, {first_.data(), next_.data(), labels_.data()});
    if (data_.items.rules.active)
      score.violation += partition::rule_violation(data_.items, genome, next_.data());
    if constexpr (std::same_as<Data, RegroupingData>) {
      SerialTeam team;
      return data_.with_moves(team, score, genome);
    }
    return score;
  }

 private:
  Data data_;
  HostAnnealer<Data, SearchWorkspace> annealer_;
  std::vector<u32> first_;
  std::vector<u32> next_;
  std::vector<u32> labels_;
};

template <class ProblemType>
std::unique_ptr<Evaluator> threaded(const ProblemType& problem, ThreadPool& pool) {
  constexpr u32 kCellsPerTask = 1U << 18;
  auto data = problem.kernel_data();
  return std::make_unique<cpu::ThreadedEvaluator<Worker<decltype(data)>, ProblemType>>(
      problem, pool, kCellsPerTask / problem.size() / data.padded_periods);
}

}  // namespace

std::unique_ptr<Evaluator> cpu_evaluator(const Problem& problem, ThreadPool& pool) {
  return threaded(problem, pool);
}

std::unique_ptr<Evaluator> cpu_evaluator(const Regrouping& problem, ThreadPool& pool) {
  return threaded(problem, pool);
}

std::unique_ptr<Evaluator> cpu_evaluator(const Pricing& problem, ThreadPool& pool) {
  using PricingWorker = partition::PricingWorker<Data, simd::tabu_search>;
  return std::make_unique<cpu::ThreadedEvaluator<PricingWorker, Pricing>>(problem, pool, 1);
}

}  // namespace fabevo::grouping
