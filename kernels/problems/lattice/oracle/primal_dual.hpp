// The linear relaxation of view selection, as a saddle-point problem:
//
//     min over y, max over p, of the sum over q of
//         w(q) * (p(q) - sum over v of y(v) * max(p(q) - rows(v), 0))
//
// y(v) in [0, 1] is the fraction of view v, within the budget. p(q) is the Lagrange multiplier of
// "query q reads from one source", and v runs over the views that answer q. Refreshing a view is
// one more query, which exists as far as the view is chosen.
//
// The method is the primal-dual hybrid gradient (Chambolle and Pock 2011) with diagonal step sizes,
// over a core of promising views. It only steers: every bound is the value of the Lagrangian
// subproblem over all views, and so holds however well the method has converged.
#pragma once

#include "kernels/problems/lattice/oracle/benefit_oracle.hpp"
#include "kernels/problems/lattice/oracle/steps.hpp"
#include "kernels/problems/lattice/oracle/subproblem.hpp"

namespace fabevo::lattice {

/// A multiplier starts this share of the way from its query's smallest source to the second
/// smallest. At the smallest, a chosen view would seem to save nothing.
inline constexpr double kStartShare = 0.3;

/// The first step of a multiplier, as a share of its height above its floor.
inline constexpr double kDualStep = 0.12;

/// Step k of a multiplier is 1 / (1 + k * this) of the first, since the dual has kinks.
inline constexpr double kDualStepDecay = 0.06;

/// The step of a view's fraction, for each unit by which benefit over charge differs from one.
inline constexpr double kPrimalStep = 1.5;

/// The weight of the newest multipliers in their average, which smooths out their zigzag.
inline constexpr double kDualAveraging = 0.2;

/// The weight of the newest fractions in their average. It is low, so that the average recalls
/// views that came close.
inline constexpr double kPrimalAveraging = 0.02;

/// The sources beyond its multiplier that a client has arcs to. Fewer would do for the bound, but
/// shared annealing needs the choice. It needs more if updates have a cost, since a view's own rows
/// are then no guide to what it may be refreshed from.
inline constexpr u32 kReach = 6;
inline constexpr u32 kReachWithUpdates = 12;

/// Beyond this many arcs for each view, they would take more memory than all else, and a walk of
/// the SubsetIndex is as quick.
inline constexpr u64 kMaxArcsPerView = 32;

/// A rounding raises the reinforcement evenly to this, by which hardly a fraction is left.
inline constexpr double kMaxReinforcement = 0.6;

/// The step of a multiplier in a rounding. It is long, so that they keep up with the fractions.
inline constexpr double kRoundingDualStep = 0.03;

/// The RelaxationSolver of any back end, given its MeteredLoops.
template <class Loops>
class PrimalDual final : public RelaxationSolver {
 public:
  PrimalDual(Loops& loops, const OracleArrays& arrays, const Problem& problem, const Genome& plan,
             const StopToken& stop)
      : loops_(loops), views_(problem.views()), free_space_(views_.budget) {
    const auto timer = loops_.timer();
    for (const u32 view : views_.kept) free_space_ -= views_.space(view);
    const u32 count = arrays.data.views;
    state_ =
        allocate_iterates(loops_, arrays, static_cast<u64>(hd::min(free_space_, u128{1} << 63)));
    eligible_.views = loops_.template allocate<u32>(count);
    eligible_.count = list_eligible(loops_, state_, eligible_.views);
    core_.views = loops_.template allocate<u32>(count);
    graph_ = allocate_graph(loops_, arrays.data);
    budget_multiplier_ = loops_.template allocate<double>(2);
    trial_space_ = loops_.template allocate<Sums>(1);
    running_space_ = loops_.template allocate<u64>(count);

    if (find_floors(loops_, state_, stop)) best_bound_ = cost_at_floors();
    loops_.write(state_.sources.plan, std::span(plan));
    start_fractions(loops_, state_);
    started_ =
        !stop.requested() && find_sources(loops_, state_.data, state_.sources, state_.list, stop);
    if (started_) start_multipliers(loops_, state_, to_fixed(kStartShare));
  }

  std::optional<double> solve_subproblem(const StopToken& stop) override {
    if (!started_) return std::nullopt;
    const auto timer = loops_.timer();
    swap_with_averages(loops_, state_);
    std::optional<double> bound;
    if (sum_shared_benefits(loops_, state_.data, state_.clients, eligible_, state_.uncredited,
                            stop))
      bound = solve_knapsack();
    swap_with_averages(loops_, state_);
    return bound;
  }

  bool begin_round(const StopToken& stop) override {
    const auto timer = loops_.timer();
    graph_.has_arcs = false;
    graph_.core.count = core_.count;
    const u32 reach = state_.data.update_weight != 0 ? kReachWithUpdates : kReach;
    const auto arcs = find_caps(loops_, state_, graph_, core_.views, reach, stop);
    if (!arcs || *arcs > kMaxArcsPerView * state_.data.views) return arcs.has_value();
    if (*arcs >= arc_capacity_) {
      arc_capacity_ = *arcs + (*arcs / 4) + 1;  // The old arrays are not freed.
      graph_.sources.items = loops_.template allocate<u32>(arc_capacity_);
      graph_.clients.items = loops_.template allocate<u32>(arc_capacity_);
    }
    list_arcs(loops_, state_.data, graph_);
    graph_.has_arcs = true;
    return true;
  }

