#pragma once

#include "host/problems/partition/tuning.hpp"
#include "kernels/problems/similarity/tuning.hpp"

namespace fabevo::similarity {

/// All the tuning values of similarity, which --tune sets by name.
struct Tuning {
  partition::GaTuning ga;
  partition::ColumnTuning columns;
  SearchTuning search;

  void list(TuningFields& fields) {
    ga.list(fields);
    columns.list(fields);
    fields.add("temperature", search.temperature, 0, 1000);
    fields.add("sweeps_for_full_temperature", search.sweeps_for_full_temperature, 0.001, 1e6);
    fields.add("max_tabu_tenure", search.max_tabu_tenure, 1, 1000);
    fields.add("max_member_tenure", search.max_member_tenure, 1, 1000);
    fields.add("items_per_scoring_thread", search.items_per_scoring_thread, 1);
    fields.add("shared_bytes_per_warp", search.shared_bytes_per_warp, 0, 49152);
  }
};

}  // namespace fabevo::similarity
