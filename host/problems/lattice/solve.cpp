#include "host/problems/lattice/solve.hpp"

#include <fmt/core.h>

#include <ranges>

#include "fabevo/error.hpp"
#include "host/problems/lattice/exact.hpp"
#include "host/problems/lattice/memetic.hpp"
#include "host/problems/lattice/published.hpp"
#include "host/problems/lattice/requirements.hpp"

namespace fabevo::lattice {
namespace {

// The most of the remaining time that each phase may take.
constexpr double kGreedyShare = 0.5;
constexpr double kRelaxationShare = 0.35;
constexpr double kQuickProofShare = 0.35;

constexpr u32 kMostViewsForExact = 1U << 14;
constexpr ExactLimits kFullProof{2'000'000, std::nullopt};
constexpr ExactLimits kQuickProof{6'000, 20'000};

class Solver {
 public:
  Solver(const Model& model, Run& run)
      : run_(run),
        problem_(model.to_integers()),
        scale_(model.weight_scale()),
        required_(required_views(model, problem_, run.stop())) {}

  Solution solve(const std::optional<Genome>& start) {
    Genome least(words_for_bits(problem_.size()));
    for (const u32 view : required_) set_bit(least.data(), view);
    consider(least);
    if (start) consider(*start);
    if (start) founders_.push_back(*start);

    const bool alone = run_.uses("greedy");
    const Stop stop = alone ? run_.stop() : run_.stop().share(kGreedyShare);
    const Greedy empty(problem_, run_.pool(), stop);
    const Genome greedy = run_greedy(empty, stop);
    if (run_.uses("fgs") || run_.uses("fgs-ga") || run_.uses("bgs-ga")) {
      run_published(empty);
    } else {
      consider(greedy);
      founders_.push_back(best_.genome);
      if (!alone) run_ours();
    }
    return finish();
  }

 private:
  [[nodiscard]] double in_user_units(u128 cost) const { return static_cast<double>(cost) / scale_; }
  [[nodiscard]] bool proven() const { return bound_ && *bound_ >= cost_of(best_.score); }

  /// Scores one plan on the CPU, where that takes no set-up.
  Score score_of(const Genome& plan) {
    return score_one(*cpu_evaluator(problem_, run_.pool()), plan);
  }

  void consider(const Genome& plan) { best_.take_if_better(plan, score_of(plan)); }

  Genome run_greedy(Greedy greedy, const Stop& stop) {
    for (const u32 view : required_) greedy.add(view);
    greedy.run(OnMisfit::kSkip, stop);
    double cost = in_user_units(cost_of(score_of(greedy.plan())));
    if (!stop.requested()) greedy_cost_ = cost;
    for (const auto& [rows, saving] : std::views::reverse(greedy.trail())) {
      greedy_steps_.emplace_back(rows, cost);
      cost += saving / scale_;
    }
    return greedy.plan();
  }

  void open(std::vector<Candidate> candidates, double row_price) {
    std::vector<u32> cover(required_.begin() + std::ssize(problem_.views().kept), required_.end());
    problem_.set_guide({std::move(candidates), std::move(cover), row_price});
    processors_ = run_.open(problem_);
  }

  void evolve(const Operators& operators, Campaign campaign) {
    campaign.objective = [this](const Score& score) { return in_user_units(cost_of(score)); };
    if (bound_) {
      campaign.bound = in_user_units(*bound_);
      campaign.meets_bound = [bound = *bound_](const Score& s) { return cost_of(s) <= bound; };
    }
    campaign.founders = founders_;
    run_.evolve(processors_, operators, campaign, best_);
  }

  void run_published(Greedy start) {
    const bool repair = run_.uses("bgs-ga");
    const Campaign campaign = published_campaign(repair);
    for (const u32 view : problem_.views().kept) start.add(view);
    if (run_.uses("fgs")) return found_by_forward_greedy(start, 1);
    open({}, 0);
    const PublishedOperators operators(problem_);
    if (!repair)
      found_by_forward_greedy(start, run_.population_for(processors_, operators, campaign));
    evolve(operators, campaign);
  }

  void found_by_forward_greedy(const Greedy& start, u32 count) {
    const Stop stop = run_.stop().share(count == 1 ? 1 : kGreedyShare);
    std::vector<std::optional<Genome>> plans(count);
    run_.pool().for_each(count, 1, [&](u32 i) {
      if (!stop.requested())
        plans[i] = forward_greedy(problem_, start, run_.settings().seed, i, stop);
    });
    if (const auto& first = plans.front()) consider(*first);
    for (auto& plan : plans) {
      if (plan) founders_.push_back(std::move(*plan));
    }
  }

  void run_ours() {
    const Relaxation relaxation = relax(problem_, best_.genome, cost_of(best_.score), run_.pool(),
                                        run_.stop().share(kRelaxationShare));
    bound_ = relaxation.least_cost();
    open(choose_candidates(relaxation, cost_of(best_.score)), relaxation.row_price);
    const MemeticOperators operators(problem_, relaxation);
    const Campaign campaign = memetic_campaign(problem_);
    if (run_.uses("exact") || (run_.uses("auto") && problem_.size() <= kQuickProof.columns)) {
      // The better the plan in hand, the smaller the program.
      evolve(operators, as_warm_up(campaign, run_.uses("exact") ? 40 : 10, run_.stop()));
      if (!proven()) prove(relaxation);
      if (run_.uses("exact") || proven()) return;
      founders_.push_back(best_.genome);
    }
    evolve(operators, campaign);
  }

  void prove(const Relaxation& relaxation) {
    const bool full = run_.uses("exact");
    const auto bound = solve_exactly(problem_, relaxation, full ? kFullProof : kQuickProof,
                                     run_.stop().share(full ? 1 : kQuickProofShare), best_);
    if (bound) bound_ = greater(bound_.value_or(0), *bound);
    if (!bound && full) {
      throw InputError(
          fmt::format("--method exact would need more than {} variables for this "
                      "lattice; --method auto gives a plan and a bound",
                      kFullProof.columns));
    }
  }

  Solution finish() {
    Solution solution{best_.genome, audit(problem_.flatten(), best_.genome.data()), proven()};
    confirm_score(best_.score, solution.audit.score);
    if (bound_) solution.bound = in_user_units(*bound_);
    solution.greedy_cost = greedy_cost_;
    solution.greedy_steps = std::move(greedy_steps_);
    return solution;
  }

  Run& run_;
  Problem problem_;
  double scale_;
  std::vector<u32> required_;
  Processors processors_;
  std::vector<Genome> founders_;
  Individual best_;
  std::optional<u128> bound_;
  std::optional<double> greedy_cost_;
  std::vector<std::pair<double, double>> greedy_steps_;
};

}  // namespace

Solution solve(const Model& model, Run& run, const std::optional<Genome>& start) {
  if (run.uses("exact") && model.views.size() > kMostViewsForExact) {
    throw InputError(
        fmt::format("--method exact takes at most {} views, and there are {}; "
                    "--method auto gives a plan and a bound",
                    kMostViewsForExact, model.views.size()));
  }
  run.require_population_fits(words_for_bits(static_cast<u32>(model.views.size())));
  return Solver(model, run).solve(start);
}

Solution assess(const Model& model, Genome plan) {
  Audit checked = audit(Problem(model.to_integers()).flatten(), plan.data());
  return {std::move(plan), std::move(checked)};
}

}  // namespace fabevo::lattice
