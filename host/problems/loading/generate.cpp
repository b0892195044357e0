#include "host/problems/loading/generate.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "host/problems/loading/bound.hpp"
#include "host/problems/loading/memetic.hpp"
#include "host/problems/loading/patterns.hpp"
#include "kernels/problems/loading/propagation/problem.hpp"

namespace fabevo::loading {

namespace {

/// Puts shared tools in the place of the operations' own slots.
void add_tools(u32 count, Random& random, Plant& plant) {
  constexpr u32 kToolsPerFamily = 12;
  constexpr double kShareFromFamily = 0.8;
  const auto machines = static_cast<u32>(plant.machines.size());
  for (u32 tool = 0; tool < count; ++tool) {
    const bool is_fixture = random.chance(0.1);
    const u32 slots = is_fixture ? 0 : 1 + random.below(3);
    plant.tools.push_back(
        {slots, is_fixture || random.chance(0.15) ? 1 + random.below(1 + (machines / 5)) : kNone});
  }
  for (u32 part = 0; part < plant.parts(); ++part) {
    const u32 family = kToolsPerFamily * random.below(divide_up(count, kToolsPerFamily));
    for (u32 operation = plant.first_operation[part]; operation < plant.first_operation[part + 1];
         ++operation) {
      std::set<u32> tools;
      for (u32 draws = 2 + random.below(4); draws > 0; --draws) {
        tools.insert(random.chance(kShareFromFamily)
                         ? (family + random.below(kToolsPerFamily)) % count
                         : random.below(count));
      }
      for (u32 alt = plant.first_alternative[operation];
           alt < plant.first_alternative[operation + 1]; ++alt) {
        plant.alternatives[alt].slots = 0;
        plant.alternatives[alt].tool_list = static_cast<u32>(plant.tool_lists.size());
      }
      plant.tool_lists.emplace_back(tools.begin(), tools.end());
    }
  }
  for (Plant::Machine& machine : plant.machines) machine.slots = (2 * machine.slots) + 8;
}

}  // namespace

Plant generate(const GeneratorParams& params) {
  Random random(params.seed, RngStream::kGenerate);
  Plant plant;
  double all_minutes = 0;
  double all_slots = 0;
  for (u32 part = 0; part < params.parts; ++part) {
    const u32 batch = 5 + random.below(12);
    for (u32 operations = 1 + random.below(4); operations > 0; --operations) {
      const u32 minutes = 5 + random.below(26);
      const u32 slots = random.chance(0.6) ? 1 : 2 + random.below(2);
      const u32 count = std::min(1 + random.below(3), params.machines);
      u32 machine = random.below(params.machines);
      for (u32 i = 0; i < count; ++i) {
        plant.alternatives.push_back(
            {machine, static_cast<double>(minutes + random.below(3)), slots});
        machine = (machine + 1 + random.below(params.machines / count)) % params.machines;
      }
      plant.end_operation();
      all_minutes += batch * minutes;
      all_slots += slots;
    }
    plant.end_part(batch);
  }
  for (u32 machine = 0; machine < params.machines; ++machine) {
    const double share = random.between(0.5, 0.65) / params.machines;
    plant.machines.push_back(
        {std::ceil(share * all_minutes), static_cast<u32>(0.9 * share * all_slots) + 1});
  }
  for (u32 part = 0; params.valued && part < params.parts; ++part) {
    plant.objective = Objective::kThroughput;
    plant.value.push_back(1 + random.below(50));
    plant.required.push_back(random.chance(0.15));
  }
  if (params.tools > 0) add_tools(params.tools, random, plant);
  return plant;
}

namespace {

/// A generated plant with its hints, and the plan of its relaxation.
struct RelaxedSample {
  RelaxedSample(const GeneratorParams& params, Overtime overtime) : plant(generate(params)) {
    plant.overtime = overtime;
    problem = std::make_shared<Problem>(plant);
    Relaxation relaxation = relax(*problem, StopToken());
    problem->set_hints(std::move(relaxation.hints));
    plan = std::move(relaxation.plan);
  }

