// A toy problem for the tests of the engine.
#pragma once

#include <bit>

#include "fabevo/error.hpp"
#include "host/ga/bit_operators.hpp"
#include "kernels/common/evaluator.hpp"

namespace fabevo::test {

inline constexpr u32 kBits = 70;

/// The problem of setting every bit.
class OneMax final : public BitOperators {
 public:
  OneMax() : BitOperators(kBits, 0.3) {}

  [[nodiscard]] double fitness(const Score& score) const override {
    return kBits - static_cast<double>(score.secondary);
  }
};

class CountZeros final : public Evaluator {
 public:
  /// Fails on the batch after `good_batches`, having spoiled the population.
  explicit CountZeros(std::string_view name = "cpu", u32 good_batches = kNone)
      : name_(name), good_batches_(good_batches) {}

  void evaluate(Population& population, const StopToken& /*stop*/) override {
    if (good_batches_-- == 0) {
      std::ranges::fill(population.genome(0), 0);
      throw BackendError("it broke");
    }
    for (u32 i = 0; i < population.size(); ++i) {
      population.score(i) = {0, 0, kBits};
      for (const Word word : population.genome(i))
        population.score(i).secondary -= std::popcount(word);
    }
  }
  void improve(Population& population, const LocalSearchParams& /*params*/,
               const StopToken& stop) override {
    evaluate(population, stop);
  }
  [[nodiscard]] std::string_view backend() const override { return name_; }

 private:
  std::string_view name_;
  u32 good_batches_;
};

}  // namespace fabevo::test
