#pragma once

#include "kernels/problems/partition/wide/method.hpp"
#include "kernels/problems/similarity/problem.hpp"

namespace fabevo::similarity {

using SharedAnnealing = partition::SharedAnnealing<Batching>;

/// The problem's data as it is, since no cost is rounded up.
template <class Uploader>
BatchData cautious_data(const Batching& problem, Uploader&& upload) {
  return problem.kernel_data(upload);
}

std::unique_ptr<WideSearch> reference_search(const SharedAnnealing& method, const WideRun& run,
                                             ThreadPool& pool);
std::unique_ptr<WideSearch> cpu_search(const SharedAnnealing& method, const WideRun& run,
                                       ThreadPool& pool);
std::unique_ptr<WideSearch> cuda_search(const SharedAnnealing& method, const WideRun& run,
                                        int device);

}  // namespace fabevo::similarity
