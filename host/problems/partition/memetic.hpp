// The memetic search for partitions.
#pragma once

#include "host/problems/partition/tuning.hpp"
#include "host/solve/solve_context.hpp"

namespace fabevo::partition {

/// The operators of a grouping genetic algorithm: crossover passes on whole groups.
class GroupOperators final : public Operators {
 public:
  /// The initial population is `model` with up to `max_redrawn` items put in groups at random.
  GroupOperators(Genome model, u32 max_redrawn)
      : model_(std::move(model)), max_redrawn_(max_redrawn) {}

  [[nodiscard]] u32 genome_words() const override { return static_cast<u32>(model_.size()); }
  [[nodiscard]] std::size_t scratch_words() const override { return 2 * model_.size(); }
  void create(std::span<Word> genome, const OperatorContext& context) const override;
  void cross(std::span<Word> child, std::span<const Word> other,
             const OperatorContext& context) const override;
  /// With probability `rate`, scatters one group among the others, or splits it in two.
  void mutate(std::span<Word> child, double rate, const OperatorContext& context) const override;

 private:
  Genome model_;
  u32 max_redrawn_;
};

/// The most items that an initial individual has moved at random.
u32 max_redrawn(u32 items);

/// The defaults of the memetic search for this many items.
GaParams memetic_params(u32 items, const Tuning& tuning);

}  // namespace fabevo::partition
