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

GreedyRun PreparedModel::run_greedy(BenefitOracle& oracle, const GreedyRules& rules,
                                    double time_share, ThreadPool& pool,
                                    const StopToken& stop) const {
  const Data data = problem_.kernel_data();
  GreedyRun run{required_plan()};
  oracle.load(run.plan, StopToken());
  const std::vector<u32> views = views_outside(data, run.plan);
  SavingBounds bounds = evaluate_savings(oracle, views, stop.slice(time_share));
  const bool evaluated_all = bounds.views.size() == views.size();
  const StopToken choosing = stop.slice(time_share);
  const std::vector<GreedyStep> steps =
      add_greedily(data, oracle, run.plan, bounds, rules, choosing);
  const bool is_whole = evaluated_all && !choosing.requested();
  if (!is_whole) run.filled = fill_by_bounds(data, run.plan, bounds);
  const bool is_plain = is_whole && (rules.is_exact || data.update_weight == 0);
  const Score score = score_one(*cpu_evaluator(problem_, pool), run.plan);
  double cost = static_cast<double>(cost_of(score)) / scale_;
  if (is_plain) run.cost = cost;
  auto space = static_cast<double>(space_of_plan(data, run.plan));
  for (const GreedyStep& step : std::views::reverse(steps)) {
    run.steps.emplace_back(space, cost);
    space -= static_cast<double>(data.space[step.view]);
    cost += step.saving / scale_;
  }
  return run;
}

void PreparedModel::set_hints(std::vector<Candidate> candidates, double budget_multiplier) {
  std::vector<u32> cover(required_.begin() + std::ssize(problem_.views().kept), required_.end());
  problem_.set_hints({std::move(candidates), std::move(cover), budget_multiplier});
}

}  // namespace fabevo::lattice
