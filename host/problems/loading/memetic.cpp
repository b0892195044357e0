#include "host/problems/loading/memetic.hpp"

#include <algorithm>

#include "host/ga/bit_operators.hpp"
#include "host/problems/loading/model.hpp"
#include "host/support/inverse_scale.hpp"

namespace fabevo::loading {
namespace {

/// The default population, by alternatives. A large plant gets few individuals, so that each can be
/// annealed at length.
constexpr InverseScale kPopulation{8000, 4, 24};

/// The default generations, by alternatives.
constexpr InverseScale kGenerations{10'000, 3, 100};

/// By default the search ends after this many generations without a better plan.
constexpr u32 kMaxStagnation = 25;

/// The default of --crossover. The other offspring get a second local search from one parent.
constexpr double kCrossoverRate = 0.9;

/// Crossover passes on up to this share of the machines. Parts span several, so more would break
/// most of the rest.
constexpr double kMaxCrossoverShare = 0.4;

/// The share of the relaxation's parts that an initial individual draws again.
constexpr double kInitialRedraw = 0.2;

/// Survivors differ in at least this many selected parts: one swap.
constexpr u32 kMinDistance = 2;

/// Chains double in length once from this many alternatives on, and once more for each doubling of
/// the plant. A small plant is best served by many short chains.
constexpr u32 kAlternativesPerDoubling = 200;

/// With shared tools, chains are this many times as long: the parts that share a magazine take many
/// moves to gather.
constexpr u32 kLengthWithTools = 4;

}  // namespace

void MemeticOperators::create(std::span<Word> genome, const OperatorContext& context) const {
  std::ranges::copy(model_, genome.begin());
  for_each_by_chance(data_.parts, kInitialRedraw, context.random, [&](u32 part) {
    genome[part] ^= context.random.below(2);
    draw_machines(data_, part, genome, context.random);
  });
}

void MemeticOperators::cross(std::span<Word> child, std::span<const Word> other,
                             const OperatorContext& context) const {
  const double share = kMaxCrossoverShare * context.random.unit();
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
  const u32 doublings = std::bit_width(data.alternatives / kAlternativesPerDoubling);
  return {.population_size = kPopulation.at(data.alternatives),
          .crossover_rate = kCrossoverRate,
          .mutation_rate = 1.0 / data.parts,
          .min_distance = kMinDistance,
          .local_search_trials =
              std::min(tuning.first_sweeps * data.alternatives, tuning.max_first_trials) *
              (data.tooling.active() ? kLengthWithTools : 1),
          .trial_doublings = std::min(doublings, tuning.max_doublings),
          .restart_after = tuning.restart_after,
          .max_generations = kGenerations.at(data.alternatives),
          .max_stagnation = kMaxStagnation};
}

}  // namespace fabevo::loading
