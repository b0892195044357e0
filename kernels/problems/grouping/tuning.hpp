#pragma once

#include "kernels/problems/partition/tuning.hpp"

namespace fabevo::grouping {

/// The tuning values of the annealer. Each chain draws its own values from the ranges, so that a
/// population hedges against a range that suits an instance badly.
struct SearchTuning : partition::SearchTuning {
  float sse_temperature =
      tune("sse_temperature", 0.4F, {0, 1000},
           "The greatest starting temperature for SSE, as a share of the SSE per product.");

  float slack_temperature =
      tune("slack_temperature", 0.018F, {0, 1000},
           "The greatest starting temperature for the fewest tools, in tools.");

  float min_temperature_share = tune("min_temperature_share", 0.1F, {0, 1},
                                     "The least starting temperature, as a share of the greatest.");

  float cluster_rate =
      tune("cluster_rate", 0.5F, {0, 1},
           "The probability that the visit of a group starts with a cluster move.");

  float min_slack_weight =
      tune("min_slack_weight", 0.5F, {0.001, 1},
           "Each chain draws the weight of rounding slack in its energy from this to 1.");

  float max_concavity =
      tune("max_concavity", 0.5F, {0, 1000},
           "Each chain draws the concavity of its energy for rounding slack from 0 to this.");

  float move_temperature = tune("move_temperature", 1.3F, {0, 1000},
                                "In regrouping, the greatest starting temperature, in units at "
                                "which noise alone makes one move in a sweep.");

  float max_tool_penalty =
      tune("max_tool_penalty", 4.0F, {0, 1e6},
           "The greatest penalty on a tool over the cap, in typical savings of SSE.");
};

}  // namespace fabevo::grouping
