#pragma once

#include "host/problems/similarity/model.hpp"
#include "src/app/options.hpp"
#include "src/io/table/input.hpp"

namespace fabevo::similarity {

inline constexpr u32 kMaxBuckets = 100'000;

/// Reads the orders, their workload or routes, and the load rates.
Model read_model(Input& input, const Options& options);

}  // namespace fabevo::similarity
