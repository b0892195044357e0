#pragma once

#include <optional>

#include "kernels/common/portable.hpp"

namespace fabevo {

/// How parents are drawn.
enum class ParentSelection : std::uint8_t { kTournament, kRoulette };

/// Who makes up the next generation.
enum class Replacement : std::uint8_t {
  kGenerational,  ///< The offspring, the worst of whom give way to the `elites` best parents.
  kMuPlusLambda,  ///< The best of parents and offspring, kept `min_distance` apart where possible.
  kRoulette,      ///< Drawn by roulette from parents and offspring.
};

/// The settings that make the engine one genetic algorithm rather than another.
struct GaParams {
  u32 population_size = 32;  ///< The offspring of each generation.
  double crossover_rate = 1;
  double mutation_rate = 0;
  ParentSelection parent_selection = ParentSelection::kTournament;
  Replacement replacement = Replacement::kMuPlusLambda;
  u32 elites = 0;
  u32 min_distance = 0;
  /// LocalSearchParams::trials for each offspring. If unset, offspring are only evaluated.
  std::optional<u32> local_search_trials{};
  /// The trials double from one generation to the next, this many times.
  u32 trial_doublings = 0;
  /// Start afresh after this many generations in which the population's best stood still.
  std::optional<u32> restart_after{};
  /// With Replacement::kMuPlusLambda: how many survive to be parents, if that is fewer than
  /// `population`.
  std::optional<u32> survivors{};

  [[nodiscard]] u32 parents() const { return survivors.value_or(population_size); }

  [[nodiscard]] bool keeps_better_half() const {
    return replacement == Replacement::kMuPlusLambda && min_distance == 0 &&
           parents() == population_size;
  }
};

}  // namespace fabevo
