#include "host/problems/loading/memetic.hpp"

#include <algorithm>

#include "host/ga/bit_operators.hpp"
#include "host/problems/loading/model.hpp"

namespace fabevo::loading {
void MemeticOperators::create(std::span<Word> genome, const OperatorContext& context) const {
  std::ranges::copy(model_, genome.begin());
  for_each_by_chance(data_.parts, tuning_.initial_redraw, context.random, [&](u32 part) {
    genome[part] ^= context.random.below(2);
    draw_machines(data_, part, genome, context.random);
  });
}

void MemeticOperators::cross(std::span<Word> child, std::span<const Word> other,
                             const OperatorContext& context) const {
  const double share = tuning_.max_crossover_share * context.random.unit();
  for_each_by_chance(data_.machines, share, context.random, [&](u32 machine) {
    for (u32 arc = data_.first_arc[machine]; arc < data_.first_arc[machine + 1]; ++arc) {
      const u32 operation = data_.operation_of[data_.arcs[arc]];
      const u32 part = data_.part_of[operation];
      const auto has_it = [&](const Word* plan) {
        return Data::selected(plan, part) && data_.route(plan, operation) == data_.arcs[arc];
      };
      if (has_it(child.data()) == has_it(other.data())) continue;
      child[part] ^= (child[part] ^ other[part]) & 1U;
      copy_machines(data_, part, child, other);
    }
  });
}

void MemeticOperators::mutate(std::span<Word> child, double rate,
                              const OperatorContext& context) const {
  for_each_by_chance(data_.parts, rate, context.random, [&](u32 part) { child[part] ^= 1U; });
}

u32 MemeticOperators::distance(std::span<const Word> a, std::span<const Word> b) const {
  u32 different = 0;
  for (u32 part = 0; part < data_.parts; ++part) different += (a[part] ^ b[part]) & 1U;
  return different;
}

GaParams memetic_params(const Data& data, const Tuning& tuning) {
  const u32 doublings = std::bit_width(data.alternatives / tuning.alternatives_per_doubling);
  return {.population_size = tuning.population.at(data.alternatives),
          .crossover_rate = tuning.crossover_rate,
          .mutation_rate = 1.0 / data.parts,
          .min_distance = tuning.min_distance,
          .local_search_trials =
              std::min(tuning.first_sweeps * data.alternatives, tuning.max_first_trials),
          .trial_doublings = std::min(doublings, tuning.max_doublings),
          .restart_after = tuning.restart_after,
          .max_generations = tuning.generations.at(data.alternatives),
          .max_stagnation = tuning.max_stagnation};
}

}  // namespace fabevo::loading
