#include "host/problems/capacity/solve_horizon.hpp"

#include <algorithm>

#include "host/milp/solver.hpp"
#include "host/problems/capacity/horizon_lp.hpp"
#include "host/problems/capacity/just_in_time.hpp"
#include "host/problems/capacity/violations.hpp"
#include "host/support/error.hpp"

namespace fabevo::capacity {
namespace {

/// The halvings of the bisection for each period's margin of hours.
constexpr int kMarginBits = 7;

/// The further rounds in which the margins of periods that still do not fit are raised, each time
/// by twice as much.
constexpr int kRepairs = 7;

/// The most of the time that the nominal optimum may take, when the search for margins follows.
constexpr double kNominalShare = 0.5;

/// The program is solved again for one more machine of each of the most promising types: at least
/// this many, and more while all those programs together have no more than so many flows.
constexpr std::size_t kMinTypesTried = 3;
constexpr std::size_t kFlowsTried = 100'000;

/// Has a large program start from near its greatest output within these hours, if there is one.
void start_near_optimum(const Horizon& horizon, const ByPeriod& hours, HorizonLp& lp,
                        const StopToken& stop) {
  if (!lp.is_large()) return;
  InteriorLp interior(horizon, hours, {InteriorLp::Goal::kOutputAtVertex});
  interior.solve(kVertexError, stop);
  if (interior.is_near_optimum()) lp.start_from(interior.near_vertex());
}

class HorizonSolver {
 public:
  HorizonSolver(const Horizon& horizon, const TeepSampling& sampling, SolveContext& context,
                const StopToken& stop)
      : horizon_(horizon),
        sampling_(sampling),
        context_(context),
        hours_(hours_with(horizon)),
        lp_(horizon, hours_),
        optimizer_(context,
                   {Sense::kMaximize, [this](const Schedule& plan) { return value(plan); }},
                   {stop, Effort::kExhaustive}) {}

  ScenarioResult solve(const std::function<Schedule()>& start) {
    const auto phase = [&](const char* name, double share, auto work) {
      optimizer_.phase({name, PhaseRole::kRequired, share},
                       [&](const Budget& budget) { (this->*work)(budget.stop); });
    };
    const double share = sampling_.spread > 0 ? kNominalShare : 1;
    phase("first plans", 1, &HorizonSolver::plan_just_in_time);
    if (lp_.is_large()) phase("interior point", share, &HorizonSolver::approach_optimum);
    phase("minimum demand", 1, &HorizonSolver::route_minimum);
    if (is_routed_ && !lp_.falls_short())
      phase("linear program", share, &HorizonSolver::maximize_output);
    if (!result_.duals.empty()) {
      if (sampling_.spread == 0) phase("least stock", 1, &HorizonSolver::break_ties);
      phase("one more machine", share, &HorizonSolver::try_more_machines);
    }
    if (sampling_.spread > 0 && is_routed_ && !lp_.falls_short())
      phase("margins", 1, &HorizonSolver::search_margins);
    if (start && !optimizer_.is_optimal()) {
      optimizer_.phase({"starting plan", PhaseRole::kRequired},
                       [&](const Budget& /*budget*/) { offer(start()); });
    }
    static_cast<BoundedPlan<Schedule>&>(result_) = optimizer_.finish();
    if (result_.plan.empty()) result_.plan = std::move(fallback_);
    result_.fits = fit_shares(horizon_, result_.plan, sampling_, scorer());
    return std::move(result_);
  }

 private:
  [[nodiscard]] std::optional<double> value(const Schedule& schedule) const {
    return schedule.empty() ? std::nullopt : std::optional(net_output(horizon_, schedule));
  }

  /// The context whose back end scores sampled weeks, or null if that has failed.
  [[nodiscard]] SolveContext* scorer() const { return context_.has_failed() ? nullptr : &context_; }

  /// Keeps a schedule if it breaks no limit, fits often enough, and is the best so far. Returns,
  /// per period, whether it fits often enough.
  std::vector<bool> offer(Schedule schedule) {
    constexpr double kRounding = 1e-9;
    for (std::size_t t = 0; t < schedule.size(); ++t) schedule[t].hours = hours_[t];
    std::vector<bool> fits(schedule.size(), true);
    if (sampling_.spread > 0) {
      for (std::size_t t = 0;
           const double share : sampled_shares(horizon_, schedule, sampling_, scorer()))
        fits[t++] = share >= sampling_.confidence - kRounding;
    }
    const bool is_feasible = violations_of(horizon_, schedule).empty();
    if (is_feasible && std::ranges::count(fits, false) == 0) {
      optimizer_.offer(std::move(schedule));
    } else if (is_feasible || fallback_.empty()) {
      fallback_ = std::move(schedule);
    }
    return fits;
  }

