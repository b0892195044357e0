#pragma once

#include "kernels/common/evaluator.hpp"

namespace fabevo::reference {

/// The `reference` back end of any problem: one individual after another, each scored by the
/// textbook formula.
///
///     explicit Worker(const Problem&);
///     Score score(const Word* genome);
///     void search(Word* genome, const Random&, u32 trials, const Stop&);
template <class Worker>
class SerialEvaluator final : public Evaluator {
 public:
  template <class Problem>
  explicit SerialEvaluator(const Problem& problem) : worker_(problem) {}

  void evaluate(Population& population, const Stop& stop) override {
    for (u32 i = 0; i < population.size(); ++i) score(population, i, stop);
  }

  void improve(Population& population, const Improvement& how, const Stop& stop) override {
    for (u32 i = 0; i < population.size(); ++i) {
      const Random random = how.random_for(i);
      if (!stop.requested()) worker_.search(population.genome(i).data(), random, how.trials, stop);
      score(population, i, stop);
    }
  }

  [[nodiscard]] std::string_view backend() const override { return "reference"; }

 private:
  void score(Population& population, u32 i, const Stop& stop) {
    population.score(i) =
        stop.requested() ? Score::unscored() : worker_.score(population.genome(i).data());
  }

  Worker worker_;
};

}  // namespace fabevo::reference
