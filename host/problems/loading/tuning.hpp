#pragma once

#include "host/support/tuning.hpp"
#include "kernels/problems/loading/tuning.hpp"

namespace fabevo::loading {

/// All the tuning values of loading, which --tune sets by name.
struct Tuning {
  /// The default population, by alternatives. A large plant gets few individuals, so that each can
  /// be annealed at length.
  InverseScale population{8000, 4, 24};

  /// The default generations, by alternatives.
  InverseScale generations{10'000, 3, 100};

  /// By default the search ends after this many generations without a better plan.
  u32 max_stagnation = 25;

  /// Generations without a better individual before a restart.
  u32 restart_after = 25;

  /// The default of --crossover. The other offspring get a second local search from one parent.
  double crossover_rate = 0.9;

  /// Crossover passes on up to this share of the machines. Parts span several, so more would break
  /// most of the rest.
  double max_crossover_share = 0.4;

  /// The share of the relaxation's parts that an initial individual draws again.
  double initial_redraw = 0.2;

  /// Survivors differ in at least this many selected parts: one swap.
  u32 min_distance = 2;

  /// The first chains have this many trials for each alternative, so that a plan comes soon.
  u32 first_sweeps = 2;

  /// The first chains have at most this many trials.
  u32 max_first_trials = 32'768;

  /// Chains double in length once from this many alternatives on, and once more for each doubling
  /// of the plant. A small plant is best served by many short chains.
  u32 alternatives_per_doubling = 200;

  /// Chains double at most this many times.
  u32 max_doublings = 5;

  /// The most of the time that the bound may take.
  double relaxation_share = 0.2;

  /// The most of the remaining time that `auto` gives to a proof.
  double quick_proof_share = 0.35;

  /// The search before a proof ends after this many generations without a better plan.
  u32 warm_up_stagnation = 10;

  SearchTuning search;

  void list(TuningFields& fields) {
    fields.add("population", population, 2);
    fields.add("generations", generations, 0);
    fields.add("max_stagnation", max_stagnation, 1);
    fields.add("restart_after", restart_after, 1);
    fields.add("crossover_rate", crossover_rate, 0, 1);
    fields.add("max_crossover_share", max_crossover_share, 0, 1);
    fields.add("initial_redraw", initial_redraw, 0, 1);
    fields.add("min_distance", min_distance, 0);
    fields.add("first_sweeps", first_sweeps, 0, 100);
    fields.add("max_first_trials", max_first_trials, 0, 1000000);
    fields.add("alternatives_per_doubling", alternatives_per_doubling, 1);
    fields.add("max_doublings", max_doublings, 0, 12);
    fields.add("relaxation_share", relaxation_share, 0, 1);
    fields.add("quick_proof_share", quick_proof_share, 0, 1);
    fields.add("warm_up_stagnation", warm_up_stagnation, 1);
    fields.add("max_temperature", search.max_temperature, 0, 1000);
    fields.add("min_temperature", search.min_temperature, 0, 1000);
    fields.add("min_initial_temperature", search.min_initial_temperature, 0, 1);
    fields.add("credit_slope", search.credit_slope, 0, 1000);
    fields.add("penalty", search.penalty, 0, 1000);
    fields.add("penalty_offset", search.penalty_offset, 1e-6, 1000);
    fields.add("time_penalty", search.time_penalty, 0, 1000);
    fields.add("time_weight_growth", search.time_weight_growth, 1, 1000);
    fields.add("slot_weight_growth", search.slot_weight_growth, 1, 1000);
    fields.add("weight_decay", search.weight_decay, 0, 1);
    fields.add("stages_per_sweep", search.stages_per_sweep, 0, 1e6);
    fields.add("feasible_share", search.feasible_share, 0, 1);
    fields.add("reach", search.reach, 0, 1e6);
    fields.add("noise", search.noise, 0, 1000);
    fields.add("recovery_per_link", search.recovery_per_link, 0, 1e6);
    fields.add("max_links", search.max_links, 1, 64);
    fields.add("operations_per_scoring_thread", search.operations_per_scoring_thread, 1);
    fields.add("shared_bytes_per_warp", search.shared_bytes_per_warp, 0, 49152);
  }
};

}  // namespace fabevo::loading
