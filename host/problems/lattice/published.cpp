#include "host/problems/lattice/published.hpp"

#include "kernels/common/team.hpp"
#include "kernels/problems/lattice/evaluate.hpp"

namespace fabevo::lattice {

ForwardStart::ForwardStart(const Problem& problem, BenefitOracle& oracle, const StopToken& stop) {
  const Data data = problem.kernel_data();
  plan.assign(data.kept, data.kept + data.genome_words());
  if (oracle.load(plan, stop)) bounds = evaluate_savings(oracle, views_outside(data, plan), stop);
}

std::optional<Genome> forward_greedy(const Problem& problem, const ForwardStart& start,
                                     BenefitOracle& oracle, u64 seed, u32 index,
                                     const StopToken& stop) {
  constexpr u32 kMaxDraws = 100;
  const Data data = problem.kernel_data();
  const u128 used = space_of_plan(data, start.plan);
  u32 fitting = 0;
  while (fitting < data.views && used + data.space[data.view_at[fitting]] <= data.budget) ++fitting;
  Random random(seed, RngStream::kSetUp, 0, index);
  SerialTeam team;
  for (u32 draw = 0; draw < kMaxDraws && !stop.requested(); ++draw) {
    Genome plan = start.plan;
    if (fitting > 0) set_bit(plan.data(), data.view_at[random.below(fitting)]);
    oracle.load(plan, StopToken());
    // If updates have a cost, the random view may have raised what others save.
    SavingBounds bounds = data.update_weight != 0
                              ? evaluate_savings(oracle, views_outside(data, plan), stop)
                              : start.bounds;
    add_greedily(data, oracle, plan, bounds, {OnOverBudget::kStop}, stop);
    if (measure_usage(team, data, plan.data()).dimensions == data.required_dimensions) return plan;
  }
  return std::nullopt;
}

PublishedOperators::PublishedOperators(const Problem& problem, bool backward)
    : BitOperators(problem.size(), backward ? 1 : 0.5) {
  for (const u64 weight : problem.views().weight) {
    large_number_ += static_cast<double>(weight) * static_cast<double>(problem.views().base_rows);
  }
}

void PublishedOperators::cross(std::span<Word> child, std::span<const Word> other,
                               const OperatorContext& context) const {
  uniform_crossover(child, other, context.random);
}

double PublishedOperators::fitness(const Score& score) const {
  const auto excess = static_cast<double>(space_over_budget(score));
  const double penalty = large_number_ * ((excess * excess) + (is_incomplete(score) ? 1 : 0));
  return 1 / std::max(static_cast<double>(cost_of(score)) + penalty, 1.0);
}

GaParams published_params(bool repair) {
  return {.population_size = 50,
          .crossover_rate = 1.0,
          .mutation_rate = 0.2,
          .parent_selection = ParentSelection::kRoulette,
          .replacement = Replacement::kGenerational,
          .local_search_trials = repair ? std::optional<u32>(0) : std::nullopt,
          .max_generations = 150};
}

}  // namespace fabevo::lattice
