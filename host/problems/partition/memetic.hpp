// The memetic search for partitions.
#pragma once

#include "host/ga/operators.hpp"
#include "host/ga/settings.hpp"
#include "host/problems/partition/tuning.hpp"

namespace fabevo::partition {

/// The operators of a grouping genetic algorithm: crossover passes on whole groups.
class GroupOperators final : public Operators {
 public:
  /// The initial population is `model` with up to `max_redrawn` items put in groups at random.
  GroupOperators(Genome model, u32 max_redrawn)
      : model_(std::move(model)), max_redrawn_(max_redrawn) {}

  /// The operators of a search that should also look far from a good plan.
  static GroupOperators around(const Genome& good);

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

/// The defaults of the memetic search for this many items.
GaParams memetic_params(u32 items, const Tuning& tuning);

}  // namespace fabevo::partition
