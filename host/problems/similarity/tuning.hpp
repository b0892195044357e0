#pragma once

#include "host/problems/partition/tuning.hpp"
#include "kernels/problems/similarity/tuning.hpp"

namespace fabevo::similarity {

/// The tuning values of similarity.
struct Tuning : partition::Tuning {
  SearchTuning search{{tune}};
};

}  // namespace fabevo::similarity
