#include "host/problems/grouping/regrouping/samples.hpp"

#include "host/problems/grouping/regrouping/operators.hpp"
#include "host/problems/grouping/regrouping/solve.hpp"

namespace fabevo::grouping {

TestInstance regrouping_instance(const GeneratorParams& params, Objective objective) {
  const Model model = generate(params).model;
  Current current{std::ranges::max(model.demand.setup_family) + 1, model.demand.setup_family,
                  params.products / 5};
  for (u32 product = 4; product < params.products; product += 9) current.line_of[product] = kNone;
  // Some products start on other lines or alone, and the first line starts empty.
  Genome start = model.demand.setup_family;
  for (u32 product = 0; product < params.products; ++product) {
    if (start[product] == 0 || product % 7 == 0) start[product] = std::max(product, 1U);
  }
  ThreadPool pool(1);
  const auto problem = std::make_shared<Regrouping>(regrouping_of(
      Problem(model.demand, model.oee, pool).with_goal({objective}), current, start, pool));
  start.push_back(current.limit());
  return {factory_for(problem),
          std::make_shared<RegroupingOperators>(current, start),
          params.products,
          [problem](const Score& score) { return problem->plain().objective(score); },
          {}};
}

KernelSamples all_kernel_samples() {
  KernelSamples samples = kernel_samples();
  samples.checks = [] {
    constexpr u32 kTrials = 60;
    std::vector<KernelCheck> checks = kernel_samples().checks();
    add_checks("grouping, ATR with moves",
               regrouping_instance({.products = 40, .periods = 20}, Objective::kAtr), kTrials,
               checks);
    add_checks(
        "grouping, SSE with moves and rules",
        regrouping_instance({.products = 40, .periods = 20, .extended = true}, Objective::kSse),
        kTrials, checks);
    return checks;
  };
  samples.variants = {
      {"moves", [] { return regrouping_instance({}, Objective::kAtr); }, {60, 32, 4, 1200}}};
  return samples;
}

}  // namespace fabevo::grouping
