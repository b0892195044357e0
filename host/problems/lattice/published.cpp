#include "host/problems/lattice/published.hpp"

#include "kernels/common/team.hpp"
#include "kernels/problems/lattice/evaluate.hpp"

namespace fabevo::lattice {

std::optional<Genome> forward_greedy(const Problem& problem, const Greedy& start, u64 seed,
                                     u32 index, const Stop& stop) {
  constexpr u32 kMostDraws = 100;
  const Data data = problem.flatten();
  u32 fitting = 0;
  while (fitting < data.views && start.fits(data.view_at[fitting])) ++fitting;
  Random random(seed, Purpose::kSetUp, 0, index);
  SerialTeam team;
  for (u32 draw = 0; draw < kMostDraws && !stop.requested(); ++draw) {
    Greedy greedy = start;
    if (fitting > 0) greedy.add(data.view_at[random.below(fitting)]);
    greedy.run(OnMisfit::kStop, stop);
    if (measure_usage(team, data, greedy.plan().data()).dimensions == data.required_dimensions) {
      return greedy.plan();
    }
  }
  return std::nullopt;
}

PublishedOperators::PublishedOperators(const Problem& problem) : BitOperators(problem.size()) {
  for (const u64 weight : problem.views().weight) {
    large_number_ += static_cast<double>(weight) * static_cast<double>(problem.views().base_rows);
  }
}

void PublishedOperators::cross(std::span<Word> child, std::span<const Word> other,
                               const Breeding& breeding) const {
  uniform_crossover(child, other, breeding.random);
}

double PublishedOperators::fitness(const Score& score) const {
  const auto excess = static_cast<double>(rows_over_budget(score));
  const double penalty = large_number_ * ((excess * excess) + (is_incomplete(score) ? 1 : 0));
  return 1 / std::max(static_cast<double>(cost_of(score)) + penalty, 1.0);
}

Campaign published_campaign(bool repair) {
  return {.recipe = {.population = 50,
                     .crossover = 1.0,
                     .mutation = 0.2,
                     .mating = Mating::kRoulette,
                     .survival = Survival::kOffspring,
                     .trials = repair ? std::optional<u32>(0) : std::nullopt},
          .usual_stop = after_generations(150),
          .objective = {}};
}

}  // namespace fabevo::lattice
