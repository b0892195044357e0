#include "host/problems/lattice/specimen.hpp"

#include "host/ga/bit_operators.hpp"

namespace fabevo::lattice {

Specimen specimen(const Shape& shape, double update_frequency) {
  constexpr u32 kOneIn = 20;
  Model model = generate(shape).model;
  model.budget = model.total_rows() / kOneIn;
  model.update_frequency = update_frequency;
  const auto problem = std::make_shared<Problem>(model.to_integers());
  Guide guide{{}, {}, 1};
  for (u32 view = 0; view < problem->size(); ++view) guide.candidates.push_back({view, kNone});
  problem->set_guide(std::move(guide));
  return Specimen::of(problem, std::make_shared<BitOperators>(problem->size(), 1.0 / kOneIn),
                      problem->size());
}

std::vector<KernelCheck> kernel_checks() {
  constexpr u32 kTrials = 90;
  std::vector<KernelCheck> checks;
  add_checks("lattice, dense", specimen({.dimensions = 5, .levels = 2}), kTrials, checks);
  add_checks("lattice, 64-bit rows", specimen({.dimensions = 10, .fact_rows = u64{1} << 49}, 3),
             kTrials, checks);
  add_checks("lattice, sparse", specimen({.dimensions = 30, .views = 597}, 3), kTrials, checks);
  return checks;
}

}  // namespace fabevo::lattice
