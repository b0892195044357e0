#include "host/problems/lattice/generate.hpp"

#include <fmt/core.h>

#include <bit>
#include <cmath>
#include <set>

#include "fabevo/error.hpp"
#include "host/ga/bit_operators.hpp"
#include "host/problems/lattice/bound.hpp"
#include "host/problems/lattice/greedy.hpp"
#include "kernels/common/random.hpp"
#include "kernels/problems/lattice/wide/method.hpp"

namespace fabevo::lattice {
namespace {

/// Per dimension: zero if the view leaves it out, else one more than its level, coarsest first.
using Depths = std::vector<std::uint8_t>;

double count_views(const GeneratorParams& params) {
  double count = 1;
  for (u32 d = 0; d < params.dimensions; ++d) count *= params.levels + 1;
  return count;
}

void check(const GeneratorParams& params) {
  if (u64{params.dimensions} * params.levels > kMaxColumns) {
    throw InputError(fmt::format("dimensions times levels may be at most {}", kMaxColumns));
  }
  if (params.views == 0 && count_views(params) > kMaxViews) {
    throw InputError(
        fmt::format("that lattice has more than {} views; list some with --views", kMaxViews));
  }
  if (params.views > count_views(params)) {
    throw InputError(fmt::format("that lattice has only {:.0f} views", count_views(params)));
  }
}

template <class Visit>
void for_each_view(const GeneratorParams& params, Random& random, Visit visit) {
  Depths depths(params.dimensions);
  const double all = count_views(params);
  if (params.views == 0 || all <= kMaxViews) {
    const u32 wanted = params.views == 0 ? static_cast<u32>(all) : params.views;
    for (u32 left = static_cast<u32>(all), taken = 0; left > 0; --left) {
      if (random.below(left) < wanted - taken) {
        ++taken;
        visit(depths);
      }
      for (u32 d = 0; d < params.dimensions && ++depths[d] > params.levels; ++d) depths[d] = 0;
    }
    return;
  }
  // Queries over many columns use few of them at a time.
  for (std::set<Depths> seen; seen.size() < params.views;) {
    std::ranges::fill(depths, 0);
    for (u32 used = 1 + random.below(params.dimensions / 2); used > 0; --used) {
      depths[random.below(params.dimensions)] =
          static_cast<std::uint8_t>(1 + random.below(params.levels));
    }
    if (seen.insert(depths).second) visit(depths);
  }
}

}  // namespace

Generated generate(const GeneratorParams& params) {
  check(params);
  Random random(params.seed, RngStream::kGenerate);
  std::vector<std::string> names;
  std::vector<double> values;
  std::vector<std::pair<u32, u32>> roll_ups;
  for (u32 column = 0; column < params.dimensions * params.levels; ++column) {
    const u32 level = column % params.levels;
    const std::string dimension = fmt::format("d{}", column / params.levels);
    names.push_back(params.levels == 1 ? dimension : fmt::format("{}_{}", dimension, level));
    const double draw = random.unit();
    values.push_back(level == 0 ? std::floor(1 / (0.002 + (0.498 * draw * draw)))
                                : values.back() * (2 + random.below(9)));
    if (level > 0) roll_ups.emplace_back(column, column - 1);
  }

  Generated made{{Schema(names, roll_ups), {}}, {}};
  for (const auto& [level, coarser] : roll_ups)
    made.roll_ups.emplace_back(names[level], names[coarser]);
  const auto facts = static_cast<double>(params.fact_rows);
  for_each_view(params, random, [&](const Depths& depths) {
    View view{"", 0, 0, 0};
    double cells = 1;
    for (u32 d = 0; d < params.dimensions; ++d) {
      if (depths[d] == 0) continue;
      const u32 column = (d * params.levels) + depths[d] - 1;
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

namespace {

/// A test's budget, and its random plans, hold one part in this many of the lattice.
constexpr u32 kOneIn = 20;

Model test_model(const GeneratorParams& params, double update_frequency) {
  Model model = generate(params).model;
  model.budget = model.total_rows() / kOneIn;
  model.update_frequency = update_frequency;
  return model;
}

}  // namespace

TestInstance test_instance(const GeneratorParams& params, double update_frequency) {
  const Model model = test_model(params, update_frequency);
  const auto problem = std::make_shared<Problem>(model.to_integers());
  SearchHints hints{{}, {}, 1};
  for (u32 view = 0; view < problem->size(); ++view)
    hints.candidates.push_back({view, Candidate::kAlways});
  problem->set_hints(std::move(hints));
  return {factory_for(problem), std::make_shared<BitOperators>(problem->size(), 1.0 / kOneIn),
          problem->size(),
          [scale = model.weight_scale()](const Score& score) {
            return static_cast<double>(cost_of(score)) / scale;
          },
          std::vector<Word>(problem->size(), 1)};
}

WideSample annealing_sample(const GeneratorParams& params, double update_frequency, double effort) {
  const Problem problem(test_model(params, update_frequency).to_integers());
  ThreadPool pool(1);
  const auto oracle = cpu_oracle(problem, pool);
  const Genome empty(words_for_bits(problem.size()));
  Genome plan = empty;
  SavingBounds bounds = evaluate_savings(*oracle, views_outside(problem.kernel_data(), plan), {});
  add_greedily(problem.kernel_data(), *oracle, plan, bounds, {}, StopToken());
  const auto solver = oracle->relax(plan, StopToken());
  Tuning tuning;
  tuning.rounds_max = 1;
  const Relaxation relaxation = relax(*solver, problem.size(), ~u128{0}, tuning, StopToken());
  const auto method = std::make_shared<SharedAnnealing>(problem, relaxation, solver->core_sources(),
                                                        empty, std::vector<Genome>());
  return {"shared annealing", wide_factory_for(method), {plan, 1, 0, effort}};
}

namespace {

GeneratorParams full_cube(u32 views) {
  return {.dimensions = static_cast<u32>(std::bit_width(views - 1))};
}

/// Greedy, a repair, and a few steps of the bound and of its rounding: every kernel of the oracle.
/// The bound of a deep lattice starts from no views.
KernelCheck oracle_check(const std::string& name, const Model& model, bool is_deep = false) {
  return {name + ": benefits", [model, is_deep](const BackendOptions& options, ThreadPool& pool) {
            const Problem problem(model.to_integers());
            const Data data = problem.kernel_data();
            const auto oracle = make_oracle(problem, options, pool);
            const Genome empty(data.genome_words());
            const std::vector<u32> views = views_outside(data, empty);
            Genome plan = empty;
            SavingBounds bounds = evaluate_savings(*oracle, views, StopToken());
            add_greedily(data, *oracle, plan, bounds, {.is_exact = false}, StopToken());
            std::vector<u64> bits(plan.begin(), plan.end());
            bits.push_back(std::bit_cast<u64>(oracle->cost()));
            plan = oracle->drop_weakest(views, 1, StopToken()).value_or(empty);
            bits.insert(bits.end(), plan.begin(), plan.end());

            Tuning tuning;
            tuning.rounds_max = 1;
            tuning.steps_per_round = 3;
            const auto solver = oracle->relax(is_deep ? empty : plan, StopToken());
            const Relaxation found = relax(*solver, data.views, ~u128{0}, tuning, StopToken());
            bits.push_back(std::bit_cast<u64>(found.bound));
            for (const auto* values : {&found.primal_average, &found.benefit_cost_ratio}) {
              for (const double value : *values) bits.push_back(std::bit_cast<u64>(value));
            }
            if (solver->has_arcs()) plan = solver->round(2, StopToken());
            bits.insert(bits.end(), plan.begin(), plan.end());
            return bits;
          }};
}

/// Finds the benefits of a random sample of the views against the empty plan.
void evaluate_candidates(u32 views, const BackendOptions& options, ThreadPool& pool) {
  constexpr u32 kSample = 1024;
  const Problem problem(test_model(full_cube(views), 0).to_integers());
  Random random(1, RngStream::kSetUp);
  std::vector<u32> sample(kSample);
  for (u32& view : sample) view = random.below(problem.size());
  std::vector<double> savings(kSample);
  make_oracle(problem, options, pool)->savings_of(sample, savings, StopToken());
}

std::vector<KernelCheck> kernel_checks() {
  constexpr u32 kTrials = 90;
  std::vector<KernelCheck> checks;
  add_checks("lattice, dense", test_instance({.dimensions = 5, .levels = 2}), kTrials, checks);
  add_checks("lattice, 64-bit rows",
             test_instance({.dimensions = 10, .fact_rows = u64{1} << 49}, 3), kTrials, checks);
  add_checks("lattice, sparse", test_instance({.dimensions = 30, .views = 597}, 3), kTrials,
             checks);
  checks.push_back(oracle_check("lattice, dense", test_model({.dimensions = 5, .levels = 2}, 0)));
  checks.push_back(
      oracle_check("lattice, sparse", test_model({.dimensions = 30, .views = 597}, 3)));
  // Long hierarchies and an ample budget give the core too many arcs to list.
  Model deep = test_model({.dimensions = 2, .levels = 15, .fact_rows = u64{1} << 49}, 0);
  deep.budget = deep.total_rows() / 2;
  checks.push_back(oracle_check("lattice, deep", deep, true));
  add_check("lattice, dense", annealing_sample({.dimensions = 5, .levels = 2}, 3, 0.06), checks);
  return checks;
}

}  // namespace

KernelSamples kernel_samples() {
  return {kernel_checks,
          [](u32 views) { return test_instance(full_cube(views)); },
          {{4096, 8, 2, 300}, {65'536, 2, 1, 100}},
          nullptr,
          [] { return std::vector{annealing_sample(full_cube(4096), 0, 0.05)}; },
          evaluate_candidates};
}

}  // namespace fabevo::lattice
