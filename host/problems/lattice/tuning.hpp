#pragma once

#include "host/support/tuning.hpp"
#include "kernels/problems/lattice/pricing/tuning.hpp"
#include "kernels/problems/lattice/tuning.hpp"

namespace fabevo::lattice {

/// All the tuning values of lattice, which --tune sets by name.
struct Tuning {
  /// The default population, by views. On a large lattice more generations pay better than more
  /// individuals.
  InverseScale population{1U << 20, 8, 32};

  /// The default generations, by views.
  InverseScale generations{1U << 22, 4, 400};

  /// By default the search ends after this many generations without a better plan: two restarts.
  u32 max_stagnation = 60;

  /// Generations without a better individual before a restart.
  u32 restart_after = 30;

  /// The default of --crossover. The other offspring get a second local search from one parent.
  double crossover_rate = 0.9;

  /// The default of --mutation. It is high, since the local search undoes most small changes.
  double mutation_rate = 0.7;

  /// Survivors differ in at least this many views: two swaps.
  u32 min_distance = 4;

  /// The trials of a local search, in rounds over the candidates that it expects to try.
  u32 sweeps = 3;

  /// A view with this ratio of benefit to cost in the relaxation is tried by every search.
  double sure_ratio = 0.95;

  /// Towards this ratio, the probability of trying a view falls as a sixth power.
  double hopeless_ratio = 0.5;

  /// Every view that the bound leaves open is tried this often, since the ratios are estimates.
  double min_probability = 1.0 / 128;

  /// That probability is raised to give this many trials, so that a small lattice tries all its
  /// views.
  u32 free_candidates = 48;

  /// The most rounds of the bound, by views. Each ends by pricing every view.
  InverseScale rounds{1U << 22, 6, 40};

  /// The steps of a round, which price only the core.
  u32 steps_per_round = 25;

  /// The bound has converged once its rounds close less than this share of the gap.
  double min_round_gain = 0.001;

  /// The best-move search runs from this many views on. Below that, a generation is as quick.
  u32 best_move_views = 8192;

  /// The views that the best-move search tries the other way, by the size of the core.
  InverseScale flips{1U << 16, 0, 32};

  /// Under `--backend auto`, a GPU prices lattices from this many views on. On smaller ones a step
  /// takes a CPU about as long as its launches would. This is an estimate.
  u32 gpu_pricing_views = 32'768;

  /// The most of the remaining time for greedy's first pricing, and again for its choices.
  double greedy_share = 0.5;

  /// The most of the remaining time that the bound may take.
  double relaxation_share = 0.35;

  /// The most of the remaining time that the best-move search may take.
  double best_move_share = 0.2;

  /// The most of the remaining time that `auto` gives to a proof.
  double quick_proof_share = 0.35;

  /// The search before a quick proof ends after this many generations without a better plan.
  u32 warm_up_stagnation = 10;

  /// The same limit under `exact`, where a better plan shrinks the integer program more.
  u32 exact_warm_up_stagnation = 40;

  PrimalDualTuning primal_dual;
  SearchTuning search;

  void list(TuningFields& fields) {
    fields.add("population", population, 2);
    fields.add("generations", generations, 0);
    fields.add("max_stagnation", max_stagnation, 1);
    fields.add("restart_after", restart_after, 1);
    fields.add("crossover_rate", crossover_rate, 0, 1);
    fields.add("mutation_rate", mutation_rate, 0, 1);
    fields.add("min_distance", min_distance, 0);
    fields.add("sweeps", sweeps, 0, 100);
    fields.add("sure_ratio", sure_ratio, 0.6, 100);
    fields.add("hopeless_ratio", hopeless_ratio, 0, 0.59);
    fields.add("min_probability", min_probability, 0, 1);
    fields.add("free_candidates", free_candidates, 0);
    fields.add("rounds", rounds, 0);
    fields.add("steps_per_round", steps_per_round, 1, 1e6);
    fields.add("min_round_gain", min_round_gain, 0, 1);
    fields.add("best_move_views", best_move_views, 0);
    fields.add("flips", flips, 0);
    fields.add("gpu_pricing_views", gpu_pricing_views, 0);
    fields.add("greedy_share", greedy_share, 0, 1);
    fields.add("relaxation_share", relaxation_share, 0, 1);
    fields.add("best_move_share", best_move_share, 0, 1);
    fields.add("quick_proof_share", quick_proof_share, 0, 1);
    fields.add("warm_up_stagnation", warm_up_stagnation, 1);
    fields.add("exact_warm_up_stagnation", exact_warm_up_stagnation, 1);
    fields.add("start_share", primal_dual.start_share, 0, 1);
    fields.add("dual_step", primal_dual.dual_step, 0, 1);
    fields.add("dual_step_decay", primal_dual.dual_step_decay, 0, 1);
    fields.add("primal_step", primal_dual.primal_step, 0, 100);
    fields.add("dual_averaging", primal_dual.dual_averaging, 0, 1);
    fields.add("primal_averaging", primal_dual.primal_averaging, 0, 1);
    fields.add("core_ratio", primal_dual.core_ratio, 0, 100);
    fields.add("min_multiplier_share", search.min_multiplier_share, 0, 100);
    fields.add("max_multiplier_share", search.max_multiplier_share, 0, 100);
    fields.add("max_penalty_spread", search.max_penalty_spread, 0, 1);
    fields.add("final_descent_divisor", search.final_descent_divisor, 1);
    fields.add("extra_swap_candidates", search.extra_swap_candidates, 0);
    fields.add("views_per_scoring_thread", search.views_per_scoring_thread, 1);
    fields.add("views_per_search_thread", search.views_per_search_thread, 1);
    fields.add("speculation_slots", search.speculation_slots, 0);
  }
};

}  // namespace fabevo::lattice
