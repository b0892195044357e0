// The two wide searches (common/wide_search.hpp) for partitions. A problem declares the searches
// that it has beside its own type.
//
// It also declares `cautious_data(problem, uploader)`: its kernel_data, with costs that single
// precision can only make too high. A wide search has no time to work out a cost again exactly, and
// would seek out every one that is too low.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "kernels/common/team_sizes.hpp"
#include "kernels/common/wide_search.hpp"
#include "kernels/problems/partition/pricing.hpp"
#include "kernels/problems/partition/search_data.hpp"

namespace fabevo::partition {

/// Simulated annealing of one plan by all blocks (annealing_kernels-inl.hpp). It takes no cap on
/// the integer cost, since that would couple all groups. Its labels are in no particular order.
template <class Problem>
struct SharedAnnealing {
  std::shared_ptr<const Problem> problem;
  AnnealParams params;  ///< Its `cluster_rate` is the share of the proposals that take a cluster.
};

/// Column generation with an entropic master, and a dive (dive_kernels-inl.hpp). It knows neither
/// rules on pairs nor a limit on the number of groups. Costs are in the units of pricing
/// (pricing.hpp).
template <class Problem>
struct PriceAndDive {
  std::shared_ptr<const Problem> problem;
  std::vector<float> first_duals;
  float temperature;  ///< The master's, at the start.
};

/// A dive leaves up to this many items, with the label kNone, to be partitioned exactly.
inline constexpr u32 kMaxOpenItems = 12;

/// The body of a loop that copies an array.
template <class T>
struct CopyArray {
  T* to;
  const T* from;

  FABEVO_HD void operator()(u32 i) const { to[i] = from[i]; }
};

}  // namespace fabevo::partition
