#pragma once

#include "kernels/common/random.hpp"

namespace fabevo {

/// The arguments of Evaluator::improve.
struct LocalSearchParams {
  u64 seed = 1;
  u32 generation = 0;
  /// The most moves that the local search may try for one individual. Zero means repair only.
  u32 trials = 0;

  [[nodiscard]] FABEVO_HD Random random_for(u32 individual) const {
    return {seed, RngStream::kImprove, generation, individual};
  }
};

}  // namespace fabevo
