// Choosing parents and survivors. Ties always go to the lower index.
#pragma once

#include <vector>

#include "host/ga/operators.hpp"
#include "host/ga/settings.hpp"
#include "kernels/backends/cpu/thread_pool.hpp"

namespace fabevo {

/// Fitness-proportionate selection.
class RouletteWheel {
 public:
  /// Gives each member a slot, numbered on from one population to the next.
  void set(std::initializer_list<const Population*> populations, const Operators& operators);

  /// Draws a slot. If no slot has any width, all are equally likely.
  [[nodiscard]] u32 spin(Random& random) const;

 private:
  std::vector<double> edges_;
};

/// Binary tournament selection: the better of two individuals drawn at random.
u32 tournament(const Population& population, Random& random);

u32 best_of(const Population& population);

/// Chooses the next parents. It keeps its lists from call to call, so as not to allocate.
class SurvivorSelection {
 public:
  /// The pool must outlive this. Its size never shows in a result.
  explicit SurvivorSelection(ThreadPool& pool) : pool_(pool) {}

  /// Picks params.parents() individuals. Numbers below parents.size() are parents; the rest, less
  /// that size, are offspring. Only Replacement::kMuPlusLambda takes populations of different
  /// sizes.
  std::span<const u32> pick(const Population& parents, const Population& offspring,
                            const GaParams& params, const Operators& operators, Random& random);

 private:
  class Both;

  void pick_offspring(const Both& both, u32 elites);
  /// Parents that survive keep their places.
  void pick_better_half(const Both& both);
  void pick_best(const Both& both, u32 count, u32 min_distance, const Operators& operators);
  void sort_order(const Both& both);

  ThreadPool& pool_;
  std::vector<u32> order_;
  std::vector<u32> merged_;
  std::vector<u32> picked_;
  std::vector<u32> crowded_;
  std::vector<std::uint8_t> lost_;
  RouletteWheel wheel_;
};

}  // namespace fabevo
