// The wide search of batching. This is code for any warp: see common/warp-inl.hpp.

#include "kernels/problems/similarity/local_search-inl.hpp"

// The search follows the cost model.
#include "kernels/problems/partition/wide/annealing-inl.hpp"

namespace fabevo::similarity::FABEVO_WARP {

template <class Loops>
using AnnealingSearch = partition::FABEVO_WARP::AnnealingSearch<CostModel, Loops>;

}  // namespace fabevo::similarity::FABEVO_WARP
