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
      : SerialWorker(problem), groups_(problem.size()), labels_(problem.size() + 1) {
    for (u32 i = 0; i < problem.size(); ++i) {
      yield_words_ = greater(yield_words_, ((data().items.families[i] & 0xFFFFU) / 64) + 1);
      setup_words_ = greater(setup_words_, ((data().items.families[i] >> 16) / 64) + 1);
    }
  }

  void evaluate_range(Population& population, u32 begin, u32 end) {
    const u32 family_words = yield_words_ + setup_words_;
    rows_.resize(groups_.size() * data().padded_periods);
    families_.resize(groups_.size() * family_words);
    const simd::Tallies tallies{rows_.data(), groups_.data(), families_.data(),
                                yield_words_, family_words,   labels_.data()};
    for (u32 i = begin; i < end; ++i)
      population.score(i) = simd::sum_groups(data(), population.genome(i).data(), tallies);
  }

 private:
  u32 yield_words_ = 0;
  u32 setup_words_ = 0;
  AlignedVector<std::int32_t> rows_;
  std::vector<partition::Group> groups_;
  std::vector<u64> families_;
  std::vector<u32> labels_;
};

}  // namespace

std::unique_ptr<Evaluator> cpu_evaluator(const Problem& problem, ThreadPool& pool) {
  constexpr u32 kCellsPerTask = 1U << 18;
  const u32 grain = kCellsPerTask / problem.size() / problem.flatten().padded_periods;
  return std::make_unique<cpu::ThreadedEvaluator<Worker, Problem>>(problem, pool, grain);
}

}  // namespace fabevo::grouping
