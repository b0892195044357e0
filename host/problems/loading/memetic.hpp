#pragma once

#include "host/ga/operators.hpp"
#include "host/ga/settings.hpp"
#include "host/problems/loading/tuning.hpp"
#include "kernels/problems/loading/problem.hpp"

namespace fabevo::loading {

/// The operators of the memetic search. A good plan has machines that are exactly full, so
/// crossover passes on all the parts of a few machines.
class MemeticOperators final : public Operators {
 public:
  /// The initial population is `model` with some parts drawn again.
  MemeticOperators(const Problem& problem, Genome model)
      : data_(problem.kernel_data()), model_(std::move(model)) {}

  [[nodiscard]] u32 genome_words() const override { return data_.genome_words(); }
  void create(std::span<Word> genome, const OperatorContext& context) const override;
  void cross(std::span<Word> child, std::span<const Word> other,
             const OperatorContext& context) const override;
  /// Selects or drops each part with probability `rate`.
  void mutate(std::span<Word> child, double rate, const OperatorContext& context) const override;
  /// The count of parts that only one of the plans selects.
  [[nodiscard]] u32 distance(std::span<const Word> a, std::span<const Word> b) const override;

 private:
  Data data_;
  Genome model_;
};

/// The defaults of the memetic search.
GaParams memetic_params(const Data& data, const Tuning& tuning);

}  // namespace fabevo::loading
