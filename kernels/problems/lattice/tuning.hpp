#pragma once

#include "kernels/common/tuning.hpp"

namespace fabevo::lattice {

/// The tuning values of the CUDA kernels.
struct SearchTuning {
  Tuner tune;

  u32 views_per_scoring_thread = tune("views_per_scoring_thread", 16U, {1},
                                      "Sets the width of the block that scores a plan on a GPU. A "
                                      "sweep has one level of tiles to share out.");

  u32 views_per_search_thread = tune("views_per_search_thread", 32U, {1},
                                     "Sets the width of the block that searches on a GPU. A trial "
                                     "reaches a small part of the views.");

  u32 speculation_slots = tune(
      "speculation_slots", 128U, {0},
      "The chosen views that a warp can track while it evaluates a trial by itself on a GPU. A "
      "trial that touches more is left to the block. Zero turns that speculation off.");
};

}  // namespace fabevo::lattice
