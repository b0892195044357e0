#include "host/problems/capacity/generate.hpp"

#include <cmath>

#include "host/problems/capacity/memetic.hpp"
#include "host/problems/capacity/published.hpp"

namespace fabevo::capacity {

Generated generate(const Shape& shape) {
  Random random(shape.seed, Purpose::kGenerate);
  Generated made;
  Factory& factory = made.factory;
  std::vector<double> least(shape.machines);
  std::vector<double> most(shape.machines);
  for (u32 product = 0; product < shape.products; ++product) {
    const double max = 100.0 * (10 + random.below(90));
    const Demand& demand =
        made.demands.emplace_back(Demand{product, std::floor(max * random.between(0, 0.4)), max,
                                         (90 + random.below(11)) / 100.0, 1.0 + random.below(5)});
    for (u32 step = 0; step < shape.steps; ++step) {
      const u32 count = lesser(random.chance(0.25) ? 2 + random.below(2) : 1, shape.machines);
      const u32 first = random.below(shape.machines);
      const u32 uph = 200 + random.below(1800);
      for (u32 i = 0; i < count; ++i) {
        factory.ways.push_back(
            {(first + i) % shape.machines, 1.0 / (uph - random.below(1 + (i * uph / 4)))});
      }
      factory.end_operation();
      least[first] += demand.min / demand.yield / uph;
      most[first] += demand.max / demand.yield / uph;
    }
    factory.end_product();
  }
  for (u32 m = 0; m < shape.machines; ++m) {
    const double hours = greater(1.1 * least[m], random.between(0.45, 0.7) * most[m]);
    const double count = std::floor(hours / 140) + 1;
    factory.machines.push_back({count, std::floor(hours / count) + 1});
  }
  return made;
}

Specimen specimen(const Shape& shape, Coding coding, const Weeks& weeks) {
  const Generated made = generate(shape);
  const auto network = std::make_shared<Network>(condense(made.factory, made.demands).network);
  // The deleter keeps the network for as long as the problem lives.
  const std::shared_ptr<Problem> problem(new Problem(*network, coding, weeks),
                                         [network](const Problem* old) { delete old; });
  if (coding == Coding::kPublished) {
    return Specimen::of(problem, std::make_shared<PublishedOperators>(problem->flatten()),
                        shape.products);
  }
  return Specimen::of(problem, std::make_shared<MemeticOperators>(problem->flatten()),
                      shape.products);
}

std::vector<KernelCheck> kernel_checks() {
  std::vector<KernelCheck> checks;
  add_checks("capacity", specimen({12, 6, 5}, Coding::kPublished), 16, checks);
  add_checks("capacity, sampled weeks", specimen({4, 4, 3}, Coding::kFine, {37, 0.1, 0.8}), 6,
             checks);
  return checks;
}

}  // namespace fabevo::capacity
