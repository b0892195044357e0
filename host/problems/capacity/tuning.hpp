#pragma once

#include "host/support/tuning.hpp"
#include "kernels/problems/capacity/tuning.hpp"

namespace fabevo::capacity {

/// All the tuning values of capacity, which --tune sets by name.
struct Tuning {
  /// The default population, by the work of one feasibility test.
  InverseScale population{100'000, 8, 32};

  /// The default generations, by that work.
  InverseScale generations{200'000, 30, 200};

  /// The trials of a local search are this over that work, but no more than two rounds over the
  /// products.
  u32 trial_work = 1'000'000;

  /// The fewest trials of a local search.
  u32 min_trials = 6;

  /// By default the search ends after this many generations without a better plan.
  u32 max_stagnation = 25;

  /// Generations without a better individual before a restart. Line crossover converges slowly.
  u32 restart_after = 60;

  /// The default of --crossover. The other offspring get a second local search from one parent.
  double crossover_rate = 0.9;

  /// The default of --mutation, in products per offspring. A mutation is a jump to a limit, and
  /// seldom pays.
  double mutated_products = 0.2;

  /// The share of the initial individuals that ignore the approximate duals, in case those
  /// mislead.
  double uniform_share = 0.2;

  /// The others make much of the products whose value over cost passes a threshold, drawn from
  /// this to `max_threshold`.
  double min_threshold = 0.9;

  /// The greatest such threshold.
  double max_threshold = 1.4;

  /// How fast a product's initial level rises with its distance above the threshold.
  double steepness = 8;

  /// The most of the time that the linear programs may take before a search.
  double linear_share = 0.5;

  /// The most of the remaining time that the approximate duals may take.
  double duals_share = 0.2;

  SearchTuning search;

  void list(TuningFields& fields) {
    fields.add("population", population, 2);
    fields.add("generations", generations, 0);
    fields.add("trial_work", trial_work, 1);
    fields.add("min_trials", min_trials, 0);
    fields.add("max_stagnation", max_stagnation, 1);
    fields.add("restart_after", restart_after, 1);
    fields.add("crossover_rate", crossover_rate, 0, 1);
    fields.add("mutated_products", mutated_products, 0, 1e6);
    fields.add("uniform_share", uniform_share, 0, 1);
    fields.add("min_threshold", min_threshold, 0, 100);
    fields.add("max_threshold", max_threshold, 0, 100);
    fields.add("steepness", steepness, 0, 1e6);
    fields.add("linear_share", linear_share, 0, 1);
    fields.add("duals_share", duals_share, 0, 1);
    fields.add("max_exchanged", search.max_exchanged, 1, 1000);
    fields.add("depth_bits", search.depth_bits, 1, 31);
  }
};

}  // namespace fabevo::capacity
