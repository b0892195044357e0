#include "host/problems/lattice/generate.hpp"

#include <fmt/core.h>

#include <cmath>
#include <set>

#include "fabevo/error.hpp"
#include "host/ga/bit_operators.hpp"
#include "kernels/common/random.hpp"

namespace fabevo::lattice {
namespace {

/// Per dimension: zero if the view leaves it out, else one more than its level, coarsest first.
using Depths = std::vector<std::uint8_t>;

double count_views(const Shape& shape) {
  double count = 1;
  for (u32 d = 0; d < shape.dimensions; ++d) count *= shape.levels + 1;
  return count;
}

void check(const Shape& shape) {
  if (u64{shape.dimensions} * shape.levels > kMaxColumns) {
    throw InputError(fmt::format("dimensions times levels may be at most {}", kMaxColumns));
  }
  if (shape.views == 0 && count_views(shape) > kMaxViews) {
    throw InputError(
        fmt::format("that lattice has more than {} views; list some with --views", kMaxViews));
  }
  if (shape.views > count_views(shape)) {
    throw InputError(fmt::format("that lattice has only {:.0f} views", count_views(shape)));
  }
}

template <class Visit>
void for_each_view(const Shape& shape, Random& random, Visit visit) {
  Depths depths(shape.dimensions);
  const double all = count_views(shape);
  if (shape.views == 0 || all <= kMaxViews) {
    const u32 wanted = shape.views == 0 ? static_cast<u32>(all) : shape.views;
    for (u32 left = static_cast<u32>(all), taken = 0; left > 0; --left) {
      if (random.below(left) < wanted - taken) {
        ++taken;
        visit(depths);
      }
      for (u32 d = 0; d < shape.dimensions && ++depths[d] > shape.levels; ++d) depths[d] = 0;
    }
    return;
  }
  // Queries over many columns use few of them at a time.
  for (std::set<Depths> seen; seen.size() < shape.views;) {
    std::ranges::fill(depths, 0);
    for (u32 used = 1 + random.below(shape.dimensions / 2); used > 0; --used) {
      depths[random.below(shape.dimensions)] =
          static_cast<std::uint8_t>(1 + random.below(shape.levels));
    }
    if (seen.insert(depths).second) visit(depths);
  }
}

}  // namespace

Generated generate(const Shape& shape) {
  check(shape);
  Random random(shape.seed, Purpose::kGenerate);
  std::vector<std::string> names;
  std::vector<double> values;
  std::vector<std::pair<u32, u32>> roll_ups;
  for (u32 column = 0; column < shape.dimensions * shape.levels; ++column) {
    const u32 level = column % shape.levels;
    const std::string dimension = fmt::format("d{}", column / shape.levels);
    names.push_back(shape.levels == 1 ? dimension : fmt::format("{}_{}", dimension, level));
    const double draw = random.unit();
    values.push_back(level == 0 ? std::floor(1 / (0.002 + (0.498 * draw * draw)))
                                : values.back() * (2 + random.below(9)));
    if (level > 0) roll_ups.emplace_back(column, column - 1);
  }

  Generated made{{Schema(names, roll_ups), {}}, {}};
  for (const auto& [level, coarser] : roll_ups)
    made.roll_ups.emplace_back(names[level], names[coarser]);
  const auto facts = static_cast<double>(shape.fact_rows);
  for_each_view(shape, random, [&](const Depths& depths) {
    View view{"", 0, 0, 0};
    double cells = 1;
    for (u32 d = 0; d < shape.dimensions; ++d) {
      if (depths[d] == 0) continue;
      const u32 column = (d * shape.levels) + depths[d] - 1;
      view.name += (view.name.empty() ? "" : "+") + names[column];
      view.columns |= made.model.schema.closure(column);
      cells *= values[column];
    }
    if (view.name.empty()) view.name = "()";
    const double filled = facts / (1 + (facts / cells));
    view.rows =
        static_cast<u64>(std::clamp(std::round(filled * random.between(0.9, 1.1)), 1.0, facts));
    view.frequency = std::floor(1 / (0.001 + (0.999 * random.unit())));
    made.model.base_rows = std::max(made.model.base_rows, view.rows);
    made.model.views.push_back(std::move(view));
  });
  made.model.sort_views();
  return made;
}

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
