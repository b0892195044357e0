#include "host/problems/grouping/regrouping/savings.hpp"

#include "kernels/problems/partition/lines.hpp"

namespace fabevo::grouping {

void SavingsFront::insert(const Individual& plan) {
  if (!plan.score.feasible()) return;
  const u32 moves = partition::moves_of(plan.score);
  if (plans_.upper_bound(moves) != plans_.begin() && !(plan.score < within(moves).score)) return;
  auto next = std::next(plans_.insert_or_assign(moves, plan).first);
  while (next != plans_.end() && plan.score < next->second.score) next = plans_.erase(next);
}

const Individual& SavingsFront::within(u32 moves) const {
  const auto beyond = plans_.upper_bound(moves);
  return (beyond == plans_.begin() ? beyond : std::prev(beyond))->second;
}

void search_savings(const SavingsSearch& search, const RegroupingOperators& operators,
                    Evaluator& evaluator, SolveContext& context, const StopToken& stop,
                    SavingsFront& front) {
  constexpr u32 kChains = 32;
  constexpr u32 kNeighbours =
      3;  // A parent has up to this many moves more than the limit, or fewer.
  constexpr double kMutationRate = 0.5;
  const SolveContext::SearchTimer timer(context);
  const u64 seed = context.settings().seed;
  const u32 least = front.by_moves().begin()->first;
  const u32 limits = search.max_moves - least + 1;
  Population chains(kChains, operators.genome_words());
  std::vector<u32> scratch(operators.scratch_words());
  for (u32 round = 0; round < search.rounds && !stop.requested(); ++round) {
    for (u32 i = 0; i < kChains; ++i) {
      Random random(seed, RngStream::kSetUp, round, i);
      const u32 limit = least + (((i * limits) + random.below(limits)) / kChains);
      const auto near = [&] {
        return front
            .within(std::max(limit + random.below((2 * kNeighbours) + 1), kNeighbours) -
                    kNeighbours)
            .genome;
      };
      chains.assign(i, near(), Score::unscored());
      operators.cross(chains.genome(i), near(), {random, scratch});
      operators.mutate(chains.genome(i), kMutationRate, {random, scratch});
      chains.genome(i).back() = limit;
    }
    evaluator.improve(chains, {~seed, round, search.trials}, stop);
    context.count_evaluations(kChains);
    for (u32 i = 0; i < kChains; ++i) {
      Individual plan{{chains.genome(i).begin(), chains.genome(i).end()}, chains.score(i)};
      plan.genome.back() = search.max_moves;
      front.insert(plan);
    }
  }
}

}  // namespace fabevo::grouping
