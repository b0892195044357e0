#include "host/problems/loading/column_search.hpp"
#include "host/problems/loading/branch_and_price.hpp"
#include "host/problems/loading/exact.hpp"
#include "host/problems/loading/memetic.hpp"

namespace fabevo::loading {

namespace {

/// Under `auto`, the most of the time for the decomposition. The main search has the rest.
constexpr double kTimeShare = 0.45;

/// The generations of the search that comes first, and gives the volume algorithm its target.
constexpr u32 kWarmUpGenerations = 2;

/// The most of the time for that search.
constexpr double kWarmUpShare = 0.1;

/// The most of the remaining time for the volume algorithm, if branching follows.
constexpr double kVolumeShare = 0.5;

/// The patterns of one step in this many enter the pool.
constexpr u32 kStepsPerSample = 20;

/// Under `auto`, there is no branching for more operations than this: it would not come near a
/// proof.
constexpr u32 kMaxBranchingOperations = 200;

/// The same under `exact`, which then has only branch and cut. This bounds the memory.
constexpr u32 kMaxExactOperations = 2000;

/// With more operations than this for each machine, there is no branch and price. Such long
/// patterns converge slowly and tighten the bound little, so branch and cut does better.
constexpr u32 kMaxOperationsPerMachine = 15;

/// With no time limit, branching ends after this many simplex iterations times operations: a few
/// seconds.
constexpr u32 kBranchingWork = 10'000'000;

/// Branching ends at this many open nodes, which bounds its memory.
constexpr u32 kMaxOpenNodes = 20'000;

/// One call of search_with_columns.
class ColumnSearch {
 public:
  ColumnSearch(BoundingPhase& phase, const Problem& problem, const Tuning& tuning, bool exhaustive)
      : phase_(phase),
        problem_(problem),
        tuning_(tuning),
        exhaustive_(exhaustive),
        stop_(phase.stop().slice(exhaustive ? 1 : kTimeShare)),
        pricing_(problem, tuning_, phase.pool()) {
    const u32 most = exhaustive ? kMaxExactOperations : kMaxBranchingOperations;
    const Data& data = pricing_.data();
    if (data.operations <= std::min<u64>(most, u64{kMaxOperationsPerMachine} * data.machines))
      master_.emplace(pricing_);
  }

  void run(const Operators& operators, const Genome& start) {
    for (const Genome& plan :
         phase_.search(operators, start, kWarmUpGenerations, stop_.slice(kWarmUpShare))) {
      if (master_) master_->add_plan(plan);
    }
    const BestDuals root = run_volume_algorithm(
        pricing_, cof(), tuning_, stop_.slice(master_ ? kVolumeShare : 1), [&](u32 step) {
          if (master_ && step % kStepsPerSample == 0) master_->add_priced();
        });
    phase_.raise_bound(-std::max(root.bound, cof()));
    if (!master_) return;

    BranchAndPrice tree(pricing_, *master_, root);
    const bool is_timed = stop_.has_deadline() && !exhaustive_;
    if (branch(tree, is_timed ? ~u64{0} : kBranchingWork) || !exhaustive_) return;
    if (try_branch_and_cut()) return;
    if (pricing_.data().overtime != Overtime::kPooled) branch(tree, ~u64{0});
  }

 private:
  [[nodiscard]] double cof() const { return problem_.cof(phase_.best().score); }

  /// Says whether it has proven the best plan optimal.
  bool try_branch_and_cut() {
    Individual best = phase_.best();
    const Proof proof = solve_exactly(problem_, kQuickProofIterations, stop_, best);
    phase_.offer(best.genome);
    phase_.raise_bound(-proof.bound);
    if (proof.optimal) phase_.set_optimal(best.genome);
    return proof.optimal;
  }

  /// Says whether it has proven the best plan optimal.
  bool branch(BranchAndPrice& tree, u64 max_work) {
    const auto cutoff = [&, gain = least_gain(problem_)] { return cof() + gain; };
    const auto work = [&] {
      return (master_->iterations() * pricing_.data().operations) +
             (pricing_.work() / kPricingWorkPerUnit);
    };
    // The pooled limit on time is only relaxed, so no branching could close the gap.
    const bool root_only = pricing_.data().overtime == Overtime::kPooled;
    while (tree.bound() > cutoff() && tree.open_nodes() > 0 && tree.open_nodes() < kMaxOpenNodes &&
           work() < max_work && !stop_.requested()) {
      if (const auto plan = tree.step(cutoff(), stop_)) phase_.offer(*plan);
      phase_.raise_bound(-std::max(tree.bound(), cutoff()));
      if (root_only) break;
    }
    if (tree.bound() > cutoff()) return false;
    phase_.set_optimal(Genome(phase_.best().genome));
    return true;
  }

  /// About this many nodes of a knapsack take as long as one row of a simplex iteration.
  static constexpr u64 kPricingWorkPerUnit = 40;

  BoundingPhase& phase_;
  const Problem& problem_;
  const Tuning& tuning_;
  bool exhaustive_;
  StopToken stop_;
  PatternPricing pricing_;
  std::optional<Master> master_;
};

}  // namespace

void search_with_columns(BoundingPhase& phase, const Problem& problem, const Genome& start,
                         const Tuning& tuning, bool exhaustive) {
  ColumnSearch(phase, problem, tuning, exhaustive).run(MemeticOperators(problem, start), start);
}

}  // namespace fabevo::loading
