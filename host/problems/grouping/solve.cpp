#include "host/problems/grouping/solve.hpp"

#include <fmt/core.h>

#include <utility>

#include "host/problems/grouping/bound.hpp"
#include "host/problems/grouping/exact.hpp"
#include "host/problems/grouping/pareto_front.hpp"
#include "host/problems/grouping/published.hpp"
#include "host/problems/partition/exact.hpp"
#include "host/problems/partition/memetic.hpp"
#include "host/support/digest.hpp"
#include "host/support/memory.hpp"

namespace fabevo::grouping {
namespace {

constexpr double kGreedyShare = 0.6;
constexpr double kQuickProofShare = 0.5;
/// Of a search for ATR, at least one part in this many goes to ties.
constexpr u32 kTieParts = 10;
/// With --tradeoff: the searches between the two ends, and the share of the time for each end.
constexpr i64 kMostMiddleSearches = 8;
constexpr double kEndShare = 0.3;

class Solver {
 public:
  Solver(const Model& model, Run& run)
      : model_(model), run_(run), problem_(model.demand, model.oee, run.pool(), run.stop()) {}

  Solution solve(const std::optional<Genome>& start, bool tradeoff) {
    founders_ = {partition::all_apart(problem_.size()), Genome(problem_.size())};
    if (start) founders_.insert(founders_.begin(), *start);
    Solution solution;
    if (problem_.complete()) solution = solve_for(model_.objective, tradeoff ? kEndShare : 1);
    if (problem_.complete() && tradeoff) trace_front(solution);
    // Fixed point could rank two nearly equal plans the wrong way round.
    if (solution.plan.empty()) solution.plan = founders_.front();
    if (start && is_better(*start, solution.plan)) solution.plan = *start;
    if (model_.objective == Objective::kAtr && !run_.uses("greedy") && !run_.uses("matrix-ga")) {
      solution.bound = least_atr(model_);
      solution.optimal |= figures_of(model_, solution.plan).atr <= solution.bound;
    }
    return solution;
  }

 private:
  [[nodiscard]] bool is_better(const Genome& plan, const Genome& other) const {
    return figures_of(model_, plan).value(model_.objective) <
           figures_of(model_, other).value(model_.objective);
  }

  void consider(const Genome& plan) {
    const Score score = score_one(*cpu_evaluator(problem_, run_.pool()), plan);
    best_.take_if_better(plan, score);
    front_.offer(problem_.flatten(), plan, score);
  }

  void aim_at(const Goal& goal) {
    problem_.set_goal(goal);
    best_ = {};
    for (const Genome& founder : founders_) consider(founder);
  }

  Solution solve_for(Objective objective, double time_share) {
    const Stop stop = run_.stop().share(time_share);
    aim_at({objective});
    const Individual unaided = best_;
    const Stop greedy_stop = stop.share(run_.uses("greedy") ? 1 : kGreedyShare);
    const Genome greedy = merge_greedily(problem_.flatten(), run_.pool(), greedy_stop);
    Solution solution{greedy};
    if (!greedy_stop.requested()) solution.greedy = greedy;
    consider(greedy);
    if (run_.uses("greedy")) return solution;

    std::optional<Genome> proven;
    if (run_.uses("exact") ||
        (run_.uses("auto") && problem_.size() <= partition::kMostItemsForQuickExact)) {
      proven =
          solve_exactly(model_, objective, stop.share(run_.uses("exact") ? 1 : kQuickProofShare));
    }
    if (proven) {
      consider(*proven);
    } else if (run_.uses("matrix-ga")) {
      best_ = {};
      evolve(MatrixOperators(correlation_numbering(problem_.flatten().items)), matrix_campaign(),
             stop);
      if (best_.genome.empty()) best_ = unaided;
    } else {
      search({objective}, stop);
    }
    confirm_score(best_.score, score_one(*reference_evaluator(problem_), best_.genome));
    solution.plan = proven.value_or(best_.genome);
    solution.optimal = proven.has_value();
    return solution;
  }

