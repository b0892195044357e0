#pragma once

#include <cmath>

#include "host/ga/bit_operators.hpp"
#include "host/problems/lattice/generate.hpp"

namespace fabevo::test {

/// (), a, b and a+b, with 1, 10, 20 and 100 rows, queried 1, 2, 3 and 4 times.
inline lattice::Views square_lattice() {
  return {.columns = {0, 1, 2, 3},
          .rows = {1, 10, 20, 100},
          .weight = {1, 2, 3, 4},
          .dimension_columns = {1, 2},
          .kept = {},
          .base_rows = 150,
          .budget = 30};
}

/// A small lattice with every feature drawn at random: hierarchies, gaps, update costs, kept views,
/// ties, empty views, rows up to 10^15, and a budget in bytes that are not in the order of the
/// rows.
inline lattice::Model odd_lattice(u64 seed, u32 views) {
  Random random(seed, RngStream::kSetUp);
  const bool sparse = random.chance(0.3);
  const u32 levels = 1 + random.below(3);
  u32 dimensions = sparse ? 18 : 1;
  while (std::pow(levels + 1, dimensions) < views) ++dimensions;
  lattice::Model model = lattice::generate({dimensions, levels, 1000, views, seed}).model;
  const u64 scale = random.chance(0.3) ? 1'000'000'000'000 : 1;
  for (lattice::View& view : model.views) {
    if (random.chance(0.3)) view.rows = u64{100} * random.below(10);
    view.rows *= scale;
    view.frequency = random.chance(0.2) ? 0 : view.frequency * (scale == 1 ? 0.25 : 1e5);
    view.kept = random.chance(0.3 / views);
  }
  model.base_rows = (random.chance(0.5) ? 1000 : 700) * scale;
  model.budget = model.total_rows() * (5 + random.below(50)) / 100;
  model.update_frequency = random.chance(0.5) ? 0 : random.below(4) * (scale == 1 ? 0.5 : 1e5);
  model.cover_dimensions = !sparse && random.chance(0.3);
  model.budget_in_bytes = random.chance(0.3);
  for (lattice::View& view : model.views) view.bytes = view.rows * (1 + random.below(7)) / 4;
  return model;
}

/// From empty to full.
inline Population random_plans(u32 size, u32 views, u64 seed) {
  Population plans(size, words_for_bits(views));
  for (u32 i = 0; i < size; ++i) {
    Random random(seed, RngStream::kBreed, 0, i);
    const double density = i % 16 < 2 ? (i + 1) % 2 * (i > 0 ? 1 : 0.1) : 0.2 * random.unit();
    random_bits(plans.genome(i), views, density, random);
  }
  return plans;
}

}  // namespace fabevo::test
