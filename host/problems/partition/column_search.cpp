#include "host/problems/partition/column_search.hpp"

#include <cmath>

#include "host/problems/partition/column_generation.hpp"
#include "host/problems/partition/memetic.hpp"
#include "host/support/inverse_scale.hpp"

namespace fabevo::partition {
namespace {

/// After a wide search, the most of the remaining time for these phases.
constexpr double kShareBesideWide = 0.6;

constexpr PhaseSpec kWarmUp{"warm-up", PhaseRole::kRequired, 0.3};
constexpr PhaseSpec kColumnGeneration{"column generation", PhaseRole::kOptional, 0.45};
constexpr PhaseSpec kDive{"dive", PhaseRole::kOptional, 0.85};
constexpr PhaseSpec kShortSearch{"short search", PhaseRole::kOptional, 0.85};
constexpr PhaseSpec kRecombination{"recombination", PhaseRole::kOptional, 0.1};
constexpr PhaseSpec kExactPricing{"exact pricing", PhaseRole::kOptional};
constexpr PhaseSpec kBranchAndBound{"branch and bound", PhaseRole::kOptional};

/// The most of the remaining time for one limited try at a proof, which is those last two phases.
/// It is squared if the relaxation is not solved.
constexpr double kProofShare = 0.3;

/// With no time limit, column generation is left out for more items than this, which take over ten
/// seconds.
constexpr u32 kMaxUntimedItems = 320;

/// With a time limit, column generation is left out for more items than this times the cube root of
/// the seconds. It could not end in time.
constexpr double kItemsInASecond = 170;

/// The generations of the warm-up, which fills the pool, by items.
constexpr InverseScale kWarmUpGenerations{600, 2, 10};

/// The dives with no time limit, and before the proof of `exact`.
constexpr u32 kDives = 2;

/// Diving ends after this many dives without a better plan.
constexpr u32 kMaxDiveStagnation = 3;

/// The generations of the short search from each dive's plan. It has more if costs are whole, since
/// it must then cross a plateau.
constexpr u32 kShortSearchGenerations = 1;
constexpr u32 kPlateauGenerations = 15;

/// Whether column generation can be expected to pay for so many items.
bool columns_pay(u32 items, const Budget& budget) {
  const std::optional<double> seconds = budget.stop.seconds_left();
  return budget.is_exhaustive() ||
         items <= (seconds ? kItemsInASecond * std::cbrt(*seconds / kShareBeforeMemetic)
                           : kMaxUntimedItems);
}

/// The phases that follow the warm-up.
class ColumnSearch {
 public:
  ColumnSearch(CheckpointedPhases& phases, const ColumnProblem& problem, EvaluatorPool& pricing,
               const Tuning& tuning)
      : phases_(phases),
        optimizer_(phases.optimizer()),
        budget_(optimizer_.budget()),
        problem_(problem),
        columns_(*problem.costs, optimizer_.best().genome,
                 {[&](auto&&... arguments) { phases.improve(pricing, arguments...); },
                  problem.cost_unit, optimizer_.context().settings().seed},
                 tuning, optimizer_.context().pool()) {
    columns_.raise_bound(problem.known_bound);
  }

  void run(const std::vector<Genome>& population, bool has_dived) {
    for (const Genome& plan : population) columns_.add_plan(plan);
    publish();
    bool is_solved = false;
    phase(kColumnGeneration,
          [&](const Budget& budget) { is_solved = columns_.solve_relaxation(budget.stop); });
    // Dives from a relaxation that is not solved do worse than the memetic search would in the
    // time.
    const bool dives_pay = is_solved && !has_dived;
    // A good plan makes the proof short, and a short proof makes more dives needless.
    if (dives_pay) look_for_plans();
    try_proof(is_solved ? kProofShare : kProofShare * kProofShare);
    if (dives_pay)
      dive_again(budget_.stop.has_deadline() && !budget_.is_exhaustive() ? kNone : kDives - 1);
    if (budget_.is_exhaustive()) prove();
  }

