#include "host/problems/capacity/solve.hpp"

#include <algorithm>
#include <numeric>

#include "fabevo/error.hpp"
#include "host/problems/capacity/bound.hpp"
#include "host/problems/capacity/exact.hpp"
#include "host/problems/capacity/memetic.hpp"
#include "host/problems/capacity/published.hpp"
#include "host/support/digest.hpp"

namespace fabevo::capacity {
namespace {

/// The most of the time that the linear programs may take before a search.
constexpr double kLinearShare = 0.5;
constexpr u32 kFreshWeeks = 10'000;

std::vector<double> minimum_of(const Network& network) {
  std::vector<double> quantity;
  for (const Network::Product& product : network.products) quantity.push_back(product.min);
  return quantity;
}

Solution checked(const Network& network, Plan plan) {
  std::vector<double> lacking = plan.load(network);
  for (u32 m = 0; const double hours : network.hours) {
    lacking[m] =
        lacking[m] - hours > kOverloadTolerance * (hours > 0 ? hours : 1) ? lacking[m] - hours : 0;
    ++m;
  }
  return {std::move(plan), std::move(lacking)};
}

/// The minimum demand as the kernel places it or, if that does not fit, as the optimizer does.
struct Minimum {
  Minimum(const Network& network, Optimizer& optimizer, const Stop& stop) {
    const Problem plain(network, Coding::kFine);
    solution = checked(network, plain.place(minimum_of(network)));
    if (audit(plain.flatten(), solution.plan.quantity).overload == 0) return;
    Optimum optimum = optimizer.least_lacking(stop);
    if (!optimum.proven)
      throw Interrupted("stopped before it was known whether the minimum demand fits");
    solution = checked(network, std::move(optimum.plan));
    base = solution.plan;
  }

  Solution solution;
  std::optional<Plan> base;  ///< For the kernels, if they need one.
};

void sample(const Brief& brief, const std::optional<Plan>& base, Solution& solution) {
  if (brief.weeks.count == 0) return;
  const auto share = [&](const Weeks& weeks) {
    return Problem(brief.network, Coding::kFine, weeks, base).fit_share(solution.plan.quantity);
  };
  Weeks fresh = brief.weeks;
  fresh.batch = 1;
  fresh.count = greater(
      fresh.count, lesser(kFreshWeeks, 200'000'000 / static_cast<u32>(brief.network.ways.size() +
                                                                      brief.network.machines())));
  solution.sampled_share = share(brief.weeks);
  solution.fresh_share = share(fresh);
}

class Solver {
 public:
  Solver(const Brief& brief, Run& run, const Stop& stop)
      : brief_(brief),
        network_(brief.network),
        run_(run),
        stop_(stop),
        searches_(brief.weeks.spread > 0 || run.uses("ga") || run.uses("cpga")),
        linear_stop_(stop.share(searches_ ? kLinearShare : 1)),
        optimizer_(network_, linear_stop_),
        minimum_(network_, optimizer_, stop.without_deadline()),
        best_(minimum_.solution) {}

