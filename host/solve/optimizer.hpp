// A solve is a list of named phases, which offer plans and bounds to one Optimizer.
#pragma once

#include <cmath>
#include <functional>
#include <optional>
#include <utility>

#include "fabevo/error.hpp"
#include "host/solve/budget.hpp"
#include "host/solve/solve_context.hpp"

namespace fabevo {

/// Whether less or more of an objective is better.
enum class Sense : std::uint8_t { kMinimize, kMaximize };

/// How a problem judges plans, or their scores.
template <class Plan>
struct Criterion {
  Sense sense = Sense::kMinimize;

  /// The objective, or nothing if the plan is not feasible.
  std::function<std::optional<double>(const Plan&)> value;

  /// Whether a bound proves a feasible plan optimal. If this is empty, none does.
  std::function<bool(const Plan&, double bound)> meets_bound{};

  /// Moves a bound on to the nearest value that a plan could have. May be empty.
  std::function<double(double bound)> attainable{};

  /// Whether the first plan should replace the second. By default it does if its value is no worse.
  std::function<bool(const Plan&, const Plan&)> replaces{};

  /// Whether values are rounded more coarsely than a proof's costs, so that a plan which seems
  /// better than a proven one must not replace it.
  bool is_rounded = false;

  /// Values and bounds are this many times the user's units.
  double scale = 1;
};

/// When a phase runs.
enum class PhaseRole : std::uint8_t {
  kRequired,  ///< Always, since later phases or the result need it.
  kOptional,  ///< Unless the plan is optimal, the time is up, or the back end has failed.
  kProof,     ///< As kOptional, but not for a heuristic effort. An exhaustive one gives it all the
              ///< time.
};

/// One phase in a problem's list.
struct PhaseSpec {
  const char* name;
  PhaseRole role;
  double time_share = 1;  ///< The most of the remaining time that it may take.
};

/// A plan, and what is known of it.
template <class Plan>
struct BoundedPlan {
  Plan plan;
  bool optimal = false;
  std::optional<double> bound{};  ///< In the user's units.
};

/// The best plan, the bound, the proof and the budget of one solve, for one objective.
template <class Plan>
class Optimizer {
 public:
  /// `context` must outlive this. The criterion must take `Plan{}`, which stands for no plan yet.
  Optimizer(SolveContext& context, Criterion<Plan> criterion, Budget budget)
      : context_(context), criterion_(std::move(criterion)), budget_(std::move(budget)) {}

  Optimizer(const Optimizer&) = delete;
  Optimizer& operator=(const Optimizer&) = delete;

  [[nodiscard]] SolveContext& context() const { return context_; }

  /// The budget of the innermost phase that is running, or else that of the solve.
  [[nodiscard]] const Budget& budget() const { return budget_; }

  // What is known so far.

  [[nodiscard]] const Plan& best() const { return best_; }
  [[nodiscard]] std::optional<double> bound() const { return bound_; }

  /// Whether set_optimal() was called.
  [[nodiscard]] bool is_proven() const { return is_proven_; }

  /// Whether the best plan is proven optimal, or meets the bound.
  [[nodiscard]] bool is_optimal() const { return would_be_optimal(best_); }

  /// Whether optional phases are skipped from now on, within the present budget.
  [[nodiscard]] bool is_over() const {
    return is_optimal() || budget_.stop.requested() || context_.has_failed();
  }

  /// The bound as a cost, which is negated if the objective is maximized: no plan costs less.
  [[nodiscard]] double least_cost() const { return bound_ ? sign() * *bound_ : -HUGE_VAL; }

  // What phases tell it.

  /// Keeps a plan if it is the best so far.
  void offer(Plan plan) {
    if (!(is_proven_ && criterion_.is_rounded) && replaces_best(plan)) best_ = std::move(plan);
    publish();
  }

  /// Records that no plan has a better value, if that says more than the bound so far.
  void tighten_bound(double bound) {
    if (criterion_.attainable) bound = criterion_.attainable(bound);
    if (sign() * bound > least_cost()) bound_ = bound;
    publish();
  }

  /// The same, for a bound as least_cost() gives it.
  void raise_least_cost(double cost) {
    if (cost > -HUGE_VAL) tighten_bound(sign() * cost);
  }

