#pragma once

#include "host/support/tuning.hpp"

namespace fabevo::partition {

/// The tuning values of the genetic algorithm for partitions. A sweep is a trial for each item.
struct GaTuning {
  /// The default population, by items. Many items are best served by a few long chains.
  InverseScale population{900, 4, 16};

  /// The default of --crossover. The other offspring get a second local search from one parent.
  double crossover_rate = 0.9;

  /// The default of --mutation: the probability that an offspring has one group scattered or
  /// split.
  double mutation_rate = 0.3;

  /// Survivors differ in the label of at least one item in this many.
  u32 items_per_distance = 10;

  /// Generations without a better individual before a restart. So small a population converges
  /// soon.
  u32 restart_after = 12;

  /// An initial individual has at most this many items moved at random, which one chain can still
  /// put right.
  u32 max_redrawn = 1000;

  /// The first chains make a sweep for every so many items, within `first_sweeps`.
  u32 items_per_first_sweep = 8;

  /// The most sweeps of the first chains, by items. They are short, so that a good plan comes
  /// soon.
  InverseScale first_sweeps{15'000, 4, 40};

  /// Chains double in length up to a sweep for every so many pairs of items.
  u32 pairs_per_sweep = 140;

  /// Chains stop doubling at this many sweeps.
  u32 max_sweeps = 5000;

  /// With fewer items than this, chains do not double: many short ones do better.
  u32 few_items = 100;

  /// The default generations with that few items.
  u32 few_items_generations = 60;

  /// The default generations otherwise, by items.
  InverseScale generations{1500, 3, 12};

  void list(TuningFields& fields) {
    fields.add("population", population, 2);
    fields.add("crossover_rate", crossover_rate, 0, 1);
    fields.add("mutation_rate", mutation_rate, 0, 1);
    fields.add("items_per_distance", items_per_distance, 1);
    fields.add("restart_after", restart_after, 1);
    fields.add("max_redrawn", max_redrawn, 0);
    fields.add("items_per_first_sweep", items_per_first_sweep, 1);
    fields.add("first_sweeps", first_sweeps, 1);
    fields.add("pairs_per_sweep", pairs_per_sweep, 1);
    fields.add("max_sweeps", max_sweeps, 1, 100000);
    fields.add("few_items", few_items, 0);
    fields.add("few_items_generations", few_items_generations, 0);
    fields.add("generations", generations, 0);
  }
};

/// The tuning values of column generation for partitions.
struct ColumnTuning {
  /// Column generation is left out for more items than this, since each simplex iteration takes
  /// too long.
  u32 max_items = 1000;

  /// With no time limit, it is left out for more items than this, which take over ten seconds.
  u32 max_untimed_items = 320;

  /// With a time limit, it is left out for more items than this times the cube root of the seconds.
  /// It could not end in time.
  double items_in_a_second = 170;

  /// The most of the time for column generation. The main search has the rest.
  double time_share = 0.95;

  /// The generations of the search that comes first and fills the pool, by items.
  InverseScale warm_up_generations{600, 2, 10};

  /// The most of the time for that search.
  double warm_up_share = 0.3;

  /// The most of the remaining time for the first solve of the relaxation.
  double relaxation_share = 0.45;

  /// The most of the remaining time for a dive, and for the search after it.
  double dive_share = 0.85;

  /// The most of the remaining time for one try at a proof, and its square if the relaxation is not
  /// solved.
  double proof_share = 0.3;

  /// The dives with no time limit, and before the proof of `exact`.
  u32 dives = 2;

  /// Diving ends after this many dives without a better plan.
  u32 max_dive_stagnation = 3;

  /// The generations of the search that starts from each dive's plan.
  u32 polish_generations = 1;

  /// The same for whole costs, where a search must cross a plateau.
  u32 integer_polish_generations = 15;

  /// The most of the remaining time for branch and cut over the pool.
  double recombine_share = 0.1;

  /// A dive prices only while it has used more than this share of the gap, times the share of the
  /// items that it has placed.
  double dive_allowance = 0.2;

  /// The most rounds of pricing for one solve of the relaxation.
  u32 max_rounds = 300;

  /// The most simplex iterations for one solve of the relaxation, for each item. It seldom
  /// needs 60.
  u32 iterations_per_item = 100;

  /// The tabu searches in a round of pricing, for each item. A GPU has room for more.
  u32 chains_per_item = 1;

