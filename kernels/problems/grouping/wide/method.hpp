#pragma once

#include "kernels/problems/grouping/problem.hpp"
#include "kernels/problems/partition/wide/method.hpp"

namespace fabevo::grouping {

using SharedAnnealing = partition::SharedAnnealing<Problem>;
using PriceAndDive = partition::PriceAndDive<Problem>;

/// The problem's data, by which a need within rounding error of a whole number takes a tool more.
template <class Uploader>
Data cautious_data(const Problem& problem, Uploader&& upload) {
  Data data = problem.kernel_data(upload);
  data.factors.rounding = 1 + 0x1p-18F;
  return data;
}

std::unique_ptr<WideSearch> reference_search(const SharedAnnealing& method, const WideRun& run,
                                             ThreadPool& pool);
std::unique_ptr<WideSearch> cpu_search(const SharedAnnealing& method, const WideRun& run,
                                       ThreadPool& pool);
std::unique_ptr<WideSearch> cuda_search(const SharedAnnealing& method, const WideRun& run,
                                        int device);

std::unique_ptr<WideSearch> reference_search(const PriceAndDive& method, const WideRun& run,
                                             ThreadPool& pool);
std::unique_ptr<WideSearch> cpu_search(const PriceAndDive& method, const WideRun& run,
                                       ThreadPool& pool);
std::unique_ptr<WideSearch> cuda_search(const PriceAndDive& method, const WideRun& run, int device);

}  // namespace fabevo::grouping
