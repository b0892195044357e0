#pragma once

#include "host/ga/operators.hpp"
#include "host/ga/settings.hpp"
#include "kernels/problems/loading/problem.hpp"

namespace fabevo::loading {

/// The constraint-chromosome GA of Yusof, Budiarto and Deris (2012). Every offspring selects every
/// part, and the back end drops those that do not fit when their turn comes.
class PublishedOperators final : public Operators {
 public:
  explicit PublishedOperators(const Problem& problem)
      : problem_(problem), data_(problem.kernel_data()) {}

  [[nodiscard]] u32 genome_words() const override { return data_.genome_words(); }
  [[nodiscard]] std::size_t scratch_words() const override { return data_.parts; }
  void create(std::span<Word> genome, const OperatorContext& context) const override;
  /// Order crossover: keeps the parts between two points of the sequence, and takes the rest in the
  /// other parent's order.
  void cross(std::span<Word> child, std::span<const Word> other,
             const OperatorContext& context) const override;
  /// With probability `rate`, exchanges two parts in the sequence, and draws their machines afresh.
  void mutate(std::span<Word> child, double rate, const OperatorContext& context) const override;
  [[nodiscard]] double fitness(const Score& score) const override { return problem_.cof(score); }

 private:
  const Problem& problem_;
  Data data_;
};

GaParams published_params();

}  // namespace fabevo::loading
