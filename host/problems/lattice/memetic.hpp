// Our genetic algorithm for view selection.
#pragma once

#include "host/ga/solve_context.hpp"
#include "host/problems/lattice/bound.hpp"
#include "host/problems/lattice/tuning.hpp"

namespace fabevo::lattice {

/// The views that could be in a plan of less than `cost`. The less a view is worth, the more seldom
/// it is tried.
std::vector<Candidate> choose_candidates(const Relaxation& relaxation, u128 cost,
                                         const Tuning& tuning);

/// Plans are born from the relaxation's fractional plan, and trade whole regions of the lattice:
/// views that are good together tend to lie near each other.
class MemeticOperators final : public Operators {
 public:
  /// Both must outlive this, and the problem must have its guide.
  MemeticOperators(const Problem& problem, const Relaxation& relaxation);

  [[nodiscard]] u32 genome_words() const override { return data_.genome_words(); }
  void create(std::span<Word> genome, const OperatorContext& context) const override;
  void cross(std::span<Word> child, std::span<const Word> other,
             const OperatorContext& context) const override;
  /// With chance `rate`, redraws one small region.
  void mutate(std::span<Word> child, double rate, const OperatorContext& context) const override;
  [[nodiscard]] u32 distance(std::span<const Word> a, std::span<const Word> b) const override;

 private:
  struct Region;
  [[nodiscard]] Region region_around(u32 view, u32 columns, Random& random) const;

  Data data_;
  const std::vector<double>& primal_average_;
  std::vector<u32> used_;  // The views whose usage is not next to nothing.
  u32 column_count_;
};

/// The defaults of the memetic search. The problem must have its hints.
GaParams memetic_params(const Problem& problem, const Tuning& tuning);

}  // namespace fabevo::lattice
