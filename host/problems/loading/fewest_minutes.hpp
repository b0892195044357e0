// Among plans that make the same, those that take less time.
#pragma once

#include "host/problems/loading/exact.hpp"

namespace fabevo::loading {

/// The same parts, with operations moved to faster machines for as long as one has room, or can
/// make room by passing an operation on.
Genome reroute_to_faster(const Data& data, Genome plan);

/// Branch and bound for the fewest minutes among the plans with the throughput of `best`, which it
/// replaces with any better one.
void minimize_minutes(const Problem& problem, std::optional<i64> simplex_iterations,
                      const StopToken& stop, Individual& best);

}  // namespace fabevo::loading
