#pragma once

#include <vector>

#include "host/engine/selection.hpp"
#include "kernels/cpu/thread_pool.hpp"
#include "kernels/evaluator.hpp"

namespace fabevo {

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

/// The genetic algorithm, for any genome. After its second generation it allocates nothing.
class Evolution {
 public:
  /// The references must outlive this. The `founders` take the first places in the first
  /// generation.
  Evolution(const Operators& operators, const Recipe& recipe, Evaluator& evaluator,
            ThreadPool& pool, u64 seed, std::span<const Genome> founders = {});

  /// Makes, scores and selects one generation. After a BackendError, best() still holds.
  void step(const Stop& stop);

  /// The best individual of any generation so far.
  [[nodiscard]] const Individual& best() const { return best_; }
  [[nodiscard]] const Population& population() const { return parents_; }
  [[nodiscard]] u32 steps() const { return steps_; }
  [[nodiscard]] u64 evaluations() const { return evaluations_; }
  [[nodiscard]] double backend_seconds() const { return backend_seconds_; }

 private:
  [[nodiscard]] bool is_stale() const;
  template <class Fill>
  void fill_offspring(const Stop& stop, Fill fill);
  void create(const Stop& stop);
  void breed(const Stop& stop);
  void score_offspring(const Stop& stop);
  void select_survivors();
  void track_leader();

  const Operators& operators_;
  Recipe recipe_;
  Evaluator& evaluator_;
  ThreadPool& pool_;
  u64 seed_;
  std::span<const Genome> founders_;

  Population parents_;
  Individual best_;
  Score leader_ = Score::unscored();  // The best score since the last fresh start.
  u32 leader_age_ = 0;
  u32 steps_ = 0;
  u64 evaluations_ = 0;
  double backend_seconds_ = 0;

  Population offspring_;
  Population next_;
  std::vector<std::vector<u32>> scratch_;  // Per thread.
  RouletteWheel wheel_;
  Survivors survivors_;
};

}  // namespace fabevo
