#include "kernels/similarity/batching.hpp"

#include "kernels/common/serial_worker.hpp"
#include "kernels/cpu/threaded_evaluator.hpp"
#include "kernels/partition/search.hpp"

namespace fabevo::similarity {

std::unique_ptr<Evaluator> cpu_evaluator(const Batching& problem, ThreadPool& pool) {
  constexpr u32 kOrdersPerTask = 1U << 12;
  using Worker = SerialWorker<BatchData, partition::Workspace>;
  return std::make_unique<cpu::ThreadedEvaluator<Worker, Batching>>(
      problem, pool, kOrdersPerTask / problem.size());
}

}  // namespace fabevo::similarity
