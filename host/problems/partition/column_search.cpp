#include "host/problems/partition/column_search.hpp"

#include <cmath>
#include <utility>

#include "host/problems/partition/column_generation.hpp"
#include "host/problems/partition/memetic.hpp"
#include "host/support/inverse_scale.hpp"

namespace fabevo::partition {

namespace {

/// With no time limit, it is left out for more items than this, which take over ten seconds.
constexpr u32 kMaxUntimedItems = 320;

/// With a time limit, it is left out for more items than this times the cube root of the seconds.
/// It could not end in time.
constexpr double kItemsInASecond = 170;

/// The most of the time for column generation. The main search has the rest.
constexpr double kTimeShare = 0.95;

/// The generations of the search that comes first and fills the pool, by items.
constexpr InverseScale kWarmUpGenerations{600, 2, 10};

/// The most of the time for that search.
constexpr double kWarmUpShare = 0.3;

/// The most of the remaining time for the first solve of the relaxation.
constexpr double kRelaxationShare = 0.45;

/// The most of the remaining time for a dive, and for the search after it.
constexpr double kDiveShare = 0.85;

/// The most of the remaining time for one try at a proof, and its square if the relaxation is not
/// solved.
constexpr double kProofShare = 0.3;

/// The dives with no time limit, and before the proof of `exact`.
constexpr u32 kDives = 2;

/// Diving ends after this many dives without a better plan.
constexpr u32 kMaxDiveStagnation = 3;

/// The generations of the search that starts from each dive's plan.
constexpr u32 kPolishGenerations = 1;

/// The same for whole costs, where a search must cross a plateau.
constexpr u32 kIntegerPolishGenerations = 15;

/// The most of the remaining time for branch and cut over the pool.
constexpr double kRecombineShare = 0.1;

/// One call of search_with_columns.
class ColumnSearch {
 public:
  ColumnSearch(BoundingPhase& phase, const ColumnProblem& problem, const Tuning& tuning,
               StopToken stop)
      : phase_(phase),
        stop_(std::move(stop)),
        polish_generations_(problem.costs.has_integer_costs() ? kIntegerPolishGenerations
                                                              : kPolishGenerations),
        columns_(problem.costs, phase.best().genome,
                 {[&](auto&&... arguments) { phase.improve(problem.pricing, arguments...); },
                  problem.cost_unit, phase.seed()},
                 tuning, phase.pool()) {
    columns_.raise_bound(problem.known_bound);
  }

  void run(const std::vector<Genome>& population, bool exhaustive) {
    for (const Genome& plan : population) columns_.add_plan(plan);
    if (columns_.is_optimal()) return publish();
    // Dives from a relaxation that is not solved do worse than the main search would in the time.
    const bool dives_pay = columns_.solve_relaxation(stop_.slice(kRelaxationShare));
    // A good plan makes the proof short, and a short proof makes more dives needless.
    if (dives_pay) look_for_plans();
    prove(false, stop_.slice(kProofShare * (dives_pay ? 1 : kProofShare)));
    if (dives_pay) dive_again(stop_.has_deadline() && !exhaustive ? kNone : kDives - 1);
    if (exhaustive) prove(true, stop_);
  }

 private:
  [[nodiscard]] bool is_over() const { return columns_.is_optimal() || stop_.requested(); }

  void dive_again(u32 max_dives) {
    u32 stagnation = 0;
    for (u32 dives = 0; dives < max_dives && stagnation < kMaxDiveStagnation; ++dives) {
      if (is_over() || !columns_.may_improve() ||
          stop_.seconds_left().value_or(HUGE_VAL) < dive_seconds_)
        return;
      const double before = columns_.best().cost;
      look_for_plans();
      stagnation = columns_.best().cost < before ? 0 : stagnation + 1;
      if (stagnation == 0 && columns_.has_priced_exactly()) prove(false, stop_.slice(kProofShare));
    }
  }

  void look_for_plans() {
    if (is_over() || !columns_.may_improve()) return publish();
    const Stopwatch watch;
    const std::optional<Genome> dived = columns_.dive(stop_.slice(kDiveShare));
    dive_seconds_ = watch.seconds();
    publish();
    if (!dived || !columns_.may_improve()) return;
    for (const Genome& plan : phase_.search(GroupOperators(*dived, 0), *dived, polish_generations_,
                                            stop_.slice(kDiveShare)))
      columns_.add_plan(plan);
    if (columns_.may_improve()) columns_.recombine_pool(stop_.slice(kRecombineShare));
    publish();
  }

  void prove(bool exhaustive, const StopToken& stop) {
    if (!is_over()) columns_.prove(exhaustive, stop);
    publish();
  }

  void publish() {
    if (columns_.is_optimal()) {
      phase_.set_optimal(columns_.best().labels);
    } else {
      phase_.offer(columns_.best().labels);
    }
    phase_.raise_bound(columns_.bound());
  }

  BoundingPhase& phase_;
  StopToken stop_;
  u32 polish_generations_;
  double dive_seconds_ = 0;  // Of the last dive.
  ColumnGeneration columns_;
};

}  // namespace

bool columns_pay(u32 items, const StopToken& stop) {
  const std::optional<double> seconds = stop.seconds_left();
  return items <= kMaxItemsForColumns &&
         items <= (seconds ? kItemsInASecond * std::cbrt(*seconds) : kMaxUntimedItems);
}

void search_with_columns(BoundingPhase& phase, const ColumnProblem& problem, const Tuning& tuning,
                         bool exhaustive) {
  const u32 items = problem.costs.items();
  if (!exhaustive && !columns_pay(items, phase.stop())) return;
  const StopToken stop = phase.stop().slice(exhaustive ? 1 : kTimeShare);
  const Genome start = phase.best().genome;
  // The better the plan, the better the first duals. So a time limit lets the chains reach their
  // full length.
  const u32 generations =
      kWarmUpGenerations.at(items) + (stop.has_deadline() ? phase.params().trial_doublings : 0);
  const std::vector<Genome> population = phase.search(GroupOperators(start, max_redrawn(items)),
                                                      start, generations, stop.slice(kWarmUpShare));
  if (!stop.requested()) ColumnSearch(phase, problem, tuning, stop).run(population, exhaustive);
}

}  // namespace fabevo::partition