  void search(Goal goal, const Stop& stop) {
    Campaign campaign = partition::memetic_campaign(problem_.size());
    if (goal.objective == Objective::kAtr) {
      // Tools first, and then the ties among plans that need no more.
      campaign.bound = least_atr(model_);
      campaign.recipe.doublings = 0;
      const u32 earlier = run_.effort().generations;
      pack(campaign, stop.share(1 - (1.0 / kTieParts)));
      campaign.generations =
          run_.settings().generations.value_or(0) + earlier - run_.effort().generations;
      campaign.usual_stop = after_generations(std::clamp(500 / problem_.size(), 5U, 20U));
    }
    goal.sse_per_product =
        static_cast<double>(problem_.flatten().sse_of(best_.score)) / problem_.size();
    problem_.set_goal(goal);
    campaign.founders = {best_.genome};
    const u32 redrawn =
        goal.objective == Objective::kAtr ? 0 : partition::most_redrawn(problem_.size());
    evolve(partition::GroupOperators(best_.genome, redrawn), std::move(campaign), stop);
  }

  void pack(Campaign campaign, const Stop& stop) {
    const Individual before = best_;
    if (const auto all = run_.settings().generations)
      campaign.generations = *all - (*all / kTieParts);
    campaign.usual_stop = after_generations(std::clamp(12'000 / problem_.size(), 20U, 80U));
    campaign.founders = {best_.genome};
    campaign.meets_bound = [bound = campaign.bound](const Score& score) {
      return static_cast<double>(score.high) <= bound;
    };
    problem_.set_goal({.packing = true});
    best_.score = score_one(*cpu_evaluator(problem_, run_.pool()), best_.genome);
    evolve(partition::GroupOperators(best_.genome, partition::most_redrawn(problem_.size())),
           std::move(campaign), stop);
    problem_.set_goal({});
    consider(std::exchange(best_, before).genome);
  }

  void evolve(const Operators& operators, Campaign campaign, const Stop& stop) {
    const Data data = problem_.flatten();
    campaign.objective = [this](const Score& score) { return problem_.objective(score); };
    campaign.stop = stop;
    campaign.side_search = on_front_;
    campaign.aim = digest_of({static_cast<u64>(data.goal.objective), data.goal.packing ? 1U : 0U,
                              static_cast<u64>(data.goal.max_atr)});
    if (!data.goal.packing) campaign.niche = [&](const Score& score) { return data.atr_of(score); };
    Processors processors = run_.open(problem_);
    for (const auto& [atr, champion] : run_.evolve(processors, operators, campaign, best_))
      front_.offer(data, champion.genome, champion.score);
  }

  /// Finds the other end, then the least SSE under limits on ATR spread between the two.
  void trace_front(Solution& solution) {
    const bool by_atr = model_.objective == Objective::kAtr;
    on_front_ = true;
    solve_for(by_atr ? Objective::kSse : Objective::kAtr, kEndShare / (1 - kEndShare));
    const std::vector<Front::Point> ends = front_.points();
    const i64 span = ends.back().atr - ends.front().atr;
    const i64 searches = lesser(span, kMostMiddleSearches);
    for (i64 done = 0; done < searches && !run_.stop().requested(); ++done) {
      founders_.clear();
      for (Front::Point& point : front_.points()) founders_.push_back(std::move(point.plan));
      const Goal goal{
          Objective::kSse, false, ends.front().atr + (span * done / searches), 0,
          static_cast<double>(ends.front().sse - ends.back().sse) / static_cast<double>(span)};
      aim_at(goal);
      search(goal, run_.stop().share(1 / static_cast<double>(searches - done)));
    }
    for (Front::Point& point : front_.points()) solution.front.push_back(std::move(point.plan));
    if (!solution.optimal) solution.plan = by_atr ? solution.front.front() : solution.front.back();
  }

  const Model& model_;
  Run& run_;
  Problem problem_;
  std::vector<Genome> founders_;
  Individual best_;
  Front front_;
  bool on_front_ = false;
};

}  // namespace

void require_memory_for(const Model& model) {
  const u32 products = model.demand.products();
  // The exact and the coarse matrix of pairs, and the greedy method's copy.
  require_memory(((2.0 * sizeof(i64)) + sizeof(i32)) * products * products,
                 fmt::format("grouping {} products", products));
}

Solution solve(const Model& model, Run& run, const std::optional<Genome>& start, bool tradeoff) {
  const u32 products = model.demand.products();
  if (run.uses("exact")) partition::require_few_enough(products, "products");
  require_memory_for(model);
  run.require_population_fits(products);
  return Solver(model, run).solve(start, tradeoff);
}

}  // namespace fabevo::grouping