  void plan_just_in_time(const StopToken& /*stop*/) {
    double all_demand = 0;
    for (const Horizon::Period& period : horizon_.periods) {
      for (const Demand& demand : period.demands) all_demand += demand.value * demand.max;
    }
    optimizer_.tighten_bound(all_demand);
    offer(just_in_time(horizon_));
  }

  void approach_optimum(const StopToken& stop) {
    // Offering a plan takes a fraction of a step, but is of no use until the rows nearly hold.
    constexpr double kNearlyFeasible = 0.1;
    InteriorLp interior(horizon_, hours_, {InteriorLp::Goal::kOutputAtVertex});
    const auto take_step = [&] {
      if (interior.infeasibility() > kNearlyFeasible || sampling_.spread > 0) return true;
      offer(interior.schedule());
      optimizer_.tighten_bound(output_bound(horizon_, interior.duals()));
      context_.report_progress(value(optimizer_.best()), optimizer_.bound());
      return true;
    };
    // The deadline holds once there is a plan.
    if (optimizer_.best().empty()) {
      interior.solve(kVertexError, stop.without_deadline(),
                     [&] { return take_step() && optimizer_.best().empty(); });
    }
    interior.solve(kVertexError, stop, take_step);
    if (interior.is_near_optimum()) lp_.start_from(interior.near_vertex());
  }

  void route_minimum(const StopToken& stop) {
    const bool has_plan = !optimizer_.best().empty();
    is_routed_ = lp_.minimize_shortfall(has_plan ? stop : stop.without_deadline());
    if (!is_routed_ && !has_plan)
      throw Interrupted("stopped before it was known whether the minimum demand fits");
    if (!is_routed_) return;
    fallback_.clear();
    offer(lp_.falls_short() ? lp_.break_ties(stop) : lp_.schedule());
  }

  void maximize_output(const StopToken& stop) {
    const auto take_round = [&] {
      if (sampling_.spread == 0) offer(lp_.schedule());
      optimizer_.tighten_bound(output_bound(horizon_, lp_.duals()));
      context_.report_progress(value(optimizer_.best()), optimizer_.bound());
      return true;
    };
    if (!lp_.maximize_output(stop, take_round)) return;
    Schedule optimum = lp_.schedule();
    if (!violations_of(horizon_, optimum).empty()) {
      throw Error(
          "the linear solver's plan does not fit: the numbers may be too far apart in size");
    }
    if (!meets_bound(optimum)) return;
    result_.duals = lp_.duals().prices;
    if (sampling_.spread == 0) optimizer_.set_optimal(std::move(optimum));
  }

  /// The tolerance goes by what is shipped too, since costs may cancel most of its value.
  [[nodiscard]] bool meets_bound(const Schedule& schedule) const {
    constexpr double kNoise = 1e-12;
    double turnover = 0;
    for (std::size_t t = 0; t < schedule.size(); ++t) {
      for (u32 p = 0; const Demand& demand : horizon_.periods[t].demands)
        turnover += demand.value * schedule[t].shipped[p++];
    }
    const double output = net_output(horizon_, schedule);
    return -optimizer_.least_cost() - output <=
           (milp::kLinearResolution * std::max(std::abs(output), turnover)) + kNoise;
  }

  void break_ties(const StopToken& stop) {
    Schedule leaner = HorizonLp(lp_).break_ties(stop);
    if (meets_bound(leaner) && violations_of(horizon_, leaner).empty())
      optimizer_.set_optimal(std::move(leaner));
  }

