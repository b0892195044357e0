#include "host/problems/lattice/memetic.hpp"

#include <bit>

#include "host/ga/bit_operators.hpp"
#include "host/support/inverse_scale.hpp"

namespace fabevo::lattice {

namespace {

/// The default population, by views. On a large lattice more generations pay better than more
/// individuals.
constexpr InverseScale kPopulation{1U << 20, 8, 32};

/// The default generations, by views.
constexpr InverseScale kGenerations{1U << 22, 4, 400};

/// By default the search ends after this many generations without a better plan: two restarts.
constexpr u32 kMaxStagnation = 60;

/// The default of --crossover. The other offspring get a second local search from one parent.
constexpr double kCrossoverRate = 0.9;

/// The default of --mutation. It is high, since the local search undoes most small changes.
constexpr double kMutationRate = 0.7;

/// Survivors differ in at least this many views: two swaps.
constexpr u32 kMinDistance = 4;

/// A view with this ratio of benefit to cost in the relaxation is tried by every search.
constexpr double kSureRatio = 0.95;

/// Towards this ratio, the probability of trying a view falls as a sixth power.
constexpr double kHopelessRatio = 0.5;

/// Every view that the bound leaves open is tried this often, since the ratios are estimates.
constexpr double kMinProbability = 1.0 / 128;

/// The least probability of trying a view is raised to give this many trials, so that a small
/// lattice tries all its views.
constexpr u32 kFreeCandidates = 48;

}  // namespace

std::vector<Candidate> choose_candidates(const Relaxation& relaxation, u128 cost) {
  const double gap = static_cast<double>(cost) - relaxation.bound;
  const auto views = static_cast<u32>(relaxation.benefit_cost_ratio.size());
  const double least = std::max(kMinProbability, static_cast<double>(kFreeCandidates) / views);
  std::vector<Candidate> candidates;
  for (u32 view = 0; view < views; ++view) {
    if (relaxation.reduced_cost[view] > gap) continue;
    const double promise =
        (relaxation.benefit_cost_ratio[view] - kHopelessRatio) / (kSureRatio - kHopelessRatio);
    const double cube = std::max(promise * promise * promise, 0.0);
    const double probability = std::min(1.0, std::max(least, cube * cube));
    candidates.push_back({view, static_cast<u32>(probability * Candidate::kAlways)});
  }
  return candidates;
}

/// The views that agree with one view on some columns.
struct MemeticOperators::Region {
  u64 fixed;
  u64 centre;

  [[nodiscard]] bool holds(u64 columns) const { return ((columns ^ centre) & fixed) == 0; }
};

MemeticOperators::MemeticOperators(const Problem& problem, const Relaxation& relaxation)
    : data_(problem.kernel_data()),
      primal_average_(relaxation.primal_average),
      column_count_(static_cast<u32>(std::bit_width(problem.views().columns.back() | 1U))) {
  constexpr double kNextToNothing = 1e-4;
  for (u32 view = 0; view < data_.views; ++view) {
    if (primal_average_[view] > kNextToNothing) used_.push_back(view);
  }
}

MemeticOperators::Region MemeticOperators::region_around(u32 view, u32 columns,
                                                         Random& random) const {
  Region region{0, data_.subset_index.columns[view]};
  for (u32 i = 0; i < columns; ++i) region.fixed |= u64{1} << random.below(column_count_);
  return region;
}

void MemeticOperators::create(std::span<Word> genome, const OperatorContext& context) const {
  std::ranges::fill(genome, 0);
  for (const u32 view : used_) {
    if (context.random.chance(primal_average_[view])) set_bit(genome.data(), view);
  }
}

void MemeticOperators::cross(std::span<Word> child, std::span<const Word> other,
                             const OperatorContext& context) const {
  Random& random = context.random;
  const Region region = region_around(random.below(data_.views), 1 + random.below(2), random);
  for (u32 word = 0; word < child.size(); ++word) {
    for_each_bit(child[word] ^ other[word], word * kWordBits, [&](u32 view) {
      if (region.holds(data_.subset_index.columns[view])) flip_bit(child.data(), view);
    });
  }
}

void MemeticOperators::mutate(std::span<Word> child, double rate,
                              const OperatorContext& context) const {
  Random& random = context.random;
  if (data_.candidate_count == 0 || !random.chance(rate)) return;
  constexpr u32 kMaxDraws = 8;
  Candidate drawn{};
  for (u32 draw = 0; draw < kMaxDraws && random.bits() >= drawn.probability_u32; ++draw) {
    drawn = data_.candidates[random.below(data_.candidate_count)];
  }
  const u32 centre = drawn.view;
  const bool had_centre = test_bit(child.data(), centre);
  const Region region = region_around(centre, 1 + random.below(column_count_), random);
  for (const u32 view : used_) {
    if (!region.holds(data_.subset_index.columns[view])) continue;
    if (random.chance(primal_average_[view]) != test_bit(child.data(), view))
      flip_bit(child.data(), view);
  }
  if (test_bit(child.data(), centre) == had_centre) flip_bit(child.data(), centre);
}

u32 MemeticOperators::distance(std::span<const Word> a, std::span<const Word> b) const {
  return hamming_distance(a, b);
}

GaParams memetic_params(const Problem& problem, const Tuning& tuning) {
  const Data data = problem.kernel_data();
  u64 probabilities = 0;
  for (u32 i = 0; i < data.candidate_count; ++i)
    probabilities += data.candidates[i].probability_u32;
  const u32 expected_candidates = static_cast<u32>(probabilities >> 32) + 1;
  return {.population_size = kPopulation.at(data.views),
          .crossover_rate = kCrossoverRate,
          .mutation_rate = kMutationRate,
          .min_distance = kMinDistance,
          .local_search_trials = tuning.sweeps * expected_candidates,
          .restart_after = tuning.restart_after,
          .max_generations = kGenerations.at(data.views),
          .max_stagnation = kMaxStagnation};
}

}  // namespace fabevo::lattice
