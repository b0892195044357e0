#include "host/problems/loading/solve.hpp"

#include <fmt/core.h>

#include "fabevo/error.hpp"
#include "host/problems/loading/bound.hpp"
#include "host/problems/loading/exact.hpp"
#include "host/problems/loading/memetic.hpp"
#include "host/problems/loading/model.hpp"
#include "host/problems/loading/published.hpp"

namespace fabevo::loading {
namespace {

// The most of the remaining time that each phase may take.
constexpr double kRelaxationShare = 0.2;
constexpr double kQuickProofShare = 0.35;

constexpr u32 kMostAlternativesForExact = 50'000;
constexpr u32 kMostAlternativesForQuickProof = 250;
constexpr int kQuickProofIterations = 30'000;

class Solver {
 public:
  Solver(const Plant& plant, Run& run) : run_(run), problem_(plant) {}

  Solution solve(const std::optional<Genome>& start) {
    consider(empty_plan(problem_.flatten()));
    if (start) consider(*start);
    if (start) founders_.push_back(*start);
    if (run_.uses("ccga")) {
      processors_ = run_.open(problem_);
      evolve(PublishedOperators(problem_), published_campaign());
    } else {
      run_ours();
    }
    confirm_score(best_.score, score_one(*reference_evaluator(problem_), best_.genome));
    return {best_.genome, proven_ || meets_bound(best_.score), bound_};
  }

 private:
  [[nodiscard]] bool meets_bound(const Score& score) const {
    constexpr double kRounding = 1e-12;
    return bound_ && problem_.cof(score) >= *bound_ - (kRounding * problem_.ideal());
  }

  /// Drops what does not fit, and keeps the rest if it is the best so far.
  void consider(const Genome& plan) {
    Population one(1, static_cast<u32>(plan.size()));
    one.assign(0, plan, Score::unscored());
    reference_evaluator(problem_)->improve(one, {}, Stop());
    best_.take_if_better(one.genome(0), one.score(0));
  }

  void evolve(const Operators& operators, Campaign campaign) {
    campaign.objective = [this](const Score& score) { return problem_.cof(score); };
    campaign.bound = bound_;
    campaign.meets_bound = [this](const Score& score) { return meets_bound(score); };
    campaign.founders = founders_;
    run_.evolve(processors_, operators, campaign, best_);
  }

  void run_ours() {
    Relaxation relaxation = relax(problem_, run_.stop().share(kRelaxationShare));
    bound_ = relaxation.bound;
    problem_.set_guide(std::move(relaxation.guide));
    consider(relaxation.plan);
    processors_ = run_.open(problem_);
    const Data data = problem_.flatten();
    const MemeticOperators operators(problem_, std::move(relaxation.plan));
    const Campaign campaign = memetic_campaign(data);

    const bool full = run_.uses("exact");
    if (full || (run_.uses("auto") && data.alternatives <= kMostAlternativesForQuickProof)) {
      evolve(operators, as_warm_up(campaign, 10, run_.stop()));
      if (meets_bound(best_.score)) return;
      const Proof proof =
          solve_exactly(problem_, full ? std::nullopt : std::optional(kQuickProofIterations),
                        run_.stop().share(full ? 1 : kQuickProofShare), best_);
      proven_ = proof.optimal;
      bound_ = std::min(relaxation.bound, proof.bound);
      if (full || proven_) return;
      founders_.push_back(best_.genome);
    }
    evolve(operators, campaign);
  }

  Run& run_;
  Problem problem_;
  Processors processors_;
  std::vector<Genome> founders_;
  Individual best_;
  std::optional<double> bound_;
  bool proven_ = false;
};

}  // namespace

Solution solve(const Plant& plant, Run& run, const std::optional<Genome>& start) {
  if (run.uses("exact") && plant.alternatives.size() > kMostAlternativesForExact) {
    throw InputError(
        fmt::format("--method exact takes at most {} alternatives, and there are {}; --method auto "
                    "gives a plan and a bound",
                    kMostAlternativesForExact, plant.alternatives.size()));
  }
  run.require_population_fits(plant.parts() + plant.operations());
  return Solver(plant, run).solve(start);
}

}  // namespace fabevo::loading