  /// Takes a plan that a proof has shown to be optimal, whatever its value.
  void set_optimal(Plan plan) { restore(std::move(plan), true); }

  /// Takes the plan and the proof of a checkpoint or of another rank, in place of its own.
  void restore(Plan plan, bool is_proven) {
    best_ = std::move(plan);
    is_proven_ = is_proven;
    if (is_proven) bound_ = criterion_.value(best_);
    publish();
  }

  /// Tells the context and the watcher where things stand. Each of the calls above does so. Long
  /// work that makes none of them calls this, so that progress is reported and saved.
  void publish() {
    context_.note_best(objective_of(best_), bound_in_user_units());
    if (on_update_) on_update_();
  }

  /// Has `on_update` called after each of those, until it is replaced. It may be empty.
  void watch(std::function<void()> on_update) { on_update_ = std::move(on_update); }

  // Running phases.

  /// Calls `work(budget)` as a phase of the run, unless its role says to skip it.
  template <class Work>
  void phase(const PhaseSpec& spec, Work work) {
    const bool is_proof = spec.role == PhaseRole::kProof;
    if (spec.role != PhaseRole::kRequired && is_over()) return;
    if (is_proof && budget_.effort == Effort::kHeuristic) return;
    context_.begin_phase(spec.name);
    within(is_proof ? proof_budget(spec.time_share) : budget_.share(spec.time_share), work);
  }

  /// A share of the time for a proof, or all of it if the effort is exhaustive.
  [[nodiscard]] Budget proof_budget(double time_share) const {
    return budget_.is_exhaustive() ? budget_ : budget_.share(time_share);
  }

  /// Calls `work(budget)`, and has the phases in it take their shares from that budget. If the back
  /// end fails, this records it and returns, so that nothing found is lost.
  template <class Work>
  void within(const Budget& budget, Work work) {
    const BudgetScope scope(budget_, budget);
    try {
      work(budget);
    } catch (const BackendError& error) {
      context_.note_failure(error.what());
    }
  }

  /// Begins the run's last phase, and returns the result.
  [[nodiscard]] BoundedPlan<Plan> finish() const {
    context_.begin_phase(kResultPhase);
    return {best_, is_optimal(), in_user_units(bound_)};
  }

  /// The objective of a plan as the user sees it, or nothing if the plan is not feasible.
  [[nodiscard]] std::optional<double> objective_of(const Plan& plan) const {
    return in_user_units(criterion_.value(plan));
  }

  [[nodiscard]] std::optional<double> bound_in_user_units() const { return in_user_units(bound_); }

 protected:
  /// Whether a plan that is no worse than the best would be known to be optimal.
  [[nodiscard]] bool would_be_optimal(const Plan& plan) const {
    return is_proven_ || (bound_ && criterion_.meets_bound && criterion_.value(plan) &&
                          criterion_.meets_bound(plan, *bound_));
  }

 private:
  /// Replaces a budget for as long as it lives.
  class BudgetScope {
   public:
    BudgetScope(Budget& budget, const Budget& inner)
        : budget_(budget), outer_(std::exchange(budget, inner)) {}
    BudgetScope(const BudgetScope&) = delete;
    BudgetScope& operator=(const BudgetScope&) = delete;
    ~BudgetScope() { budget_ = std::move(outer_); }

   private:
    Budget& budget_;
    Budget outer_;
  };

  [[nodiscard]] double sign() const { return criterion_.sense == Sense::kMinimize ? 1 : -1; }

  [[nodiscard]] std::optional<double> in_user_units(std::optional<double> value) const {
    return value ? std::optional(*value / criterion_.scale) : std::nullopt;
  }

  [[nodiscard]] bool replaces_best(const Plan& plan) const {
    if (criterion_.replaces) return criterion_.replaces(plan, best_);
    const std::optional<double> offered = criterion_.value(plan);
    const std::optional<double> held = criterion_.value(best_);
    return !held || (offered && sign() * *offered <= sign() * *held);
  }

  SolveContext& context_;
  Criterion<Plan> criterion_;
  Budget budget_;
  Plan best_{};
  std::optional<double> bound_;
  bool is_proven_ = false;
  std::function<void()> on_update_;
};

}  // namespace fabevo
