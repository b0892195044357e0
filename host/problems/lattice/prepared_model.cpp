#include "host/problems/lattice/prepared_model.hpp"

#include <ranges>

#include "host/problems/lattice/requirements.hpp"
#include "host/solve/solve_context.hpp"

namespace fabevo::lattice {

PreparedModel::PreparedModel(const Model& model, const Tuning& tuning, const StopToken& stop)
    : problem_(model.to_integers()),
      scale_(model.weight_scale()),
      required_(required_views(model, problem_, stop)) {
  problem_.set_tuning(tuning.search);
}

Genome PreparedModel::required_plan() const {
  Genome plan(words_for_bits(problem_.size()));
  for (const u32 view : required_) set_bit(plan.data(), view);
  return plan;
}

GreedyRun PreparedModel::run_greedy(LazyGreedy greedy, ThreadPool& pool,
                                    const StopToken& stop) const {
  for (const u32 view : required_) greedy.add(view);
  greedy.run(OnOverBudget::kSkip, stop);
  GreedyRun run{greedy.plan()};
  const Score score = score_one(*cpu_evaluator(problem_, pool), run.plan);
  double cost = static_cast<double>(cost_of(score)) / scale_;
  if (greedy.evaluated_all() && !stop.requested()) run.cost = cost;
  for (const auto& [rows, benefit] : std::views::reverse(greedy.history())) {
    run.steps.emplace_back(rows, cost);
    cost += benefit / scale_;
  }
  return run;
}

void PreparedModel::set_hints(std::vector<Candidate> candidates, double budget_multiplier) {
  std::vector<u32> cover(required_.begin() + std::ssize(problem_.views().kept), required_.end());
  problem_.set_hints({std::move(candidates), std::move(cover), budget_multiplier});
}

}  // namespace fabevo::lattice
