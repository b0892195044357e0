// The memetic search for view selection.
#pragma once

#include "host/ga/operators.hpp"
#include "host/ga/settings.hpp"
#include "host/problems/lattice/bound.hpp"
#include "host/problems/lattice/tuning.hpp"

namespace fabevo::lattice {

/// The views that reduced-cost fixing leaves open for a plan of less than `cost`, each with the
/// probability that a local search tries it.
std::vector<Candidate> choose_candidates(const Relaxation& relaxation, u128 cost);

/// Initial plans are randomized roundings of the relaxation's primal average. Crossover exchanges
/// whole regions of the lattice, since views that are good together tend to lie near each other.
class MemeticOperators final : public Operators {
 public:
  /// Both arguments must outlive this, and the problem must have its hints.
  MemeticOperators(const Problem& problem, const Relaxation& relaxation);

  [[nodiscard]] u32 genome_words() const override { return data_.genome_words(); }
  void create(std::span<Word> genome, const OperatorContext& context) const override;
  void cross(std::span<Word> child, std::span<const Word> other,
             const OperatorContext& context) const override;
  /// With probability `rate`, redraws one small region.
  void mutate(std::span<Word> child, double rate, const OperatorContext& context) const override;
  [[nodiscard]] u32 distance(std::span<const Word> a, std::span<const Word> b) const override;

 private:
  struct Region;
  [[nodiscard]] Region region_around(u32 view, u32 columns, Random& random) const;

  Data data_;
  const std::vector<double>& primal_average_;
  std::vector<u32> used_;  // The views whose primal average is not negligible.
  u32 column_count_;
};

/// The defaults of the memetic search. The problem must have its hints.
GaParams memetic_params(const Problem& problem, const Tuning& tuning);

}  // namespace fabevo::lattice
