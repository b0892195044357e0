#include "host/problems/loading/column_search.hpp"

#include "host/problems/loading/branch_and_price.hpp"
#include "host/problems/loading/exact.hpp"

namespace fabevo::loading {
namespace {

/// Under `auto`, the most of the remaining time for these phases, and the same if belief
/// propagation could use that time better.
constexpr double kDecompositionShare = 0.5;
constexpr double kShareBesidePropagation = 0.35;

constexpr PhaseSpec kWarmUp{"warm-up", PhaseRole::kOptional, 0.1};
constexpr PhaseSpec kVolumeAlone{"volume algorithm", PhaseRole::kOptional};
constexpr PhaseSpec kVolumeBeforeBranching{kVolumeAlone.name, PhaseRole::kOptional, 0.5};
constexpr PhaseSpec kBranchAndPrice{"branch and price", PhaseRole::kOptional};
constexpr PhaseSpec kQuickBranchAndBound{"branch and bound", PhaseRole::kOptional};

/// The generations of the warm-up, which gives the volume algorithm its target.
constexpr u32 kWarmUpGenerations = 2;

/// The patterns of one step of the volume algorithm in this many enter the pool.
constexpr u32 kStepsPerSample = 20;

/// Under `auto`, there is no branching for more operations than this: it would not come near a
/// proof.
constexpr u32 kMaxBranchingOperations = 200;

/// Under `exact`, more operations than this have only branch and bound, which bounds the memory.
constexpr u32 kMaxExactOperations = 2000;

/// With more operations than this for each machine, there is no branch and price. Such long
/// patterns converge slowly and tighten the bound little, so branch and bound does better.
constexpr u32 kMaxOperationsPerMachine = 15;

/// With no time limit, branching ends after this many simplex iterations times operations: a few
/// seconds.
constexpr u64 kBranchingWork = 10'000'000;

/// About this many nodes of a knapsack take as long as one row of a simplex iteration.
constexpr u64 kPricingWorkPerUnit = 40;

/// Branching ends at this many open nodes, which bounds its memory.
constexpr u32 kMaxOpenNodes = 20'000;

/// One call of search_with_columns.
class ColumnSearch {
 public:
  ColumnSearch(CheckpointedPhases& phases, const Problem& problem, const Tuning& tuning)
      : phases_(phases),
        optimizer_(phases.optimizer()),
        problem_(problem),
        tuning_(tuning),
        is_exhaustive_(optimizer_.budget().is_exhaustive()),
        knapsacks_(
            optimizer_.context().make_evaluators(factory_for(std::make_shared<KnapsackProblem>(
                PatternPricing::knapsacks_of(problem.kernel_data()))))),
        // A knapsack that was stopped would have no bound. Each call is short.
        pricing_(problem, tuning, optimizer_.context().pool(),
                 [this](Population& genomes, const LocalSearchParams& params) {
                   phases_.improve(knapsacks_, genomes, params, StopToken());
                 }) {
    const u32 most = is_exhaustive_ ? kMaxExactOperations : kMaxBranchingOperations;
    const Data& data = pricing_.data();
    if (data.operations <= std::min<u64>(most, u64{kMaxOperationsPerMachine} * data.machines))
      master_.emplace(pricing_);
  }

  void run(const Operators& operators, const Genome& start, bool has_good_plan) {
    if (master_ || !has_good_plan) warm_up(operators, start);
    BestDuals root;
    optimizer_.phase(master_ ? kVolumeBeforeBranching : kVolumeAlone, [&](const Budget& budget) {
      root = run_volume_algorithm(pricing_, cof(), tuning_, budget.stop, [&](u32 step) {
        if (master_ && step % kStepsPerSample == 0) master_->add_priced();
      });
      optimizer_.tighten_bound(std::max(root.bound, cof()));
    });
    if (!master_ || optimizer_.is_over()) return;

    BranchAndPrice tree(pricing_, *master_, root);
    optimizer_.phase(kBranchAndPrice, [&](const Budget& budget) {
      const bool is_timed = budget.stop.has_deadline() && !is_exhaustive_;
      branch(tree, is_timed ? ~u64{0} : kBranchingWork, budget.stop);
    });
    if (!is_exhaustive_) return;
    // Either proof may be far quicker than the other, so each has a short try first.
    optimizer_.phase(kQuickBranchAndBound, [&](const Budget& budget) {
      branch_and_bound(optimizer_, problem_, {budget.stop, Effort::kLimited});
    });
    if (is_pooled()) return;
    optimizer_.phase(kBranchAndPrice,
                     [&](const Budget& budget) { branch(tree, ~u64{0}, budget.stop); });
  }

 private:
  void warm_up(const Operators& operators, const Genome& start) {
    optimizer_.phase(kWarmUp, [&](const Budget& budget) {
      for (const Genome& plan :
           phases_.short_search(operators, start, kWarmUpGenerations, budget.stop)) {
        if (master_) master_->add_plan(plan);
      }
    });
  }

  [[nodiscard]] double cof() const { return problem_.cof(optimizer_.best().score); }

  /// The pooled limit on time is only relaxed, so no branching could close the gap.
  [[nodiscard]] bool is_pooled() const { return pricing_.data().overtime == Overtime::kPooled; }

  void branch(BranchAndPrice& tree, u64 max_work, const StopToken& stop) {
    const auto cutoff = [&, gain = least_gain(problem_)] { return cof() + gain; };
    const auto work = [&] {
      return (master_->iterations() * pricing_.data().operations) +
             (pricing_.work() / kPricingWorkPerUnit);
    };
    while (tree.bound() > cutoff() && tree.open_nodes() > 0 && tree.open_nodes() < kMaxOpenNodes &&
           work() < max_work && !stop.requested()) {
      if (const auto plan = tree.step(cutoff(), stop)) optimizer_.offer(*plan);
      optimizer_.tighten_bound(std::max(tree.bound(), cutoff()));
      if (is_pooled()) break;
    }
    if (tree.bound() <= cutoff()) optimizer_.set_optimal(optimizer_.best());
  }

  CheckpointedPhases& phases_;
  GeneticOptimizer& optimizer_;
  const Problem& problem_;
  const Tuning& tuning_;
  bool is_exhaustive_;
  EvaluatorPool knapsacks_;
  PatternPricing pricing_;
  std::optional<Master> master_;
};

}  // namespace

bool can_decompose(const Data& data) {
  constexpr u32 kMaxAlternatives = 50'000;
  // Every knapsack has room for the items of the largest.
  constexpr u64 kMaxItems = 2'000'000;
  return !data.tooling.active() && data.alternatives <= kMaxAlternatives &&
         u64{data.machines} * most_arcs(data) <= kMaxItems;
}

void search_with_columns(CheckpointedPhases& phases, const Operators& operators,
                         const Problem& problem, const Genome& start, bool has_good_plan,
                         const Tuning& tuning) {
  GeneticOptimizer& optimizer = phases.optimizer();
  optimizer.within(
      optimizer.proof_budget(has_good_plan ? kShareBesidePropagation : kDecompositionShare),
      [&](const Budget& /*budget*/) {
        ColumnSearch(phases, problem, tuning).run(operators, start, has_good_plan);
      });
}

}  // namespace fabevo::loading
