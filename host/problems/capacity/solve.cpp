#include "host/problems/capacity/solve.hpp"

#include <algorithm>
#include <numeric>

#include "fabevo/error.hpp"
#include "host/problems/capacity/bound.hpp"
#include "host/problems/capacity/exact.hpp"
#include "host/problems/capacity/feasibility.hpp"
#include "host/problems/capacity/memetic.hpp"
#include "host/problems/capacity/published.hpp"
#include "host/support/digest.hpp"

namespace fabevo::capacity {
namespace {

/// The most of the time that the linear programs may take before a search.
constexpr double kLinearShare = 0.5;

/// The most of the remaining time that the approximate duals may take.
constexpr double kDualsShare = 0.2;

class Solver {
 public:
  Solver(const ScenarioInput& input, Method method, const Tuning& tuning, SolveContext& context,
         const StopToken& stop)
      : input_(input),
        network_(input.network),
        method_(method),
        tuning_(tuning),
        context_(context),
        stop_(stop),
        searches_(input.sampling.spread > 0 || method == Method::kGa || method == Method::kCpga),
        linear_stop_(stop.slice(searches_ ? kLinearShare : 1)),
        lp_(network_, linear_stop_),
        minimum_(network_, lp_, stop.without_deadline()),
        best_(minimum_.solution) {}

  Solution solve(const std::optional<std::vector<double>>& start) {
    best_.least = best_.plan;
    sample(input_, minimum_.base, best_);
    if (!best_.fits_nominal_week() || !best_.fits_enough_weeks(input_.sampling)) return best_;
    optimize();
    if (searches_) search(start);
    if (!searches_ && !best_.optimal) scale_up();
    if (best_.plan.quantity != best_.least.quantity) sample(input_, minimum_.base, best_);
    if (start) consider_start(*start);
    best_.optimal = best_.optimal || meets_bound(best_.plan.output(network_));
    return best_;
  }

 private:
  [[nodiscard]] bool meets_bound(double output) const {
    constexpr double kRounding = 1e-9;
    return best_.bound && output >= *best_.bound * (1 - kRounding);
  }

  void consider(Plan plan) {
    if (plan.output(network_) >= best_.plan.output(network_)) best_.plan = std::move(plan);
  }

  /// Takes the user's plan if it is better. The search may be unable to route that plan, or to hit
  /// its quantities exactly.
  void consider_start(const std::vector<double>& start) {
    for (u32 p = 0; p < network_.size(); ++p) {
      if (start[p] < network_.products[p].min || start[p] > network_.products[p].max) return;
    }
    if (best_.optimal || Plan{start, {}}.output(network_) <= best_.plan.output(network_)) return;
    Solution theirs = evaluate_plan(input_, start);
    if (!theirs.fits_nominal_week() || !theirs.fits_enough_weeks(input_.sampling)) return;
    best_.plan = std::move(theirs.plan);
    best_.sampled_share = theirs.sampled_share;
    best_.fresh_share = theirs.fresh_share;
  }

  void optimize() {
    if (!minimum_.base) lp_.minimize_shortfall(linear_stop_);
    Optimum optimum = lp_.maximize_output(linear_stop_);
    best_.bound = lagrangian_bound(network_, std::vector<double>(network_.machines()));
    if (optimum.plan.quantity.empty()) return;
    if (!checked(network_, optimum.plan).fits_nominal_week()) {
      throw Error(
          "the linear solver's plan does not fit: the numbers may be too far apart in size");
    }
    const double output = optimum.plan.output(network_);
    best_.bound =
        optimum.proven ? output : std::min(*best_.bound, lagrangian_bound(network_, optimum.duals));
    if (!searches_) consider(std::move(optimum.plan));
    if (!optimum.proven) return;
    best_.optimal = !searches_;
    best_.duals = std::move(optimum.duals);
    try_more_machines(output);
  }

  /// A plan for when time runs out: every product as far from its min towards its max as fits.
  void scale_up() {
    const Problem problem(network_, Coding::kFine, {}, minimum_.base);
    Population one(1, network_.size());
    std::ranges::fill(one.genome(0), problem.kernel_data().top_level);
    cpu_evaluator(problem, context_.pool())->improve(one, {}, StopToken());
    if (one.score(0).feasible())
      consider(problem.decode({one.genome(0).begin(), one.genome(0).end()}));
  }

