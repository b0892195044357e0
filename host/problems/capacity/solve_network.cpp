#include "host/problems/capacity/solve_network.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "fabevo/error.hpp"
#include "host/problems/capacity/bound.hpp"
#include "host/problems/capacity/feasibility.hpp"
#include "host/problems/capacity/memetic.hpp"
#include "host/problems/capacity/published.hpp"
#include "host/problems/capacity/sifting_lp.hpp"
#include "host/solve/genetic_optimizer.hpp"
#include "host/support/digest.hpp"

namespace fabevo::capacity {
namespace {

constexpr PhaseSpec kMinimumDemand{"minimum demand", PhaseRole::kRequired};
constexpr PhaseSpec kLinearProgram{"linear program", PhaseRole::kRequired};
constexpr PhaseSpec kFewestHours{"fewest hours", PhaseRole::kRequired, 0.5};
constexpr PhaseSpec kOneMoreMachine{"one more machine", PhaseRole::kRequired};
constexpr PhaseSpec kScalingUp{"scaling up", PhaseRole::kRequired};
constexpr PhaseSpec kFirstPlans{"first plans", PhaseRole::kRequired, 0.2};
constexpr PhaseSpec kStartingPlan{"starting plan", PhaseRole::kRequired};

/// The most of the time that all the linear programs may take before a search.
constexpr double kLinearShare = 0.5;

/// Two outputs count as equal if they differ by this share, or less.
constexpr double kOutputRounding = 1e-9;

/// How plans, or scores, are judged by their `output`.
template <class Judged, class Output>
Criterion<Judged> most_output(Output output) {
  return {.sense = Sense::kMaximize,
          .value = output,
          .meets_bound = [output](const Judged& plan, double bound) {
            return output(plan) >= bound - (kOutputRounding * std::abs(bound));
          }};
}

class Solver {
 public:
  Solver(const ScenarioInput& input, Method method, const Tuning& tuning, SolveContext& context,
         const StopToken& stop)
      : input_(input),
        network_(input.network),
        method_(method),
        tuning_(tuning),
        context_(context),
        searches_(input.sampling.spread > 0 || method == Method::kGa || method == Method::kCpga),
        linear_stop_(stop.slice(searches_ ? kLinearShare : 1)),
        lp_(network_, linear_stop_),
        optimizer_(context, most_output<Plan>([this](const Plan& plan) {
                     return plan.quantity.empty() ? std::nullopt
                                                  : std::optional(plan.output(network_));
                   }),
                   {stop, effort_of(method)}) {}

  Solution solve(const std::optional<std::vector<double>>& start) {
    optimizer_.phase(kMinimumDemand,
                     [&](const Budget& /*budget*/) { route_minimum(linear_stop_); });
    if (!fits(solution_)) return solution_;
    optimizer_.offer(solution_.plan);
    optimizer_.phase(kLinearProgram, [&](const Budget& /*budget*/) { maximize_output(); });
    if (!solution_.duals.empty() && !searches_)
      optimizer_.phase(kFewestHours, [&](const Budget& budget) { save_hours(budget.stop); });
    if (!solution_.duals.empty())
      optimizer_.phase(kOneMoreMachine, [&](const Budget& /*budget*/) { try_more_machines(); });
    if (searches_) {
      search(start);
    } else if (!optimizer_.is_optimal()) {
      optimizer_.phase(kScalingUp, [&](const Budget& /*budget*/) { scale_up(); });
    }
    if (start && (searches_ || !optimizer_.is_optimal()))
      optimizer_.phase(kStartingPlan, [&](const Budget& /*budget*/) { offer_start(*start); });

    static_cast<BoundedPlan<Plan>&>(solution_) = optimizer_.finish();
    if (solution_.plan.quantity != solution_.least.quantity) sample(input_, rule_, solution_);
    return solution_;
  }

 private:
  [[nodiscard]] bool fits(const Solution& solution) const {
    return solution.fits_nominal_week() && solution.fits_enough_weeks(input_.sampling);
  }

  void route_minimum(const StopToken& stop) {
    MinimumDemandPlan minimum(network_, lp_, stop);
    rule_ = std::move(minimum.rule);
    solution_ = std::move(minimum.solution);
    solution_.least = solution_.plan;
    sample(input_, rule_, solution_);
  }

  /// The bound, the duals and, unless a search follows, the plan.
  void maximize_output() {
    if (!rule_.base && rule_.guide.empty()) lp_.minimize_shortfall(linear_stop_);
    Optimum optimum = lp_.maximize_output(linear_stop_);
    if (!optimum.proven) {
      optimizer_.tighten_bound(
          lagrangian_bound(network_, std::vector<double>(network_.machines())));
    }
    if (optimum.plan.quantity.empty()) return;
    if (!checked(network_, optimum.plan).fits_nominal_week()) {
      throw Error(
          "the linear solver's plan does not fit: the numbers may be too far apart in size");
    }
    const double output = optimum.plan.output(network_);
    const double bound = lagrangian_bound(network_, optimum.duals);
    const bool is_proven =
        optimum.proven && bound - output <= milp::kLinearResolution * (output - network_.offset +
                                                                       std::abs(network_.offset));
    optimizer_.tighten_bound(is_proven ? output : bound);
    if (!searches_) optimizer_.offer(std::move(optimum.plan));
    if (is_proven) solution_.duals = std::move(optimum.duals);
  }

