#pragma once

#include "host/problems/partition/tuning.hpp"
#include "kernels/problems/grouping/tuning.hpp"

namespace fabevo::grouping {

/// All the tuning values of grouping, which --tune sets by name.
struct Tuning {
  /// The default generations of the search for the fewest tools, by products.
  InverseScale tool_generations{12'000, 20, 80};

  /// The default generations of the search for the least SSE at that number of tools, by products.
  InverseScale tie_generations{500, 5, 20};

  /// At least one part in this many of the time and the generations goes to that second search.
  u32 tie_divisor = 10;

  /// The most of the time that greedy may take.
  double greedy_share = 0.6;

  /// The most of the remaining time that `auto` gives to a proof.
  double quick_proof_share = 0.5;

  /// With --tradeoff, the share of the time for each end of the Pareto front.
  double end_share = 0.3;

  /// With --tradeoff, the most searches between the two ends.
  u32 max_middle_searches = 8;

  partition::GaTuning ga;
  partition::ColumnTuning columns;
  SearchTuning search;

  void list(TuningFields& fields) {
    fields.add("tool_generations", tool_generations, 0);
    fields.add("tie_generations", tie_generations, 0);
    fields.add("tie_divisor", tie_divisor, 1);
    fields.add("greedy_share", greedy_share, 0, 1);
    fields.add("quick_proof_share", quick_proof_share, 0, 1);
    fields.add("end_share", end_share, 0, 0.5);
    fields.add("max_middle_searches", max_middle_searches, 0);
    ga.list(fields);
    columns.list(fields);
    fields.add("sse_temperature", search.sse_temperature, 0, 1000);
    fields.add("slack_temperature", search.slack_temperature, 0, 1000);
    fields.add("min_temperature_share", search.min_temperature_share, 0, 1);
    fields.add("sweeps_for_full_temperature", search.sweeps_for_full_temperature, 0.001, 1e6);
    fields.add("cluster_rate", search.cluster_rate, 0, 1);
    fields.add("min_slack_weight", search.min_slack_weight, 0.001, 1);
    fields.add("max_concavity", search.max_concavity, 0, 1000);
    fields.add("max_tool_price", search.max_tool_price, 0, 1e6);
    fields.add("max_tabu_tenure", search.max_tabu_tenure, 1, 1000);
    fields.add("max_member_tenure", search.max_member_tenure, 1, 1000);
    fields.add("items_per_scoring_thread", search.items_per_scoring_thread, 1);
    fields.add("shared_bytes_per_warp", search.shared_bytes_per_warp, 0, 49152);
  }
};

}  // namespace fabevo::grouping
