#include <algorithm>
#include <optional>
#include <utility>

#include "kernels/backends/cpu/threaded_evaluator.hpp"
#include "kernels/common/host_annealer.hpp"
#include "kernels/common/host_workspace.hpp"
#include "kernels/common/team.hpp"
#include "kernels/problems/loading/cpu_simd.hpp"
#include "kernels/problems/loading/decode.hpp"
#include "kernels/problems/loading/evaluate.hpp"
#include "kernels/problems/loading/problem.hpp"

namespace fabevo::loading {
namespace {

class Worker {
 public:
  explicit Worker(const Problem& problem)
      : data_(problem.kernel_data()),
        scoring_(data_),
        decoding_(data_),
        annealer_(data_, simd::anneal) {}

  void evaluate_range(Population& population, u32 begin, u32 end) {
    // A vector of plans costs as much as a few of them one by one.
    constexpr u32 kMinForLanes = 3;
    while (end - begin >= kMinForLanes && data32() != nullptr) {
      const u32 count = std::min(end - begin, simd::kPlans);
      simd::score_plans(data_, *data32(), population.genome(begin).data(), count,
                        &population.score(begin));
      begin += count;
    }
    for (; begin < end; ++begin) population.score(begin) = score(population.genome(begin).data());
  }

  Score search(Word* genome, const Random& random, u32 trials, const StopToken& stop) {
    if (trials != 0) {
      return annealer_.improve(genome, random, trials, stop,
                               [this](const Word* plan) { return score(plan); });
    }
    SerialTeam team;
    DecodeTask<SerialTeam>(team, data_, *decoding_, genome).finish();
    return score(genome);
  }

 private:
  /// The copy in 32 bits, or null if none suits the plant. It is made when first needed. A worker
  /// that only searches, or that scores one plan, would spend more on it than on its work.
  simd::Data32* data32() {
    if (std::exchange(may_make_data32_, false) && simd::Data32::suits(data_))
      data32_.emplace(data_);
    return data32_ ? &*data32_ : nullptr;
  }

  Score score(const Word* genome) const {
    SerialTeam team;
    return evaluate(team, data_, *scoring_, genome);
  }

  Data data_;
  HostWorkspace<EvalWorkspace> scoring_;
  HostWorkspace<DecodeWorkspace<>> decoding_;
  HostAnnealer<Data, SearchWorkspace> annealer_;
  std::optional<simd::Data32> data32_;
  bool may_make_data32_ = true;
};

}  // namespace

std::unique_ptr<Evaluator> cpu_evaluator(const Problem& problem, ThreadPool& pool) {
  constexpr u32 kWordsPerTask = 1U << 16;
  return std::make_unique<cpu::ThreadedEvaluator<Worker, Problem>>(
      problem, pool,
      round_up(1 + (kWordsPerTask / problem.kernel_data().genome_words()), simd::kPlans));
}

}  // namespace fabevo::loading
