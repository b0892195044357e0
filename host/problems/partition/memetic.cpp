#include "host/problems/partition/memetic.hpp"

#include <algorithm>

#include "host/problems/partition/labels.hpp"
#include "host/support/inverse_scale.hpp"

namespace fabevo::partition {

namespace {

/// The default population, by items. Many items are best served by a few long chains.
constexpr InverseScale kPopulation{900, 4, 16};

/// The default of --crossover. The other offspring get a second local search from one parent.
constexpr double kCrossoverRate = 0.9;

/// The default of --mutation: the probability that an offspring has one group scattered or split.
constexpr double kMutationRate = 0.3;

/// Survivors differ in the label of at least one item in this many.
constexpr u32 kItemsPerDistance = 10;

/// An initial individual has at most this many items moved at random, which one chain can still put
/// right.
constexpr u32 kMaxRedrawn = 1000;

/// The first chains make a sweep for every so many items, within kFirstSweeps. A sweep is a trial
/// for each item.
constexpr u32 kItemsPerFirstSweep = 8;

/// The most sweeps of the first chains, by items. They are short, so that a good plan comes soon.
constexpr InverseScale kFirstSweeps{15'000, 4, 40};

/// With fewer items than this, chains do not double: many short ones do better.
constexpr u32 kFewItems = 100;

/// The default generations with fewer items than kFewItems.
constexpr u32 kFewItemsGenerations = 60;

/// The default generations from kFewItems on, by items.
constexpr InverseScale kGenerations{1500, 3, 12};

}  // namespace

void GroupOperators::create(std::span<Word> genome, const OperatorContext& context) const {
  Random& random = context.random;
  std::ranges::copy(model_, genome.begin());
  for (u32 left = random.below(max_redrawn_ + 1); left > 0; --left) {
    const u32 item = random.below(genome_words());
    genome[item] = model_[random.below(genome_words())];
  }
  relabel(genome, context.scratch);
}

void GroupOperators::cross(std::span<Word> child, std::span<const Word> other,
                           const OperatorContext& context) const {
  const u32 salt = context.random.bits();
  const u32 share = context.random.bits() / 2;
  const u32 items = genome_words();
  for (u32 item = 0; item < items; ++item) {
    // Branchless: the condition is unpredictable.
    const Word taken = hash32(other[item] ^ salt) < share ? ~Word{0} : 0;
    child[item] ^= (child[item] ^ (items + other[item])) & taken;
  }
  relabel(child, context.scratch);
}

void GroupOperators::mutate(std::span<Word> child, double rate,
                            const OperatorContext& context) const {
  Random& random = context.random;
  if (!random.chance(rate)) return;
  const Word chosen = child[random.below(genome_words())];
  const bool split = random.chance(0.5);
  for (Word& label : child) {
    if (label != chosen) continue;
    label =
        split ? chosen + (genome_words() * random.below(2)) : child[random.below(genome_words())];
  }
  relabel(child, context.scratch);
}

GroupOperators GroupOperators::around(const Genome& good) {
  return {good, std::min(2 * static_cast<u32>(good.size()), kMaxRedrawn)};
}

GaParams memetic_params(u32 items, const Tuning& tuning) {
  const u32 first_sweeps =
      std::min(std::clamp(items / kItemsPerFirstSweep, kFirstSweeps.min, kFirstSweeps.at(items)),
               tuning.max_sweeps);
  const u32 last_sweeps =
      std::clamp(items * items / tuning.pairs_per_sweep, first_sweeps, tuning.max_sweeps);
  const bool few = items < kFewItems;
  return {
      .population_size = kPopulation.at(items),
      .crossover_rate = kCrossoverRate,
      .mutation_rate = kMutationRate,
      .min_distance = 1 + (items / kItemsPerDistance),
      .local_search_trials = first_sweeps * items,
      .trial_doublings = few ? 0 : static_cast<u32>(std::bit_width(last_sweeps / first_sweeps)) - 1,
      .restart_after = tuning.restart_after,
      .max_generations = few ? kFewItemsGenerations : kGenerations.at(items)};
}

}  // namespace fabevo::partition