  /// Breaks the optimum's ties, so that a slow machine is not full while a fast one has room.
  void save_hours(const StopToken& stop) {
    Plan leaner = lp_.with_fewest_hours({true, optimizer_.best(), {}, solution_.duals}, stop);
    if (leaner.quantity.empty() || !checked(network_, leaner).fits_nominal_week()) return;
    const double best = optimizer_.best().output(network_);
    if (best - leaner.output(network_) <= kOutputRounding * std::abs(best))
      optimizer_.set_optimal(std::move(leaner));
  }

  /// Works out the gain from one more machine, by solving again for the types with the greatest
  /// duals, or for all types if the program is small.
  void try_more_machines() {
    constexpr std::size_t kColumnsInAll = 300'000;
    constexpr std::size_t kMinTypes = 4;
    const double output = -optimizer_.least_cost();
    const auto promise = [&](u32 m) { return solution_.duals[m] * input_.hours_per_machine[m]; };
    std::vector<u32> types;
    for (u32 m = 0; m < network_.machines(); ++m) {
      solution_.gains.push_back(promise(m) > 0 ? std::nullopt : std::optional(0.0));
      if (promise(m) > 0) types.push_back(m);
    }
    std::ranges::stable_sort(types, std::greater(), promise);
    types.resize(std::min(types.size(), std::max(kMinTypes, kColumnsInAll / lp_.size())));
    for (const u32 m : types) {
      Network larger = network_;
      larger.hours[m] += input_.hours_per_machine[m];
      const Optimum optimum = lp_.for_hours_of(larger).maximize_output(linear_stop_);
      if (optimum.proven) solution_.gains[m] = std::max(optimum.plan.output(larger) - output, 0.0);
    }
  }

  /// A plan for when time runs out: every product as far from its min towards its max as fits.
  void scale_up() {
    const Problem problem(network_, Coding::kFine, {}, rule_);
    Population one(1, network_.size());
    std::ranges::fill(one.genome(0), problem.kernel_data().top_level);
    cpu_evaluator(problem, context_.pool())->improve(one, {}, StopToken());
    if (one.score(0).feasible())
      optimizer_.offer(problem.decode({one.genome(0).begin(), one.genome(0).end()}));
  }

  /// The genetic algorithm works on levels, so it has an optimizer of its own for those.
  void search(const std::optional<std::vector<double>>& start) {
    context_.begin_phase(kSetUpPhase);
    const bool published = method_ == Method::kCpga;
    const Problem problem(network_, published ? Coding::kPublished : Coding::kFine, input_.sampling,
                          rule_);
    const Data data = problem.kernel_data();
    const auto output = [&](const Score& score) { return problem.output(score); };
    GeneticOptimizer levels(context_, problem, most_output<Score>(output), optimizer_.budget());
    levels.offer(Genome(data.products));
    levels.raise_least_cost(optimizer_.least_cost());
    if (start) levels.add_initial_genome(problem.encode(*start));
    SearchSpec spec;
    if (rule_.base) spec.objective_digest = digest(std::span<const double>(rule_.base->flow));
    if (!rule_.guide.empty())
      spec.objective_digest = digest(std::span<const double>(rule_.guide), spec.objective_digest);

    EvaluatorPool evaluators = context_.make_evaluators(problem);
    if (published) {
      levels.evolve(kPublishedPhase,
                    {evaluators, PublishedOperators(data), published_params(), spec});
    } else {
      std::vector<double> merit;
      levels.phase(kFirstPlans, [&](const Budget& budget) {
        merit = approximate_merits(network_, budget.stop);
        if (method_ == Method::kAuto) add_cautious_genomes(levels, problem);
      });
      levels.evolve(kMemeticPhase, {evaluators, MemeticOperators(data, merit),
                                    memetic_params(data, tuning_), spec});
    }
    const Genome best = levels.finish().plan;
    if (levels.best().score.feasible()) optimizer_.offer(problem.decode(best));
  }

  /// Adds the optima for fewer hours, which leave a margin on just the machines that need one.
  void add_cautious_genomes(GeneticOptimizer& levels, const Problem& problem) const {
    for (const double caution : {0.9, 0.7, 1.0, 0.4}) {
      Network smaller = network_;
      for (double& hours : smaller.hours) hours *= 1 - (caution * input_.sampling.spread);
      const Optimum optimum = lp_.for_hours_of(smaller).maximize_output(linear_stop_);
      if (!optimum.plan.quantity.empty())
        levels.add_initial_genome(problem.encode(optimum.plan.quantity));
    }
  }

  /// Offers the user's plan if it is better. The search may be unable to route that plan, or to hit
  /// its quantities exactly.
  void offer_start(const std::vector<double>& start) {
    for (u32 p = 0; p < network_.size(); ++p) {
      if (start[p] < network_.products[p].min || start[p] > network_.products[p].max) return;
    }
    if (Plan{start, {}}.output(network_) <= optimizer_.best().output(network_)) return;
    if (Solution theirs = evaluate_plan(input_, start); fits(theirs))
      optimizer_.offer(std::move(theirs.plan));
  }

  const ScenarioInput& input_;
  const Network& network_;
  Method method_;
  const Tuning& tuning_;
  SolveContext& context_;
  bool searches_;
  StopToken linear_stop_;
  SiftingLp lp_;
  RoutingRule rule_;
  Optimizer<Plan> optimizer_;
  Solution solution_{};  // Until the end, its plan is that for the minimum demand.
};

}  // namespace

Solution solve_network(const ScenarioInput& input, Method method, const Tuning& tuning,
                       SolveContext& context, const StopToken& stop,
                       const std::optional<std::vector<double>>& start) {
  context.require_population_fits(input.network.size());
  return Solver(input, method, tuning, context, stop).solve(start);
}

}  // namespace fabevo::capacity
