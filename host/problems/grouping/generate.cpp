#include "host/problems/grouping/generate.hpp"

#include <fmt/core.h>

#include <cmath>

#include "host/problems/grouping/memetic.hpp"
#include "host/problems/grouping/published.hpp"
#include "host/problems/grouping/set_partitioning.hpp"
#include "host/problems/grouping/wide.hpp"
#include "host/problems/partition/duals.hpp"
#include "host/problems/partition/memetic.hpp"
#include "host/problems/partition/pricing_chains.hpp"
#include "host/support/memory.hpp"

namespace fabevo::grouping {
namespace {

constexpr u32 kMarkets = 4;

std::vector<double> market_swings(u32 periods, Random& random) {
  std::vector<double> swings(std::size_t{kMarkets} * periods);
  double swing = 0;
  for (double& value : swings) value = swing = (0.8 * swing) + random.between(-0.3, 0.3);
  return swings;
}

}  // namespace

namespace {

void extend(Model& model) {
  model.oee.safety_factor = normal_quantile(0.9);
  model.oee.mixes_families = true;
  partition::GroupLimits& limits = model.demand.limits;
  limits.max_size = 7;
  for (u32 first = 0; first + 4 < model.demand.products(); first += 9) {
    limits.together.insert(limits.together.end(), {{first, first + 2}, {first + 4, first + 2}});
    limits.apart.insert(limits.apart.end(), {{first + 1, first + 3}, {first + 1, first + 4}});
  }
}

}  // namespace

Generated generate(const GeneratorParams& params) {
  constexpr double kBytesPerCell = 100;
  require_memory(kBytesPerCell * params.products * params.periods, "that much demand");
  Random random(params.seed, RngStream::kGenerate);
  const std::vector<double> swings = market_swings(params.periods, random);
  const auto families = static_cast<u32>(std::sqrt(params.products / 2)) + 1;
  Generated made;
  Demand& demand = made.model.demand;
  demand.periods = params.periods;
  for (u32 t = 0; t < params.periods; ++t) made.model.periods.push_back(fmt::format("W{}", t + 1));
  for (u32 product = 0; product < params.products; ++product) {
    made.model.products.push_back(fmt::format("P{}", product + 1));
    made.minutes.push_back((50 + random.below(250)) / 100.0);
    demand.yield_family.push_back(random.below(families));
    demand.setup_family.push_back(random.below(families));
    const double volume = 2000 / random.between(0.01, 0.4);
    const std::size_t market = random.below(kMarkets);
    const double sway = random.between(-0.6, 1);
    const u32 begin = random.chance(0.2) ? random.below(params.periods / 2) : 0;
    const u32 end = params.periods - (random.chance(0.2) ? random.below(params.periods / 2) : 0);
    for (u32 t = 0; t < params.periods; ++t) {
      const double level =
          1 + (sway * swings[(market * params.periods) + t]) + random.between(-0.5, 0.5);
      made.units.push_back(t < begin || t >= end ? 0 : std::round(volume * std::max(level, 0.0)));
      demand.minutes.push_back(made.units.back() * made.minutes.back());
    }
  }
  if (params.extended) extend(made.model);
  return made;
}

TestInstance test_instance(const GeneratorParams& params, Objective objective) {
  const Model model = generate(params).model;
  ThreadPool pool(1);
  const Goal goal{.objective = objective,
                  .minimize_slack = objective == Objective::kAtr,
                  .sse_per_product = 0x1p39 / params.products};
  const auto problem =
      std::make_shared<Problem>(Problem(model.demand, model.oee, pool).with_goal(goal));
  return {factory_for(problem),
          std::make_shared<partition::GroupOperators>(model.demand.yield_family, params.products),
          params.products, [problem](const Score& score) { return problem->objective(score); },
          std::vector<Word>(params.products, params.products - 1)};
}

PricingSample pricing_sample(const GeneratorParams& params, Objective objective) {
  const Model model = generate(params).model;
  ThreadPool pool(1);
  const auto problem =
      std::make_shared<Problem>(Problem(model.demand, model.oee, pool).with_goal({objective}));
  // At these duals, groups of several products pay.
  Random random(params.seed, RngStream::kSetUp);
  Model unruled = model;
  unruled.demand.limits = {};
  const GroupCosts costs(unruled, objective);
  std::vector<double> duals;
  for (u32 product = 0; product < params.products; ++product)
    duals.push_back(random.between(0.5, 1) * costs.cost({product}));
  return partition::pricing_sample(problem, duals, cost_unit(*problem));
}

namespace {

std::vector<WideSample> samples_of(const Model& model, u64 seed, Objective objective,
                                   double effort) {
  ThreadPool pool(1);
  const Problem problem =
      Problem(model.demand, model.oee, pool)
          .with_goal({.objective = objective, .minimize_slack = objective == Objective::kAtr});
  const WideRun run{merge_greedily(problem.kernel_data(), pool, StopToken()), seed, 0, effort};
  const partition::WideProblem searches =
      wide_searches(scaled_to(problem, score_one(*cpu_evaluator(problem, pool), run.start)));
  std::vector<WideSample> samples{{"shared annealing", searches.annealing, run}};
  if (searches.dive) {
    samples.push_back({"price and dive",
                       searches.dive(partition::pricing_duals(GroupCosts(model, objective),
                                                              run.start, cost_unit(problem))),
                       run});
  }
  return samples;
}

std::vector<KernelCheck> kernel_checks() {
  constexpr u32 kTrials = 60;
  std::vector<KernelCheck> checks;
  add_checks("grouping, ATR", test_instance({}, Objective::kAtr), kTrials, checks);
  add_checks("grouping, SSE", test_instance({.products = 333, .periods = 20}), kTrials, checks);
  add_checks("grouping, ATR with rules",
             test_instance({.products = 40, .extended = true}, Objective::kAtr), kTrials, checks);
  add_checks("grouping, SSE with rules", test_instance({.products = 40, .extended = true}), kTrials,
             checks);
  add_check("grouping, service level",
            pricing_sample({.products = 40, .extended = true}, Objective::kAtr), kTrials, checks);
  add_check("grouping, ATR", pricing_sample({}, Objective::kAtr), kTrials, checks);
  add_check("grouping, SSE", pricing_sample({}, Objective::kSse), kTrials, checks);
  constexpr double kEffort = 0.06;
  for (const WideSample& sample :
       wide_samples({.products = 21, .periods = 20}, Objective::kSse, kEffort))
    add_check("grouping, SSE", sample, checks);
  add_check("grouping, ATR with rules",
            wide_samples({.products = 40, .extended = true}, Objective::kAtr, kEffort).front(),
            checks);
  // A dive takes the service level, but no ruled pairs.
  Model unruled = generate({.products = 21, .periods = 20, .extended = true}).model;
  unruled.demand.limits = {};
  add_check("grouping, service level", samples_of(unruled, 1, Objective::kSse, kEffort).back(),
            checks);
  return checks;
}

}  // namespace

std::vector<WideSample> wide_samples(const GeneratorParams& params, Objective objective,
                                     double effort) {
  return samples_of(generate(params).model, params.seed, objective, effort);
}

KernelSamples kernel_samples() {
  return {kernel_checks,
          [](u32 products) { return test_instance({.products = products}); },
          {{60, 32, 4, 1200}, {1000, 2, 1, 3000}},
          [](u32 products) { return pricing_sample({.products = products}); },
          [] {
            return std::vector{wide_samples({.products = 1000}, Objective::kSse, 0.04).front(),
                               wide_samples({.products = 160}, Objective::kSse, 0.08).back()};
          }};
}

}  // namespace fabevo::grouping
