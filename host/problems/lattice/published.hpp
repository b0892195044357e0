// The methods of Chen, Chen and Liu (2008).
#pragma once

#include <optional>

#include "host/ga/bit_operators.hpp"
#include "host/ga/operators.hpp"
#include "host/ga/settings.hpp"
#include "host/problems/lattice/greedy.hpp"

namespace fabevo::lattice {

/// What the draws of forward greedy search start from: the kept views, and what each other view
/// would save beside those.
struct ForwardStart {
  ForwardStart(const Problem& problem, BenefitOracle& oracle, const StopToken& stop);

  Genome plan;
  SavingBounds bounds;
};

/// Forward greedy search: from a random view, add the best for its space until that does not fit,
/// and start again if a dimension is left out. `oracle` is scratch. Each `index` gives another
/// draw. Returns nothing if many draws in a row leave a dimension out.
std::optional<Genome> forward_greedy(const Problem& problem, const ForwardStart& start,
                                     BenefitOracle& oracle, u64 seed, u32 index,
                                     const StopToken& stop);

/// Uniform crossover, uniform mutation (a rate per gene), and the reciprocal of the penalized cost
/// as fitness. A `backward` search starts from all views, and any other from random bits.
class PublishedOperators final : public BitOperators {
 public:
  PublishedOperators(const Problem& problem, bool backward);

  void cross(std::span<Word> child, std::span<const Word> other,
             const OperatorContext& context) const override;
  [[nodiscard]] double fitness(const Score& score) const override;

 private:
  double large_number_ = 1;  // The paper's LN: here the cost with no views.
};

/// With `repair`, offspring get backward greedy repair; without, they are penalized.
GaParams published_params(bool repair);

}  // namespace fabevo::lattice
