#pragma once

#include "kernels/common/tuning.hpp"

namespace fabevo::partition {

/// The tuning values that the kernels of grouping and batching share.
struct SearchTuning {
  Tuner tune;

  float sweeps_for_full_temperature = tune("sweeps_for_full_temperature", 40.0F, {0.001, 1e6},
                                           "A chain of fewer sweeps than this starts colder in "
                                           "proportion, since it could not recover in time.");

  float move_refund =
      tune("move_refund", 0.7F, {0, 1},
           "In regrouping, a move within the limit costs this share of the first move over it.");

  float move_convexity = tune(
      "move_convexity", 0.1F, {0, 1000},
      "Each further move over the limit costs twice this share more, which keeps a chain near it.");

  float move_price_rate =
      tune("move_price_rate", 1.0F, {0, 1000},
           "The price of a move changes by a factor of about e to this power in a sweep.");

  u32 max_tabu_tenure = tune("max_tabu_tenure", 100U, {1, 1000},
                             "In pricing, an item that was dropped stays out for up to this many "
                             "steps, drawn at random so that the search does not cycle.");

  u32 max_member_tenure = tune("max_member_tenure", 6U, {1, 1000},
                               "An item that was added stays in for up to this many steps. Groups "
                               "are small, so a longer tenure would force them to grow.");

  u32 items_per_scoring_thread = tune("items_per_scoring_thread", 1U, {1},
                                      "Sets the width of the block that scores a plan on a GPU. An "
                                      "item is a whole row of pairs to add up.");

  u32 shared_bytes_per_warp = tune_shared_bytes_per_warp(tune);
};

}  // namespace fabevo::partition