  void try_more_machines(const StopToken& stop) {
    std::vector<double> promise(horizon_.machines());
    std::vector<u32> types;
    for (u32 m = 0; m < promise.size(); ++m) {
      for (std::size_t t = 0; const Horizon::Period& period : horizon_.periods)
        promise[m] += result_.duals[t++][m] * period.machines[m].hours_of_new();
      result_.gains.push_back(promise[m] > 0 ? std::nullopt : std::optional(0.0));
      if (promise[m] > 0) types.push_back(m);
    }
    std::ranges::stable_sort(types, std::greater(), [&](u32 m) { return promise[m]; });
    std::size_t flows = 0;
    for (const Horizon::Period& period : horizon_.periods)
      flows += period.network().needs.size() + period.network().alternatives.size() + 1;
    types.resize(std::min(types.size(), std::max(kMinTypesTried, kFlowsTried / flows)));
    for (const u32 m : types) {
      std::vector<double> bought(promise.size());
      bought[m] = 1;
      if (const auto output = greatest_output(hours_with(horizon_, bought), stop))
        result_.gains[m] = std::clamp(*output + lp_.cost(), 0.0, promise[m]);
    }
  }

  /// The optimum for more hours than the horizon has, unless it was stopped.
  [[nodiscard]] std::optional<double> greatest_output(const ByPeriod& hours,
                                                      const StopToken& stop) const {
    if (stop.requested()) return std::nullopt;
    if (lp_.is_large()) {
      InteriorLp interior(horizon_, hours, {InteriorLp::Goal::kOutput});
      if (interior.solve(kObjectiveError, stop)) return -interior.cost();
    }
    HorizonLp larger = lp_;
    larger.set_hours(hours);
    return larger.maximize_output(stop) ? std::optional(-larger.cost()) : std::nullopt;
  }

  /// Plans with each period's hours cut by a share of the spread, and bisects for the least share
  /// with which the period fits often enough. With all of the spread cut, it fits in every week.
  void search_margins(const StopToken& stop) {
    std::vector<double> good(hours_.size(), 1);
    std::vector<double> bad(hours_.size(), 0);
    std::vector<double> tried = good;
    for (int round = 0; round <= kMarginBits + kRepairs; ++round) {
      const std::optional<Schedule> schedule = plan_with_margins(tried, stop);
      if (!schedule) return;
      const std::vector<bool> fits = offer(*schedule);
      if (round > kMarginBits && std::ranges::count(fits, false) == 0) return;
      for (std::size_t t = 0; t < tried.size(); ++t) {
        (fits[t] ? good : bad)[t] = tried[t];
        // A period's load moves with its neighbours' margins, so one that did may no longer do.
        if (bad[t] >= good[t])
          good[t] = std::min(bad[t] + std::ldexp(1.0, round - (2 * kMarginBits)), 1.0);
        tried[t] = round < kMarginBits ? (good[t] + bad[t]) / 2 : good[t];
      }
    }
  }

  /// If the minimum demand does not fit within the margins, this cuts into them as little as it
  /// can.
  std::optional<Schedule> plan_with_margins(std::span<const double> margins,
                                            const StopToken& stop) {
    ByPeriod hours = hours_;
    for (std::size_t t = 0; t < hours.size(); ++t) {
      for (double& own : hours[t]) own *= 1 - (margins[t] * sampling_.spread);
    }
    start_near_optimum(horizon_, hours, lp_, stop);
    if (!lp_.fit_within(hours, stop) || !lp_.maximize_output(stop)) return std::nullopt;
    return HorizonLp(lp_).break_ties(stop);
  }

  const Horizon& horizon_;
  const TeepSampling& sampling_;
  SolveContext& context_;
  ByPeriod hours_;
  HorizonLp lp_;
  bool is_routed_ = false;  // Whether the program has been solved for the minimum demand.
  Optimizer<Schedule> optimizer_;
  Schedule fallback_;  // The result if no schedule is feasible.
  ScenarioResult result_{};
};

}  // namespace

ScenarioResult solve_horizon(const Horizon& horizon, const TeepSampling& sampling,
                             const std::function<Schedule()>& start, SolveContext& context,
                             const StopToken& stop) {
  return HorizonSolver(horizon, sampling, context, stop).solve(start);
}

Schedule best_or_least_short(const Horizon& horizon, const ByPeriod& hours, const StopToken& stop) {
  HorizonLp lp(horizon, hours);
  start_near_optimum(horizon, hours, lp, stop);
  if (!lp.minimize_shortfall(stop)) return {};
  Schedule last = lp.schedule();
  const auto keep = [&] {
    last = lp.schedule();
    return true;
  };
  return lp.falls_short() || lp.maximize_output(stop, keep) ? lp.break_ties(stop) : last;
}

}  // namespace fabevo::capacity