  /// Works out the gain from one more machine, by solving again for the types with the greatest
  /// duals, or for all types if the program is small.
  void try_more_machines(double output) {
    constexpr std::size_t kColumnsInAll = 300'000;
    constexpr std::size_t kMinTypes = 4;
    const auto promise = [&](u32 m) { return best_.duals[m] * input_.hours_per_machine[m]; };
    std::vector<u32> types;
    for (u32 m = 0; m < network_.machines(); ++m) {
      best_.gains.push_back(promise(m) > 0 ? std::nullopt : std::optional(0.0));
      if (promise(m) > 0) types.push_back(m);
    }
    std::ranges::stable_sort(types, std::greater(), promise);
    types.resize(std::min(types.size(), std::max(kMinTypes, kColumnsInAll / lp_.size())));
    for (const u32 m : types) {
      Network larger = network_;
      larger.hours[m] += input_.hours_per_machine[m];
      const Optimum optimum = lp_.for_hours_of(larger).maximize_output(linear_stop_);
      if (optimum.proven) best_.gains[m] = std::max(optimum.plan.output(larger) - output, 0.0);
    }
  }

  /// Adds the optima for fewer hours, which leave a margin on just the machines that need one.
  void add_cautious_genomes(const Problem& problem, std::vector<Genome>& initial_genomes) const {
    for (const double caution : {0.9, 0.7, 1.0, 0.4}) {
      Network smaller = network_;
      for (double& hours : smaller.hours) hours *= 1 - (caution * input_.sampling.spread);
      const Optimum optimum = lp_.for_hours_of(smaller).maximize_output(linear_stop_);
      if (!optimum.plan.quantity.empty())
        initial_genomes.push_back(problem.encode(optimum.plan.quantity));
    }
  }

  /// Each product's value over its cost. The duals do not come from the linear program, so that
  /// `ga` can be compared with it.
  [[nodiscard]] std::vector<double> merits() const {
    std::vector<double> merit =
        Routing(network_, approximate_duals(network_, stop_.slice(kDualsShare))).cost;
    for (u32 p = 0; p < network_.size(); ++p) merit[p] = network_.products[p].value / merit[p];
    return merit;
  }

  void search(const std::optional<std::vector<double>>& start) {
    const bool published = method_ == Method::kCpga;
    Problem problem(network_, published ? Coding::kPublished : Coding::kFine, input_.sampling,
                    minimum_.base);
    const Data data = problem.kernel_data();
    SearchSpec spec;
    spec.objective = [&](const Score& score) { return problem.output(score); };
    spec.bound = best_.bound;
    spec.meets_bound = [&](const Score& score) { return meets_bound(problem.output(score)); };
    spec.stop = stop_;
    spec.exclude_from_history = input_.one_of_several;
    if (minimum_.base) spec.objective_digest = digest(std::span<const double>(minimum_.base->flow));
    if (start) spec.initial_genomes.push_back(problem.encode(*start));
    if (method_ == Method::kAuto) add_cautious_genomes(problem, spec.initial_genomes);

    const auto reference = reference_evaluator(problem);
    Individual best{Genome(data.products)};
    best.score = score_one(*reference, best.genome);
    EvaluatorPool evaluators = context_.make_evaluators(problem);
    if (published) {
      context_.evolve(evaluators, PublishedOperators(data), published_params(), spec, best);
    } else {
      context_.evolve(evaluators, MemeticOperators(data, merits()), memetic_params(data, tuning_),
                      spec, best);
    }
    confirm_score(best.score, score_one(*reference, best.genome));
    if (best.score.feasible()) consider(problem.decode(best.genome));
  }

  const ScenarioInput& input_;
  const Network& network_;
  Method method_;
  const Tuning& tuning_;
  SolveContext& context_;
  StopToken stop_;
  bool searches_;
  StopToken linear_stop_;
  SiftingLp lp_;
  MinimumDemandPlan minimum_;
  Solution best_;
};

}  // namespace

Solution solve(const ScenarioInput& input, Method method, const Tuning& tuning,
               SolveContext& context, const StopToken& stop,
               const std::optional<std::vector<double>>& start) {
  if (method == Method::kExact && input.sampling.spread > 0) {
    throw InputError(
        "--method exact cannot take --teep-spread; --method auto gives a plan and a bound");
  }
  context.require_population_fits(input.network.size());
  return Solver(input, method, tuning, context, stop).solve(start);
}

}  // namespace fabevo::capacity
