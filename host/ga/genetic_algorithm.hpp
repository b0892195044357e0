#pragma once

#include <vector>

#include "host/ga/selection.hpp"
#include "kernels/backends/cpu/thread_pool.hpp"
#include "kernels/common/evaluator.hpp"

namespace fabevo {

/// A genome with its score.
struct Individual {
  Genome genome;
  Score score = Score::unscored();

  /// Becomes the other individual if that is better, and says whether it was.
  bool take_if_better(std::span<const Word> other, const Score& other_score) {
    if (!(other_score < score)) return false;
    genome.assign(other.begin(), other.end());
    score = other_score;
    return true;
  }
};

/// The population of one island, and the steps of a generation, for any genome. It allocates
/// nothing after its second generation.
class GeneticAlgorithm {
 public:
  /// All that one generation hands to the next.
  struct State {
    Population parents;
    Individual best{};
    Score best_since_restart = Score::unscored();  ///< The best score since the last restart.
    u32 stagnation = 0;
    u32 steps = 0;
  };

  /// The references must outlive this. The `initial_genomes` take the first places in the first
  /// generation.
  GeneticAlgorithm(const Operators& operators, const GaParams& params, Evaluator& evaluator,
                   ThreadPool& pool, u64 seed, std::span<const Genome> initial_genomes = {});

  // A generation is these three calls in turn, which Archipelago::run makes. Only the last changes
  // the State, so a generation that is stopped or fails can be done again.

  /// Makes the offspring by parent selection, crossover and mutation, or at random at a restart.
  void select_and_breed(const StopToken& stop);

  /// Sends the offspring to the back end, for local search if the parameters ask for any.
  void improve_and_evaluate(const StopToken& stop);

  /// Chooses the next parents from the offspring and the present ones.
  void replace();

  /// The best of the present population.
  [[nodiscard]] Individual fittest() const;

  /// Replaces the worst parent with a migrant, unless the migrant is worse still, or a duplicate.
  void accept_migrant(const Individual& migrant);

  [[nodiscard]] const Population& offspring() const { return offspring_; }
  [[nodiscard]] const State& state() const { return state_; }
  /// Continues from a checkpoint that the same operators gave. With Replacement::kMuPlusLambda it
  /// may have any number of parents.
  void restore(State state) { state_ = std::move(state); }

 private:
  [[nodiscard]] bool should_restart() const;
  template <class Fill>
  void fill_offspring(const StopToken& stop, Fill fill);
  void create(const StopToken& stop);
  void mate(const StopToken& stop);
  /// `parents` is the State's, or empty at a restart.
  void select_survivors(const Population& parents);
  void track_stagnation();

  const Operators& operators_;
  GaParams params_;
  Evaluator& evaluator_;
  ThreadPool& pool_;
  u64 seed_;
  std::span<const Genome> initial_genomes_;

  State state_;
  Population offspring_;
  Population next_;                        // A buffer for the next parents, made when first needed.
  std::vector<std::vector<u32>> scratch_;  // OperatorContext::scratch for each thread.
  RouletteWheel wheel_;
  SurvivorSelection survivors_;
};

}  // namespace fabevo
