#include "host/problems/lattice/memetic.hpp"

#include <bit>

#include "host/ga/bit_operators.hpp"

namespace fabevo::lattice {

std::vector<Candidate> choose_candidates(const Relaxation& relaxation, u128 cost) {
  constexpr double kSureRatio = 0.95;
  constexpr double kHopelessRatio = 0.5;
  constexpr double kMinProbability = 1.0 / 128;
  constexpr double kFreeTrials = 48;  // So few cost nothing, and a small lattice gets them all.
  const double slack = static_cast<double>(cost) - relaxation.bound;
  const auto views = static_cast<u32>(relaxation.benefit_cost_ratio.size());
  const double least = std::max(kMinProbability, kFreeTrials / views);
  std::vector<Candidate> candidates;
  for (u32 view = 0; view < views; ++view) {
    if (relaxation.reduced_cost[view] > slack) continue;
    const double hope =
        (relaxation.benefit_cost_ratio[view] - kHopelessRatio) / (kSureRatio - kHopelessRatio);
    const double cube = std::max(hope * hope * hope, 0.0);
    const double probability = std::min(1.0, std::max(least, cube * cube));
    candidates.push_back({view, static_cast<u32>(probability * kNone)});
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

GaParams memetic_params(const Problem& problem) {
  // On a large lattice an individual takes long, and more generations pay better than more members.
  constexpr u32 kViewsTimesMembers = 1U << 20;
  constexpr u32 kViewsTimesGenerations = 1U << 22;
  constexpr u32 kRoundsOfTrials = 3;
  const Data data = problem.kernel_data();
  u64 probability = 0;
  for (u32 i = 0; i < data.candidate_count; ++i) probability += data.candidates[i].probability_u32;
  const u32 tried = static_cast<u32>(probability >> 32) + 1;
  const u32 members = std::clamp(kViewsTimesMembers / problem.size(), 8U, 32U);
  const u32 generations = std::clamp(kViewsTimesGenerations / problem.size(), 4U, 400U);
  return {.population_size = members,
          .crossover_rate = 0.9,
          .mutation_rate = 0.7,
          .min_distance = 4,
          .local_search_trials = kRoundsOfTrials * tried,
          .restart_after = 30,
          .max_generations = generations,
          .max_stagnation = 60};
}

}  // namespace fabevo::lattice