  Solution solve(const std::optional<std::vector<double>>& start) {
    best_.least = best_.plan;
    sample(brief_, minimum_.base, best_);
    if (!best_.fits_nominal_week() || !best_.fits_enough_weeks(brief_.weeks)) return best_;
    optimize();
    if (searches_) search(start);
    if (!searches_ && !best_.optimal) scale_up();
    if (best_.plan.quantity != best_.least.quantity) sample(brief_, minimum_.base, best_);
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

  /// The search may be unable to place the user's plan, or to hit its quantities.
  void consider_start(const std::vector<double>& start) {
    for (u32 p = 0; p < network_.size(); ++p) {
      if (start[p] < network_.products[p].min || start[p] > network_.products[p].max) return;
    }
    if (best_.optimal || Plan{start, {}}.output(network_) <= best_.plan.output(network_)) return;
    Solution theirs = assess(brief_, start);
    if (!theirs.fits_nominal_week() || !theirs.fits_enough_weeks(brief_.weeks)) return;
    best_.plan = std::move(theirs.plan);
    best_.sampled_share = theirs.sampled_share;
    best_.fresh_share = theirs.fresh_share;
  }

  void optimize() {
    if (!minimum_.base) optimizer_.least_lacking(linear_stop_);
    Optimum optimum = optimizer_.most_output(linear_stop_);
    best_.bound = bound_at(network_, std::vector<double>(network_.machines()));
    if (optimum.plan.quantity.empty()) return;
    if (!checked(network_, optimum.plan).fits_nominal_week()) {
      throw Error(
          "the linear solver's plan does not fit: the numbers may be too far apart in size");
    }
    const double output = optimum.plan.output(network_);
    best_.bound =
        optimum.proven ? output : lesser(*best_.bound, bound_at(network_, optimum.prices));
    if (!searches_) consider(std::move(optimum.plan));
    if (!optimum.proven) return;
    best_.optimal = !searches_;
    best_.prices = std::move(optimum.prices);
    try_more_machines(output);
  }

  /// For when time runs out: every product as far from its min towards its max as fits.
  void scale_up() {
    const Problem problem(network_, Coding::kFine, {}, minimum_.base);
    Population one(1, network_.size());
    std::ranges::fill(one.genome(0), problem.flatten().top_level);
    cpu_evaluator(problem, run_.pool())->improve(one, {}, Stop());
    if (one.score(0).feasible())
      consider(problem.decode({one.genome(0).begin(), one.genome(0).end()}));
  }

  /// Solves again for the most promising machine types, or for all of a small program's.
  void try_more_machines(double output) {
    constexpr std::size_t kColumnsInAll = 300'000;
    constexpr std::size_t kFewest = 4;
    const auto promise = [&](u32 m) { return best_.prices[m] * brief_.one_more[m]; };
    std::vector<u32> types;
    for (u32 m = 0; m < network_.machines(); ++m) {
      best_.gains.push_back(promise(m) > 0 ? std::nullopt : std::optional(0.0));
      if (promise(m) > 0) types.push_back(m);
    }
    std::ranges::stable_sort(types, std::greater(), promise);
    types.resize(lesser(types.size(), greater(kFewest, kColumnsInAll / optimizer_.size())));
    for (const u32 m : types) {
      Network larger = network_;
      larger.hours[m] += brief_.one_more[m];
      const Optimum optimum = optimizer_.for_hours_of(larger).most_output(linear_stop_);
      if (optimum.proven) best_.gains[m] = greater(optimum.plan.output(larger) - output, 0.0);
    }
  }

  /// The optima for fewer hours, which leave a margin on just the machines that need one.
  void add_cautious_founders(const Problem& problem, std::vector<Genome>& founders) const {
    for (const double caution : {0.9, 0.7, 1.0, 0.4}) {
      Network smaller = network_;
      for (double& hours : smaller.hours) hours *= 1 - (caution * brief_.weeks.spread);
      const Optimum optimum = optimizer_.for_hours_of(smaller).most_output(linear_stop_);
      if (!optimum.plan.quantity.empty()) founders.push_back(problem.encode(optimum.plan.quantity));
    }
  }

  /// At prices that owe nothing to the linear program, so that `ga` stands on its own.
  [[nodiscard]] std::vector<double> merits() const {
    constexpr double kShare = 0.2;
    std::vector<double> merit = Routing(network_, rough_prices(network_, stop_.share(kShare))).cost;
    for (u32 p = 0; p < network_.size(); ++p) merit[p] = network_.products[p].value / merit[p];
    return merit;
  }

  void search(const std::optional<std::vector<double>>& start) {
    const bool published = run_.uses("cpga");
    const Problem problem(network_, published ? Coding::kPublished : Coding::kFine, brief_.weeks,
                          minimum_.base);
    const Data data = problem.flatten();
    Campaign campaign = published ? published_campaign() : memetic_campaign(data);
    campaign.objective = [&](const Score& score) { return problem.output(score); };
    campaign.bound = best_.bound;
    campaign.meets_bound = [&](const Score& score) { return meets_bound(problem.output(score)); };
    campaign.stop = stop_;
    campaign.side_search = brief_.one_of_several;
    if (minimum_.base) campaign.aim = digest(std::span<const double>(minimum_.base->flow));
    if (start) campaign.founders.push_back(problem.encode(*start));
    if (run_.uses("auto")) add_cautious_founders(problem, campaign.founders);

    const auto reference = reference_evaluator(problem);
    Individual best{Genome(data.products)};
    best.score = score_one(*reference, best.genome);
    Processors processors = run_.open(problem);
    if (published) {
      run_.evolve(processors, PublishedOperators(data), campaign, best);
    } else {
      run_.evolve(processors, MemeticOperators(data, merits()), campaign, best);
    }
    confirm_score(best.score, score_one(*reference, best.genome));
    if (best.score.feasible()) consider(problem.decode(best.genome));
  }

  const Brief& brief_;
  const Network& network_;
  Run& run_;
  Stop stop_;
  bool searches_;
  Stop linear_stop_;
  Optimizer optimizer_;
  Minimum minimum_;
  Solution best_;
};

}  // namespace

Solution solve(const Brief& brief, Run& run, const Stop& stop,
               const std::optional<std::vector<double>>& start) {
  if (run.uses("exact") && brief.weeks.spread > 0) {
    throw InputError(
        "--method exact cannot take --teep-spread; --method auto gives a plan and a bound");
  }
  run.require_population_fits(brief.network.size());
  return Solver(brief, run, stop).solve(start);
}

std::optional<Plan> base_plan(const Network& network) {
  Optimizer optimizer(network, Stop());
  return Minimum(network, optimizer, Stop()).base;
}

Solution assess(const Brief& brief, std::span<const double> quantity) {
  const auto place = [](const Network& network) {
    Optimizer optimizer(network, Stop());
    return Minimum(network, optimizer, Stop());
  };
  const Minimum least = place(brief.network);
  Network fixed = brief.network;
  bool above_least = true;
  for (u32 p = 0; Network::Product& product : fixed.products) {
    above_least = above_least && quantity[p] >= product.min;
    product.min = product.max = quantity[p++];
  }
  // In sampled weeks a plan is placed as the search would have placed it.
  Solution solution = place(fixed).solution;
  solution.least = least.solution.plan;
  sample(brief, above_least ? least.base : std::nullopt, solution);
  return solution;
}

}  // namespace fabevo::capacity
