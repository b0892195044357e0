// The wide searches of grouping. This is code for any warp: see common/warp-inl.hpp.

#include "kernels/problems/grouping/local_search-inl.hpp"
#include "kernels/problems/partition/wide/annealing-inl.hpp"
#include "kernels/problems/partition/wide/dive-inl.hpp"

namespace fabevo::grouping::FABEVO_WARP {

using partition::FABEVO_WARP::AnnealingSearch;
using partition::FABEVO_WARP::DiveSearch;

/// A search with the simplest CostModel that takes the problem.
template <template <class, class> class Search, class Loops, class Method, class Device>
std::unique_ptr<WideSearch> make_search(const Method& method, const WideRun& run, Device& device) {
  if (method.problem->kernel_data().is_plain())
    return std::make_unique<Search<BasicCostModel<false>, Loops>>(method, run, device);
  return std::make_unique<Search<CostModel, Loops>>(method, run, device);
}

}  // namespace fabevo::grouping::FABEVO_WARP
