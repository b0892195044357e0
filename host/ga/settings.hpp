// The three structs that say how to search: the user's Settings, a method's GaParams, and a
// problem's SearchSpec.
#pragma once

#include <bit>
#include <functional>
#include <optional>
#include <vector>

#include "fabevo/progress.hpp"
#include "kernels/backends/backend.hpp"

namespace fabevo {

/// The user's choices for a run. What is unset takes the method's default from GaParams.
struct Settings {
  u64 seed = 1;
  u32 islands = 1;
  std::optional<u32> population;  ///< Of each island.
  bool fills = false;             ///< With no `population`, take as many as keep the back end busy.
  std::optional<u32> generations;
  std::optional<double> crossover;
  std::optional<double> mutation;
  std::optional<double> target{};  ///< An objective that is good enough to end the search.
  BackendOptions backend;
  bool every_gpu = false;  ///< Islands spread over the GPUs, whatever `backend.device` is.
  std::function<void(const Progress&)> on_progress;  ///< Called after each generation.
  std::function<void(const Progress&)> on_phase{};   ///< Called as each phase begins.
  Warn on_idle_gpu{};  ///< Told what to pass if the default population leaves a GPU mostly idle.
};

/// How parents are drawn: by binary tournament, or in proportion to Operators::fitness.
enum class ParentSelection : std::uint8_t { kTournament, kRoulette };

/// Which individuals make up the next generation.
enum class Replacement : std::uint8_t {
  kGenerational,  ///< The offspring, the worst of whom give way to the `elites` best parents.
  kMuPlusLambda,  ///< The best of parents and offspring, kept `min_distance` apart where possible.
  kRoulette,      ///< A roulette-wheel draw from parents and offspring.
};

/// The parameters of a genetic algorithm. A method gives its defaults, and SolveContext puts the
/// user's Settings over them.
struct GaParams {
  u32 population_size = 32;   ///< The offspring of each generation: lambda.
  double crossover_rate = 1;  ///< The probability that an offspring has two parents.
  double mutation_rate = 0;   ///< Per gene or per individual, as Operators::mutate says.
  ParentSelection parent_selection = ParentSelection::kTournament;
  Replacement replacement = Replacement::kMuPlusLambda;
  u32 elites = 0;        ///< The best parents that Replacement::kGenerational keeps.
  u32 min_distance = 0;  ///< The Operators::distance under which two survivors are near duplicates.

  /// LocalSearchParams::trials for each offspring. If unset, offspring are only evaluated.
  std::optional<u32> local_search_trials{};

  /// The trials double from one generation to the next, this many times.
  u32 trial_doublings = 0;

  /// An island restarts after this many generations without a better individual.
  std::optional<u32> restart_after{};

  /// The parents under Replacement::kMuPlusLambda, mu, if they are fewer than the offspring.
  std::optional<u32> survivors{};

  /// The search ends after this many generations, not counting the initial population.
  std::optional<u32> max_generations{};

  /// The search ends after this many generations without a better plan on any island.
  std::optional<u32> max_stagnation{};

  [[nodiscard]] u32 parents() const { return survivors.value_or(population_size); }

  /// These parameters with another population. A wide memetic search has time for few generations,
  /// so it needs strong selection: its parents grow only with the logarithm of the width.
  [[nodiscard]] GaParams widened_to(u32 population) const {
    GaParams params = *this;
    params.population_size = population;
    if (replacement == Replacement::kMuPlusLambda && local_search_trials &&
        population > population_size) {
      params.survivors =
          population_size * static_cast<u32>(std::bit_width(population / population_size));
    }
    return params;
  }

  /// Whether replacement is plain truncation of parents and offspring to their better half.
  [[nodiscard]] bool keeps_better_half() const {
    return replacement == Replacement::kMuPlusLambda && min_distance == 0 &&
           parents() == population_size;
  }
};

/// What a problem tells the genetic algorithm about one search.
struct SearchSpec {
  /// A feasible score in the user's units, for progress reports.
  std::function<double(const Score&)> objective;

  /// A bound on the objective, for progress reports.
  std::optional<double> bound{};

  /// Whether a bound proves a feasible score optimal, which ends the search. May be empty.
  std::function<bool(const Score&)> meets_bound{};

  /// Genomes that take the first places in the initial population.
  std::vector<Genome> initial_genomes{};

  /// This search's share of --time-limit. If unset, it has all that is left.
  std::optional<StopToken> stop{};

  /// This search's share of --generations. If unset, it has them all.
  std::optional<u32> generations{};

  /// Whether this is a short search beside an exact method. Of the user's Settings it takes only
  /// the population, and it keeps its own limits on generations.
  bool warm_up = false;

  /// Hash of the scoring inputs that a time limit can alter. A checkpoint with another hash is
  /// ignored.
  u64 objective_digest = 0;

  /// The niche of a score. If set, the search also keeps the best individual of each niche.
  std::function<i64(const Score&)> niche{};

  /// Whether a feasible score ends the search, though nothing proves it optimal. May be empty.
  std::function<bool(const Score&)> is_good_enough{};
};

}  // namespace fabevo