  /// The steps of each tabu search. Groups are small, so many short searches find more than a few
  /// long ones.
  u32 tabu_steps = 50;

  /// The searches double in length, up to this many steps, as groups become hard to find.
  u32 max_tabu_steps = 200;

  /// The searches double in length after a round that finds fewer groups than the items over this.
  u32 lengthen_divisor = 20;

  /// The groups that the pool keeps for each item, once it has twice as many. More slow the
  /// simplex method.
  u32 pool_per_item = 10;

  /// How far a dual may move from the centre of its box, as a share of a typical group's cost.
  double box_radius = 0.02;

  /// The same for whole costs, such as tools, in their own unit.
  double integer_box_radius = 0.02;

  /// How much more than once the relaxation may cover an item, at the lower edge of its dual's box.
  double max_surplus = 0.5;

  /// The box moves once a round finds fewer groups than the items over this.
  u32 recentre_divisor = 3;

  /// The most rounds of pricing after each step of a dive.
  u32 dive_rounds = 10;

  /// A step of a dive fixes the group with the greatest value, and all with at least this value.
  double dive_fix_value = 0.8;

  /// Later dives raise each value by up to this share at random, so that they take other paths.
  double dive_noise = 0.5;

  /// Branch and cut recombines this many groups of the pool for each item: those of least reduced
  /// cost.
  u32 recombined_per_item = 3;

  /// The most simplex iterations of that branch and cut.
  u32 recombine_iterations = 2000;

  /// Under `auto`, a proof gives up after this many free items, summed over the nodes of exact
  /// pricing: a few seconds.
  u32 pricing_work = 90'000'000;

  /// Under `auto`, the proof is given up if more groups than this lie within the gap.
  u32 max_enumerated_groups = 30'000;

  /// Under `auto`, the most work for branch and cut over those groups: their count times its
  /// simplex iterations.
  u32 proof_work = 400'000'000;

  /// Under `exact`, the proof is given up if more groups than this lie within the gap, which
  /// bounds its memory.
  u32 max_exact_groups = 2'000'000;

  void list(TuningFields& fields) {
    fields.add("max_items", max_items, 0, 20000);
    fields.add("max_untimed_items", max_untimed_items, 0);
    fields.add("items_in_a_second", items_in_a_second, 0, 1e9);
    fields.add("time_share", time_share, 0, 1);
    fields.add("warm_up_generations", warm_up_generations, 0);
    fields.add("warm_up_share", warm_up_share, 0, 1);
    fields.add("relaxation_share", relaxation_share, 0, 1);
    fields.add("dive_share", dive_share, 0, 1);
    fields.add("proof_share", proof_share, 0, 1);
    fields.add("dives", dives, 1);
    fields.add("max_dive_stagnation", max_dive_stagnation, 1);
    fields.add("polish_generations", polish_generations, 0);
    fields.add("integer_polish_generations", integer_polish_generations, 0);
    fields.add("recombine_share", recombine_share, 0, 1);
    fields.add("dive_allowance", dive_allowance, 0, 1);
    fields.add("max_rounds", max_rounds, 0);
    fields.add("iterations_per_item", iterations_per_item, 0);
    fields.add("chains_per_item", chains_per_item, 1, 1000);
    fields.add("tabu_steps", tabu_steps, 0, 1000000);
    fields.add("max_tabu_steps", max_tabu_steps, 0, 1000000);
    fields.add("lengthen_divisor", lengthen_divisor, 0, 1000);
    fields.add("pool_per_item", pool_per_item, 2, 1000);
    fields.add("box_radius", box_radius, 1e-6, 1e6);
    fields.add("integer_box_radius", integer_box_radius, 1e-6, 1e6);
    fields.add("max_surplus", max_surplus, 0, 100);
    fields.add("recentre_divisor", recentre_divisor, 0, 1000);
    fields.add("dive_rounds", dive_rounds, 0);
    fields.add("dive_fix_value", dive_fix_value, 0, 1);
    fields.add("dive_noise", dive_noise, 0, 100);
    fields.add("recombined_per_item", recombined_per_item, 0, 1000);
    fields.add("recombine_iterations", recombine_iterations, 0);
    fields.add("pricing_work", pricing_work, 0);
    fields.add("max_enumerated_groups", max_enumerated_groups, 0);
    fields.add("proof_work", proof_work, 0);
    fields.add("max_exact_groups", max_exact_groups, 0);
  }
};

}  // namespace fabevo::partition
