#include "kernels/common/serial_worker.hpp"
#include "kernels/cpu/loading_simd.hpp"
#include "kernels/cpu/threaded_evaluator.hpp"
#include "kernels/loading/problem.hpp"
#include "kernels/loading/search.hpp"

namespace fabevo::loading {
namespace {

class Worker : public SerialWorker<Data, Shop> {
 public:
  explicit Worker(const Problem& problem)
      : SerialWorker(problem), taken_(data().operations + simd::kSlack), left_(data().machines) {
    for (u32 way = 0; way < data().alternatives; ++way)
      need_.push_back({data().alternative[way].time, data().alternative[way].slots});
  }

  void evaluate_range(Population& population, u32 begin, u32 end) {
    for (u32 i = begin; i < end; ++i) {
      population.score(i) = data().score(simd::add_up(
          data(), need_.data(), population.genome(i).data(), taken_.data(), left_.data()));
    }
  }

 private:
  std::vector<u32> taken_;
  std::vector<Room> need_;
  std::vector<Room> left_;
};

}  // namespace

std::unique_ptr<Evaluator> cpu_evaluator(const Problem& problem, ThreadPool& pool) {
  constexpr u32 kWordsPerTask = 1U << 16;
  return std::make_unique<cpu::ThreadedEvaluator<Worker, Problem>>(
      problem, pool, kWordsPerTask / problem.flatten().genome_words());
}

}  // namespace fabevo::loading
