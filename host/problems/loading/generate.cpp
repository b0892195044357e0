#include "host/problems/loading/generate.hpp"

#include <algorithm>
#include <cmath>

#include "host/problems/loading/bound.hpp"
#include "host/problems/loading/memetic.hpp"

namespace fabevo::loading {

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
  return plant;
}

TestInstance test_instance(const GeneratorParams& params, Overtime overtime) {
  Plant plant = generate(params);
  plant.overtime = overtime;
  const auto problem = std::make_shared<Problem>(plant);
  Relaxation relaxation = relax(*problem, StopToken());
  problem->set_hints(std::move(relaxation.hints));
  std::vector<Word> highest(params.parts, 1);
  for (u32 operation = 0; operation < plant.operations(); ++operation) {
    highest.push_back(plant.first_alternative[operation + 1] - plant.first_alternative[operation] -
                      1);
  }
  return {factory_for(problem),
          std::make_shared<MemeticOperators>(*problem, std::move(relaxation.plan)), params.parts,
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
  add_checks("loading, in sequence", test_instance({30, 8}, Overtime::kPenalized), 0, checks);
  return checks;
}

}  // namespace

KernelSamples kernel_samples() {
  return {kernel_checks,
          [](u32 parts) { return test_instance({parts, std::max(parts * 3 / 20, 1U)}); },
          {{200, 32, 2, 2000}}};
}

}  // namespace fabevo::loading
