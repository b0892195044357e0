#include "kernels/common/serial_worker.hpp"
#include "kernels/cpu/grouping_simd.hpp"
#include "kernels/cpu/threaded_evaluator.hpp"
#include "kernels/grouping/problem.hpp"
#include "kernels/partition/search.hpp"

namespace fabevo::grouping {
namespace {

class Worker : public SerialWorker<Data, partition::Workspace> {
 public:
  explicit Worker(const Problem& problem)
      : SerialWorker(problem),
        first_(problem.size(), kNone),
        next_(problem.size()),
        labels_(problem.size() + 1) {}

  void evaluate_range(Population& population, u32 begin, u32 end) {
    const simd::Chains chains{first_.data(), next_.data(), labels_.data()};
    for (u32 i = begin; i < end; ++i)
      population.score(i) = simd::sum_groups(data(), population.genome(i).data(), chains);
  }

 private:
  std::vector<u32> first_;
  std::vector<u32> next_;
  std::vector<u32> labels_;
};

}  // namespace

std::unique_ptr<Evaluator> cpu_evaluator(const Problem& problem, ThreadPool& pool) {
  constexpr u32 kCellsPerTask = 1U << 18;
  const u32 grain = kCellsPerTask / problem.size() / problem.flatten().padded_periods;
  return std::make_unique<cpu::ThreadedEvaluator<Worker, Problem>>(problem, pool, grain);
}

}  // namespace fabevo::grouping