 private:
  void look_for_plans() {
    if (!columns_.may_improve()) return;
    const Stopwatch watch;
    std::optional<Genome> dived;
    phase(kDive, [&](const Budget& budget) { dived = columns_.dive(budget.stop); });
    dive_seconds_ = watch.seconds();
    if (!dived || !columns_.may_improve()) return;
    phase(kShortSearch, [&](const Budget& budget) {
      const u32 generations =
          problem_.costs->has_integer_costs() ? kPlateauGenerations : kShortSearchGenerations;
      for (const Genome& plan :
           phases_.short_search(GroupOperators(*dived, 0), *dived, generations, budget.stop))
        columns_.add_plan(plan);
    });
    if (!columns_.may_improve()) return;
    phase(kRecombination, [&](const Budget& budget) { columns_.recombine_pool(budget.stop); });
  }

  void dive_again(u32 max_dives) {
    u32 stagnation = 0;
    for (u32 dives = 0; dives < max_dives && stagnation < kMaxDiveStagnation; ++dives) {
      if (optimizer_.is_over() || !columns_.may_improve() ||
          budget_.stop.seconds_left().value_or(HUGE_VAL) < dive_seconds_)
        return;
      const double before = columns_.best().cost;
      look_for_plans();
      stagnation = columns_.best().cost < before ? 0 : stagnation + 1;
      if (stagnation == 0 && columns_.has_priced_exactly()) try_proof(kProofShare);
    }
  }

  void try_proof(double time_share) {
    optimizer_.within({budget_.stop.slice(time_share), Effort::kLimited},
                      [&](const Budget& /*budget*/) { prove(); });
  }

  void prove() {
    bool is_priced = false;
    phase(kExactPricing,
          [&](const Budget& budget) { is_priced = columns_.certify_relaxation(budget); });
    if (is_priced)
      phase(kBranchAndBound, [&](const Budget& budget) { columns_.close_gap(budget); });
  }

  /// Optimizer::phase, which then passes on what the columns have found.
  template <class Work>
  void phase(const PhaseSpec& spec, Work work) {
    optimizer_.phase(spec, [&](const Budget& budget) {
      work(budget);
      publish();
    });
  }

  void publish() {
    Individual best = optimizer_.scored(columns_.best().labels);
    if (columns_.is_optimal()) return optimizer_.set_optimal(std::move(best));
    optimizer_.offer(std::move(best));
    if (columns_.bound() > problem_.known_bound) optimizer_.raise_least_cost(columns_.bound());
  }

  CheckpointedPhases& phases_;
  GeneticOptimizer& optimizer_;
  Budget budget_;
  const ColumnProblem& problem_;
  double dive_seconds_ = 0;  // Of the last dive.
  ColumnGeneration columns_;
};

}  // namespace

void search_with_columns(CheckpointedPhases& phases, const Search& search,
                         const std::function<ColumnProblem()>& make_problem, Groundwork groundwork,
                         const Tuning& tuning) {
  GeneticOptimizer& optimizer = phases.optimizer();
  const Genome start = optimizer.best().genome;
  const auto items = static_cast<u32>(start.size());
  if (!columns_pay(items, optimizer.budget())) return;
  const ColumnProblem problem = make_problem();
  EvaluatorPool pricing = optimizer.context().make_evaluators(problem.pricing);
  std::vector<Genome> population;
  if (groundwork == Groundwork::kNothing) {
    optimizer.phase(kWarmUp, [&](const Budget& budget) {
      // The better the plan, the better the first duals. So a time limit lets the chains reach
      // their full length.
      const u32 generations = kWarmUpGenerations.at(items) +
                              (budget.stop.has_deadline() ? search.params.trial_doublings : 0);
      population = phases.short_search(search.operators, start, generations, budget.stop);
    });
  }
  if (optimizer.is_over()) return;
  optimizer.within(
      optimizer.proof_budget(groundwork == Groundwork::kNothing ? 1 : kShareBesideWide),
      [&](const Budget& /*budget*/) {
        ColumnSearch(phases, problem, pricing, tuning)
            .run(population, groundwork == Groundwork::kDived);
      });
}

}  // namespace fabevo::partition
