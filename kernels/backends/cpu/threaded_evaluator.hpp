#pragma once

#include <memory>
#include <vector>

#include "kernels/backends/cpu/thread_pool.hpp"
#include "kernels/common/evaluator.hpp"

namespace fabevo::cpu {

/// The `cpu` back end of any problem: it shares a population out among one `Worker` per thread.
///
///     explicit Worker(const Problem&);
///     Score score(const Word* genome);
///     Score search(Word* genome, const Random&, u32 trials, const StopToken&);
///
/// A worker that scores several genomes at once, in SIMD lanes, has this in place of score():
///
///     void evaluate_range(Population&, u32 begin, u32 end);
template <class Worker, class Problem>
class ThreadedEvaluator final : public Evaluator {
 public:
  /// `grain` is how many evaluations are worth a task of their own, and a look at the clock.
  ThreadedEvaluator(const Problem& problem, ThreadPool& pool, u32 grain)
      : problem_(problem), pool_(pool), grain_(hd::max(grain, 1U)), workers_(pool.size()) {}

  void evaluate(Population& population, const StopToken& stop) override {
    pool_.for_ranges(divide_up(population.size(), grain_), 1, [&](u32 from, u32 to, u32 thread) {
      for (u32 task = from; task < to; ++task) {
        const u32 begin = task * grain_;
        const u32 end = hd::min(begin + grain_, population.size());
        if (stop.requested()) {
          for (u32 i = begin; i < end; ++i) population.score(i) = Score::unscored();
        } else {
          evaluate_range(worker(thread), population, begin, end);
        }
      }
    });
  }

  void improve(Population& population, const LocalSearchParams& params,
               const StopToken& stop) override {
    pool_.for_ranges(population.size(), 1, [&](u32 begin, u32 end, u32 thread) {
      for (u32 i = begin; i < end; ++i) {
        const Random random = params.random_for(i);
        Word* genome = population.genome(i).data();
        population.score(i) = stop.requested()
                                  ? Score::unscored()
                                  : worker(thread).search(genome, random, params.trials, stop);
      }
    });
  }

  [[nodiscard]] u32 width(const Workload& workload) override {
    return pool_.size() * (workload.trials ? 1 : grain_);
  }

  [[nodiscard]] std::string_view backend() const override { return "cpu"; }

 private:
  static void evaluate_range(Worker& worker, Population& population, u32 begin, u32 end) {
    if constexpr (requires { worker.evaluate_range(population, begin, end); }) {
      worker.evaluate_range(population, begin, end);
    } else {
      for (u32 i = begin; i < end; ++i)
        population.score(i) = worker.score(population.genome(i).data());
    }
  }

  /// A thread's worker. That thread makes it, so that its memory is near that thread.
  Worker& worker(u32 thread) {
    if (!workers_[thread]) workers_[thread] = std::make_unique<Worker>(problem_);
    return *workers_[thread];
  }

  const Problem& problem_;
  ThreadPool& pool_;
  u32 grain_;
  std::vector<std::unique_ptr<Worker>> workers_;
};

}  // namespace fabevo::cpu
