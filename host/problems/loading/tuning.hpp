#pragma once

#include "host/support/tuning.hpp"
#include "kernels/problems/loading/tuning.hpp"

namespace fabevo::loading {

/// The tuning values of the Dantzig-Wolfe decomposition.
struct ColumnTuning {
  /// The decomposition is left out for more alternatives than this, since a step takes too long.
  u32 max_alternatives = 50'000;

  /// Under `auto`, the most of the time for the decomposition. The main search has the rest.
  double time_share = 0.45;

  /// The generations of the search that comes first, and gives the volume algorithm its target.
  u32 warm_up_generations = 2;

  /// The most of the time for that search.
  double warm_up_share = 0.1;

  /// A knapsack settles for a bound after this many nodes.
  u32 knapsack_nodes = 20'000;

  /// A thread takes this many knapsacks at once, since one takes only microseconds.
  u32 machines_per_task = 4;

  /// The most steps of the volume algorithm. More gain under 0.01%.
  u32 volume_steps = 1000;

  /// The volume algorithm ends after this many nodes and cells of knapsacks: a second or two.
  u32 pricing_work = 100'000'000;

  /// The greatest weight of a new subgradient in the running mean.
  double volume_weight = 0.1;

  /// The most of the remaining time for the volume algorithm, if branching follows.
  double volume_share = 0.5;

  /// The patterns of one step in this many enter the pool.
  u32 steps_per_sample = 20;

  /// Under `auto`, there is no branching for more operations than this: it would not come near a
  /// proof.
  u32 max_branching_operations = 200;

  /// The same under `exact`, which then has only branch and cut. This bounds the memory.
  u32 max_exact_operations = 2000;

  /// With more operations than this for each machine, there is no branch and price. Such long
  /// patterns converge slowly and tighten the bound little, so branch and cut does better.
  u32 max_operations_per_machine = 15;

  /// With no time limit, branching ends after this many simplex iterations times operations: a few
  /// seconds.
  u32 branching_work = 10'000'000;

  /// Branching ends at this many open nodes, which bounds its memory.
  u32 max_open_nodes = 20'000;

  /// The most rounds of pricing at one node.
  u32 max_rounds = 300;

  /// How far a dual may move from the best so far, in the COF of a typical operation.
  double box_radius = 0.05;

  /// The patterns that the pool keeps for each operation, once it has twice as many.
  u32 pool_per_operation = 3;

  void list(TuningFields& fields) {
    fields.add("max_alternatives", max_alternatives, 0);
    fields.add("time_share", time_share, 0, 1);
    fields.add("warm_up_generations", warm_up_generations, 0);
    fields.add("warm_up_share", warm_up_share, 0, 1);
    fields.add("knapsack_nodes", knapsack_nodes, 0);
    fields.add("machines_per_task", machines_per_task, 1);
    fields.add("volume_steps", volume_steps, 0);
    fields.add("pricing_work", pricing_work, 0);
    fields.add("volume_weight", volume_weight, 1e-6, 1);
    fields.add("volume_share", volume_share, 0, 1);
    fields.add("steps_per_sample", steps_per_sample, 1);
    fields.add("max_branching_operations", max_branching_operations, 0);
    fields.add("max_exact_operations", max_exact_operations, 0);
    fields.add("max_operations_per_machine", max_operations_per_machine, 0);
    fields.add("branching_work", branching_work, 0);
    fields.add("max_open_nodes", max_open_nodes, 0);
    fields.add("max_rounds", max_rounds, 0);
    fields.add("box_radius", box_radius, 1e-9, 1e6);
    fields.add("pool_per_operation", pool_per_operation, 2, 1000);
  }
};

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

  ColumnTuning columns;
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
    columns.list(fields);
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
