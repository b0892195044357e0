#include "host/problems/loading/memetic.hpp"

#include <algorithm>

#include "host/ga/bit_operators.hpp"
#include "host/problems/loading/model.hpp"

namespace fabevo::loading {
void MemeticOperators::create(std::span<Word> genome, const OperatorContext& context) const {
  constexpr double kRedrawn = 0.2;
  std::ranges::copy(model_, genome.begin());
  for_each_by_chance(data_.parts, kRedrawn, context.random, [&](u32 part) {
    genome[part] ^= context.random.below(2);
    draw_machines(data_, part, genome, context.random);
  });
}

void MemeticOperators::cross(std::span<Word> child, std::span<const Word> other,
                             const OperatorContext& context) const {
  const double share = 0.4 * context.random.unit();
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

GaParams memetic_params(const Data& data) {
  // A large plant gets few members and generations, so that each can be annealed at length.
  const u32 members = std::clamp(8000 / data.alternatives, 4U, 24U);
  const u32 generations = std::clamp(10'000 / data.alternatives, 3U, 100U);
  // Annealings start short, so that a plan comes soon, and double up to a length that grows with
  // the plant: a small one is best served by many short ones.
  constexpr u32 kFirstSweeps = 2;
  constexpr u32 kMaxFirstTrials = 1U << 15;
  constexpr u32 kAlternativesToDouble = 200;
  constexpr u32 kMaxDoublings = 5;
  const u32 trial_doublings =
      std::min<u32>(std::bit_width(data.alternatives / kAlternativesToDouble), kMaxDoublings);
  return {.population_size = members,
          .crossover_rate = 0.9,
          .mutation_rate = 1.0 / data.parts,
          .min_distance = 2,
          .local_search_trials = std::min(kFirstSweeps * data.alternatives, kMaxFirstTrials),
          .trial_doublings = trial_doublings,
          .restart_after = 25,
          .max_generations = generations,
          .max_stagnation = 25};
}

}  // namespace fabevo::loading
