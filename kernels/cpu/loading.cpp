#include <optional>

#include "kernels/common/serial_worker.hpp"
#include "kernels/cpu/loading_simd.hpp"
#include "kernels/cpu/threaded_evaluator.hpp"
#include "kernels/loading/problem.hpp"
#include "kernels/loading/search.hpp"

namespace fabevo::loading {
namespace {

class Worker : public SerialWorker<Data, Shop> {
 public:
  explicit Worker(const Problem& problem) : SerialWorker(problem) {
    if (simd::Narrow::suits(data())) narrow_.emplace(data());
  }

  void evaluate_range(Population& population, u32 begin, u32 end) {
    // A vector of plans costs as much as a few of them one by one.
    constexpr u32 kFewestForLanes = 3;
    while (narrow_ && end - begin >= kFewestForLanes) {
      const u32 count = lesser(end - begin, simd::kPlans);
      simd::score_plans(data(), *narrow_, population.genome(begin).data(), count,
                        &population.score(begin));
      begin += count;
    }
    SerialWorker::evaluate_range(population, begin, end);
  }

 private:
  std::optional<simd::Narrow> narrow_;
};

}  // namespace

std::unique_ptr<Evaluator> cpu_evaluator(const Problem& problem, ThreadPool& pool) {
  constexpr u32 kWordsPerTask = 1U << 16;
  return std::make_unique<cpu::ThreadedEvaluator<Worker, Problem>>(
      problem, pool,
      round_up(1 + (kWordsPerTask / problem.flatten().genome_words()), simd::kPlans));
}

}  // namespace fabevo::loading
