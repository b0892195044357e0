#pragma once

#include "host/problems/partition/tuning.hpp"
#include "kernels/problems/grouping/tuning.hpp"

namespace fabevo::grouping {

/// The tuning values of grouping.
struct Tuning : partition::Tuning {
  SearchTuning search{{tune}};
};

}  // namespace fabevo::grouping
