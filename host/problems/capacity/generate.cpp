#include "host/problems/capacity/generate.hpp"

#include <algorithm>
#include <cmath>

#include "host/problems/capacity/memetic.hpp"
#include "host/problems/capacity/published.hpp"

namespace fabevo::capacity {
namespace {

/// Lets the last alternative hold up to two of the types that come before its own.
void add_kits(u32 machines, Random& random, RouteSheet& routes) {
  RouteSheet::Alternative& alt = routes.alternatives.back();
  std::vector<u32> types(std::min(random.below(3), machines - 1));
  for (u32 i = 0; i < types.size(); ++i) types[i] = (alt.machine + machines - 1 - i) % machines;
  if (!types.empty()) alt.with = routes.held.add(types);
}

}  // namespace

Generated generate(const GeneratorParams& params) {
  Random random(params.seed, RngStream::kGenerate);
  Generated made;
  RouteSheet& routes = made.routes;
  std::vector<double> least(params.machines);
  std::vector<double> most(params.machines);
  for (u32 product = 0; product < params.products; ++product) {
    const double max = 100.0 * (10 + random.below(90));
    const Demand& demand =
        made.demands.emplace_back(Demand{product, std::floor(max * random.between(0, 0.4)), max,
                                         (90 + random.below(11)) / 100.0, 1.0 + random.below(5)});
    for (u32 step = 0; step < params.steps; ++step) {
      const u32 count = std::min(random.chance(0.25) ? 2 + random.below(2) : 1, params.machines);
      const u32 first = random.below(params.machines);
      const u32 uph = 200 + random.below(1800);
      for (u32 i = 0; i < count; ++i) {
        routes.alternatives.push_back(
            {(first + i) % params.machines, 1.0 / (uph - random.below(1 + (i * uph / 4)))});
        if (params.has_kits) add_kits(params.machines, random, routes);
      }
      routes.end_operation();
      const auto add_hours = [&](u32 type) {
        least[type] += demand.min / demand.yield / uph;
        most[type] += demand.max / demand.yield / uph;
      };
      add_hours(first);
      std::ranges::for_each(routes.held.of((routes.alternatives.end() - count)->with), add_hours);
    }
    routes.end_product();
  }
  for (u32 m = 0; m < params.machines; ++m) {
    const double hours = std::max(1.1 * least[m], random.between(0.45, 0.7) * most[m]);
    const double count = std::floor(hours / 140) + 1;
    made.machines.push_back({count, std::floor(hours / count) + 1});
  }
  return made;
}

TestInstance test_instance(const GeneratorParams& params, Coding coding,
                           const TeepSampling& sampling) {
  const auto network = std::make_shared<Network>(generate(params).network());
  // The deleter keeps the network for as long as the problem lives.
  const std::shared_ptr<Problem> problem(new Problem(*network, coding, sampling),
                                         [network](const Problem* old) { delete old; });
  const Data data = problem->kernel_data();
  std::shared_ptr<const Operators> operators = std::make_shared<MemeticOperators>(data);
  if (coding == Coding::kPublished) operators = std::make_shared<PublishedOperators>(data);
  return {factory_for(problem), operators, params.products, output_of,
          std::vector<Word>(params.products, data.top_level)};
}

namespace {

std::vector<KernelCheck> kernel_checks() {
  std::vector<KernelCheck> checks;
  add_checks("capacity", test_instance({12, 6, 5}, Coding::kPublished), 16, checks,
             kIndividualsForThreads);
  add_checks("capacity, sampled weeks", test_instance({4, 4, 3}, Coding::kFine, {37, 0.1, 0.8}), 6,
             checks);
  add_checks("capacity, kits", test_instance({6, 6, 5, 1, true}, Coding::kFine, {5, 0.1, 0.8}), 4,
             checks);
  return checks;
}

}  // namespace

KernelSamples kernel_samples() {
  return {kernel_checks,
          [](u32 products) { return test_instance({.products = products}); },
          {{60, 256, 64, 20}}};
}

}  // namespace fabevo::capacity
