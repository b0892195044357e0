// Identical parts make branch and bound search equivalent plans over and over. Aggregation removes
// that symmetry: the columns of the first such part count how many of them take each alternative.
#pragma once

#include <span>
#include <vector>

#include "kernels/problems/loading/problem.hpp"

namespace fabevo::loading {

/// For each part, the parts that its columns count. The first of some identical parts counts all of
/// them, and the others count none.
using Aggregation = std::vector<std::vector<u32>>;

/// Each part counts itself alone.
Aggregation separate_parts(const Data& data);

/// Parts are identical if they agree in batch, in being required, and in each alternative in order.
Aggregation aggregate_identical_parts(const Data& data);

/// Turns counts of parts and of alternatives, in that order, into zeros and ones with the same load
/// on every machine. That is always possible, since each operation chooses its machine freely.
std::vector<double> disaggregate(const Data& data, const Aggregation& aggregation,
                                 std::span<const double> counts);

}  // namespace fabevo::loading