  Plant plant;
  std::shared_ptr<Problem> problem;
  Genome plan;
};

}  // namespace

WideSample propagation_sample(const GeneratorParams& params, Overtime overtime, double effort) {
  const RelaxedSample sample(params, overtime);
  // The factory holds on to the problem, to which the method refers.
  return {"belief propagation",
          [problem = sample.problem,
           make = wide_factory_for(std::make_shared<Propagation>(*sample.problem))](
              auto&&... arguments) { return make(arguments...); },
          {sample.plan, params.seed, 1, effort}};
}

PricingSample knapsack_sample(const GeneratorParams& params, Overtime overtime) {
  const RelaxedSample sample(params, overtime);
  const Data data = sample.problem->kernel_data();
  PricingSample posed{
      factory_for(std::make_shared<KnapsackProblem>(PatternPricing::knapsacks_of(data))), {}};
  ThreadPool pool(1);
  const Tuning tuning;
  PatternPricing pricing(
      *sample.problem, tuning, pool,
      [&](Population& genomes, const LocalSearchParams& /*params*/) { posed.chains = genomes; });
  pricing.price(pricing.first_duals(), Restriction(data));
  return posed;
}

TestInstance test_instance(const GeneratorParams& params, Overtime overtime) {
  RelaxedSample sample(params, overtime);
  const Plant& plant = sample.plant;
  const std::shared_ptr<Problem> problem = sample.problem;
  std::vector<Word> highest(params.parts, 1);
  for (u32 operation = 0; operation < plant.operations(); ++operation) {
    highest.push_back(plant.first_alternative[operation + 1] - plant.first_alternative[operation] -
                      1);
  }
  return {factory_for(problem),
          std::make_shared<MemeticOperators>(*problem, std::move(sample.plan)), params.parts,
          [problem](const Score& score) { return problem->cof(score); }, std::move(highest)};
}

namespace {

std::vector<KernelCheck> kernel_checks() {
  constexpr u32 kTrials = 500;
  std::vector<KernelCheck> checks;
  add_checks("loading", test_instance({}), kTrials, checks);
  add_checks("loading, pooled", test_instance({30, 8}, Overtime::kPooled), kTrials, checks);
  add_checks("loading, throughput", test_instance({.parts = 30, .machines = 8, .valued = true}),
             kTrials, checks);
  add_checks("loading, in sequence", test_instance({30, 8}, Overtime::kPenalized), 0, checks,
             kIndividualsForThreads);
  add_checks("loading, shared tools", test_instance({.parts = 30, .machines = 6, .tools = 30}),
             kTrials, checks);
  add_checks("loading, shared tools in sequence",
             test_instance({.parts = 12, .machines = 3, .tools = 12}), 0, checks,
             kIndividualsForThreads);
  add_check("loading, knapsacks", knapsack_sample({30, 8}), kTrials, checks);
  add_check("loading, large knapsacks", knapsack_sample({200, 3}, Overtime::kPenalized), kTrials,
            checks);
  add_check("loading", propagation_sample({30, 3}, Overtime::kForbidden, 0.004), checks);
  return checks;
}

}  // namespace

KernelSamples kernel_samples() {
  return {kernel_checks,
          [](u32 parts) { return test_instance({parts, std::max(parts * 3 / 20, 1U)}); },
          {{200, 32, 2, 2000}},
          [](u32 parts) { return knapsack_sample({parts, std::max(parts * 3 / 20, 1U)}); },
          [] { return std::vector{propagation_sample({200, 10}, Overtime::kForbidden, 0.01)}; },
          nullptr,
          {{"shared tools", [] { return test_instance({.tools = 100}); }, {200, 32, 2, 2000}}}};
}

}  // namespace fabevo::loading
