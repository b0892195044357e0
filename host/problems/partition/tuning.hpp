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

}  // namespace fabevo::partition
