#pragma once

#include "kernels/common/evaluator.hpp"

namespace fabevo::reference {

/// The `reference` back end of any problem: one individual after another, each scored by the
/// textbook formula.
///
///     explicit Worker(const Problem&);
///     Score score(const Word* genome);
///     void search(Word* genome, const Random&, u32 trials, const StopToken&);
template <class Worker>
class SerialEvaluator final : public Evaluator {
 public:
  template <class Problem>
  explicit SerialEvaluator(const Problem& problem) : worker_(problem) {}

  void evaluate(Population& population, const StopToken& stop) override {
    for (u32 i = 0; i < population.size(); ++i) score(population, i, stop);
  }

  void improve(Population& population, const LocalSearchParams& params,
               const StopToken& stop) override {
    for (u32 i = 0; i < population.size(); ++i) {
      const Random random = params.random_for(i);
      if (!stop.requested())
        worker_.search(population.genome(i).data(), random, params.trials, stop);
      score(population, i, stop);
    }
  }

  [[nodiscard]] std::string_view backend() const override { return "reference"; }

 private:
  void score(Population& population, u32 i, const StopToken& stop) {
    population.score(i) =
        stop.requested() ? Score::unscored() : worker_.score(population.genome(i).data());
  }

  Worker worker_;
};

}  // namespace fabevo::reference