  void step(const StopToken& stop) override {
    const auto timer = loops_.timer();
    take_step({kDualStep / (1 + (kDualStepDecay * steps_++)), kDualAveraging, kPrimalAveraging, 0},
              stop);
  }

  Genome round(u32 steps, const StopToken& stop) override {
    const auto timer = loops_.timer();
    restart_from_averages(loops_, state_, graph_);
    const std::optional<double> allowed = stop.seconds_left();
    double progress = 0;
    for (u32 done = 1; progress < 1 && !stop.requested(); ++done) {
      progress = static_cast<double>(done) / steps;
      if (allowed) progress = std::max(progress, 1 - (stop.seconds_left().value_or(0) / *allowed));
      take_step({kRoundingDualStep, 0, 0, kMaxReinforcement * progress}, stop);
    }
    Genome plan(state_.data.genome_words());
    for (u32 view = 0; const double fraction : read(state_.fraction)) {
      if (fraction >= 0.5) set_bit(plan.data(), view);
      ++view;
    }
    return plan;
  }

  [[nodiscard]] bool has_arcs() const override { return graph_.has_arcs; }

  CoreSources core_sources() override {
    const auto timer = loops_.timer();
    CoreSources found{read(graph_.core.views, graph_.core.count), read(graph_.sources.end), {}};
    found.positions = read(graph_.sources.items, found.end.back());
    return found;
  }

  Relaxation result() override {
    const auto timer = loops_.timer();
    Relaxation result{.bound = best_bound_,
                      .budget_multiplier = best_budget_multiplier_ * cost_unit(state_.data),
                      .reduced_cost = read(state_.best_reduced_cost),
                      .multiplier = {},
                      .primal_average = read(state_.average_fraction),
                      .benefit_cost_ratio = read(state_.ratio)};
    const double row = std::ldexp(1.0, 1 - static_cast<int>(state_.data.rows_shift));
    for (const u64 bid : read(state_.best_multiplier))
      result.multiplier.push_back(row * static_cast<double>(bid));
    return result;
  }

 private:
  /// The share of a sum's terms by which a bound is lowered, for the roundings to double precision
  /// in it and in the reduced costs.
  static constexpr double kRoundingShare = 0x1p-48;

  struct StepSizes {
    double dual;
    double dual_averaging;
    double primal_averaging;
    double reinforcement;
  };

  void take_step(const StepSizes& sizes, const StopToken& stop) {
    const i64 length = to_fixed(sizes.dual);
    const i64 averaging = to_fixed(sizes.dual_averaging);
    find_supplies(loops_, state_, graph_);
    step_multipliers(loops_, state_, graph_, false, length, averaging);
    if (state_.data.update_weight != 0)
      step_multipliers(loops_, state_, graph_, true, length, averaging);
    if (graph_.has_arcs) {
      sum_over_arcs(loops_, state_.data, state_.clients, graph_);
    } else if (!sum_shared_benefits(loops_, state_.data, state_.clients, graph_.core,
                                    state_.uncredited, stop)) {
      return;
    }
    const PrimalStep step{state_,      graph_, kPrimalStep, sizes.reinforcement, budget_multiplier_,
                          trial_space_};
    project_onto_budget(loops_, step);
    step_fractions(loops_, step, sizes.primal_averaging);
  }

  template <class T>
  std::vector<T> read(const T* array, std::optional<std::size_t> count = {}) {
    std::vector<T> values(count.value_or(state_.data.views));
    loops_.read(std::span(values), array);
    return values;
  }

  /// The cost of the queries with every eligible view chosen: a first, weak bound. It is summed
  /// exactly, since it proves a plan optimal if the budget is ample.
  double cost_at_floors() {
    u128 cost = 0;
    for (u32 view = 0; const u64 floor : read(state_.of_queries.floor))
      cost += u128{views_.weight[view++]} * (floor >> (state_.data.rows_shift - 1));
    return rounded_down(cost);
  }

  double solve_knapsack() {
    const Subproblem subproblem{state_, eligible_};
    const double multiplier = critical_density(loops_, subproblem, running_space_);
    const double value = lagrangian(loops_, subproblem, multiplier);
    const double budget_term = multiplier * static_cast<double>(free_space_);
    const double bound = cost_unit(state_.data) *
                         (value - budget_term - (kRoundingShare * (std::abs(value) + budget_term)));
    if (bound > best_bound_) {
      best_bound_ = bound;
      best_budget_multiplier_ = multiplier;
      keep_as_best(loops_, subproblem, multiplier);
    }
    core_.count = list_core(loops_, subproblem, multiplier, kCoreRatio, core_.views);
    restart_budget_multiplier(loops_, budget_multiplier_, multiplier);
    return bound;
  }

  Loops& loops_;
  const Views& views_;
  u128 free_space_;
  Iterates state_{};
  ViewList eligible_{};
  ViewList core_{};
  u64* running_space_ = nullptr;
  bool started_ = false;
  u32 steps_ = 0;
  CoreGraph graph_{};
  u64 arc_capacity_ = 0;
  Sums* trial_space_ = nullptr;
  // Both multipliers are in fixed-point cost per unit of space.
  double* budget_multiplier_ = nullptr;
  double best_budget_multiplier_ = 0;
  double best_bound_ = 0;
};

}  // namespace fabevo::lattice
