#include "host/problems/capacity/memetic.hpp"

#include <algorithm>

#include "host/ga/bit_operators.hpp"
#include "host/problems/capacity/bound.hpp"
#include "host/support/inverse_scale.hpp"

namespace fabevo::capacity {

namespace {

/// The default population, by the work of one feasibility test.
constexpr InverseScale kPopulation{100'000, 8, 32};

/// The default generations, by the work of one feasibility test.
constexpr InverseScale kGenerations{200'000, 30, 200};

/// The fewest trials of a local search.
constexpr u32 kMinTrials = 6;

/// By default the search ends after this many generations without a better plan.
constexpr u32 kMaxStagnation = 25;

/// The default of --crossover. The other offspring get a second local search from one parent.
constexpr double kCrossoverRate = 0.9;

/// The default of --mutation, in products per offspring. A mutation is a jump to a limit, and
/// seldom pays.
constexpr double kMutatedProducts = 0.2;

/// The share of the initial individuals that ignore the approximate duals, in case those mislead.
constexpr double kUniformShare = 0.2;

/// Most initial individuals make much of the products whose value over cost passes a threshold,
/// which each draws from this range.
constexpr double kMinThreshold = 0.9;
constexpr double kMaxThreshold = 1.4;

/// How fast a product's initial level rises with its distance above the threshold.
constexpr double kSteepness = 8;

}  // namespace

void MemeticOperators::create(std::span<Word> genome, const OperatorContext& context) const {
  Random& random = context.random;
  for (Word& level : genome) level = random.below(top_level_ + 1);
  if (merit_.empty() || random.chance(kUniformShare)) return;
  const double threshold = random.between(kMinThreshold, kMaxThreshold);
  for (u32 product = 0; product < products_; ++product) {
    const double share = random.unit() + (kSteepness * (merit_[product] - threshold));
    genome[product] = static_cast<Word>(std::clamp(share, 0.0, 1.0) * top_level_);
  }
}

void MemeticOperators::cross(std::span<Word> child, std::span<const Word> other,
                             const OperatorContext& context) const {
  const double share = context.random.between(-1, 1);
  for (u32 product = 0; product < products_; ++product) {
    const double own = child[product];
    child[product] = static_cast<Word>(
        std::clamp<double>(own + (share * (other[product] - own)), 0, top_level_));
  }
}

void MemeticOperators::mutate(std::span<Word> child, double rate,
                              const OperatorContext& context) const {
  for_each_by_chance(products_, rate, context.random,
                     [&](u32 product) { child[product] = context.random.below(2) * top_level_; });
}

std::vector<double> approximate_merits(const Network& network, const StopToken& stop) {
  std::vector<double> merit = Routing(network, approximate_duals(network, stop)).cost;
  for (u32 p = 0; p < network.size(); ++p) merit[p] = network.products[p].value / merit[p];
  return merit;
}

GaParams memetic_params(const Data& data, const Tuning& tuning) {
  // The work of one feasibility test, in which a SIMD vector takes several sampled weeks at once.
  const double work = (data.machines + data.first_alternative[data.choices]) *
                      (1 + (static_cast<double>(data.weeks) / kWeekPadding));
  const u32 two_rounds = (2 * data.products) + 4;
  const InverseScale trials{tuning.trial_work, kMinTrials, two_rounds};
  return {.population_size = kPopulation.at(work),
          .crossover_rate = kCrossoverRate,
          .mutation_rate = std::min(kMutatedProducts / data.products, 1.0),
          .min_distance = 1,
          .local_search_trials = trials.at(work),
          .restart_after = tuning.restart_after,
          .max_generations = kGenerations.at(work),
          .max_stagnation = kMaxStagnation};
}

}  // namespace fabevo::capacity
