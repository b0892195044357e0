#pragma once

#include <optional>

#include "kernels/common/portable.hpp"

namespace fabevo {

/// How parents are drawn.
enum class Mating : std::uint8_t { kTournament, kRoulette };

/// Who makes up the next generation.
enum class Survival : std::uint8_t {
  kOffspring,  ///< The offspring, the worst of whom give way to the `elites` best parents.
  kBest,       ///< The best of parents and offspring, kept `min_distance` apart where possible.
  kRoulette,   ///< Drawn by roulette from parents and offspring.
};

/// The settings that make the engine one genetic algorithm rather than another.
struct Recipe {
  u32 population = 32;  ///< The offspring of each generation.
  double crossover = 1;
  double mutation = 0;
  Mating mating = Mating::kTournament;
  Survival survival = Survival::kBest;
  u32 elites = 0;
  u32 min_distance = 0;
  /// Improvement::trials for each offspring. If unset, offspring are only evaluated.
  std::optional<u32> trials{};
  /// The trials double from one generation to the next, this many times.
  u32 doublings = 0;
  /// Start afresh after this many generations in which the population's best stood still.
  std::optional<u32> restart_after{};
  /// With Survival::kBest: how many survive to be parents, if that is fewer than `population`.
  std::optional<u32> survivors{};

  [[nodiscard]] u32 parents() const { return survivors.value_or(population); }

  [[nodiscard]] bool keeps_better_half() const {
    return survival == Survival::kBest && min_distance == 0 && parents() == population;
  }
};

}  // namespace fabevo
