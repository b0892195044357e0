#include "host/problems/partition/column_search.hpp"

#include <cmath>
#include <utility>

#include "host/problems/partition/column_generation.hpp"
#include "host/problems/partition/memetic.hpp"

namespace fabevo::partition {

namespace {

/// One call of search_with_columns.
class ColumnSearch {
 public:
  ColumnSearch(BoundingPhase& phase, const ColumnProblem& problem, const ColumnTuning& tuning,
               StopToken stop)
      : phase_(phase),
        tuning_(tuning),
        stop_(std::move(stop)),
        polish_generations_(problem.costs.has_integer_costs() ? tuning.integer_polish_generations
                                                              : tuning.polish_generations),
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
    const bool dives_pay = columns_.solve_relaxation(stop_.slice(tuning_.relaxation_share));
    // A good plan makes the proof short, and a short proof makes more dives needless.
    if (dives_pay) look_for_plans();
    prove(false, stop_.slice(tuning_.proof_share * (dives_pay ? 1 : tuning_.proof_share)));
    if (dives_pay) dive_again(stop_.has_deadline() && !exhaustive ? kNone : tuning_.dives - 1);
    if (exhaustive) prove(true, stop_);
  }

 private:
  [[nodiscard]] bool is_over() const { return columns_.is_optimal() || stop_.requested(); }

  void dive_again(u32 max_dives) {
    u32 stagnation = 0;
    for (u32 dives = 0; dives < max_dives && stagnation < tuning_.max_dive_stagnation; ++dives) {
      if (is_over() || !columns_.may_improve() ||
          stop_.seconds_left().value_or(HUGE_VAL) < dive_seconds_)
        return;
      const double before = columns_.best().cost;
      look_for_plans();
      stagnation = columns_.best().cost < before ? 0 : stagnation + 1;
      if (stagnation == 0 && columns_.has_priced_exactly())
        prove(false, stop_.slice(tuning_.proof_share));
    }
  }

  void look_for_plans() {
    if (is_over() || !columns_.may_improve()) return publish();
    const Stopwatch watch;
    const std::optional<Genome> dived = columns_.dive(stop_.slice(tuning_.dive_share));
    dive_seconds_ = watch.seconds();
    publish();
    if (!dived || !columns_.may_improve()) return;
    for (const Genome& plan : phase_.search(GroupOperators(*dived, 0), *dived, polish_generations_,
                                            stop_.slice(tuning_.dive_share)))
      columns_.add_plan(plan);
    if (columns_.may_improve()) columns_.recombine_pool(stop_.slice(tuning_.recombine_share));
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
  const ColumnTuning& tuning_;
  StopToken stop_;
  u32 polish_generations_;
  double dive_seconds_ = 0;  // Of the last dive.
  ColumnGeneration columns_;
};

}  // namespace

bool columns_pay(u32 items, const ColumnTuning& tuning, const StopToken& stop) {
  const std::optional<double> seconds = stop.seconds_left();
  return items <= tuning.max_items &&
         items <=
             (seconds ? tuning.items_in_a_second * std::cbrt(*seconds) : tuning.max_untimed_items);
}

void search_with_columns(BoundingPhase& phase, const ColumnProblem& problem, const GaTuning& ga,
                         const ColumnTuning& tuning, bool exhaustive) {
  const u32 items = problem.costs.items();
  if (!exhaustive && !columns_pay(items, tuning, phase.stop())) return;
  const StopToken stop = phase.stop().slice(exhaustive ? 1 : tuning.time_share);
  const Genome start = phase.best().genome;
  // The better the plan, the better the first duals. So a time limit lets the chains reach their
  // full length.
  const u32 generations = tuning.warm_up_generations.at(items) +
                          (stop.has_deadline() ? phase.params().trial_doublings : 0);
  const std::vector<Genome> population =
      phase.search(GroupOperators(start, max_redrawn(items, ga)), start, generations,
                   stop.slice(tuning.warm_up_share));
  if (!stop.requested()) ColumnSearch(phase, problem, tuning, stop).run(population, exhaustive);
}

}  // namespace fabevo::partition
