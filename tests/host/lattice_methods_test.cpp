#include <gmock/gmock.h>

#include "host/milp/safe_branch_and_bound.hpp"
#include "host/milp/solver.hpp"
#include "host/problems/lattice/best_move.hpp"
#include "host/problems/lattice/exact.hpp"
#include "host/problems/lattice/formulation.hpp"
#include "host/problems/lattice/greedy.hpp"
#include "host/problems/lattice/solve.hpp"
#include "host/support/error.hpp"
#include "tests/support/lattices.hpp"

namespace fabevo::lattice {
namespace {

constexpr u32 kViews = 10;

/// A short run on one thread.
Solution solve_quickly(const Model& model, Method method) {
  Settings settings;
  settings.generations = 20;
  settings.population = 12;
  settings.backend.backend = Backend::kCpu;
  ThreadPool pool(1);
  SolveContext context(settings, pool, StopToken());
  return solve(model, method, {}, context);
}

bool chosen(Word plan, std::size_t view) { return ((plan >> view) & 1U) != 0; }

/// The model's definition, written out with nothing from the kernels.
long double plain_cost(const Model& model, Word plan) {
  long double cost = 0;
  for (std::size_t q = 0; q < model.views.size(); ++q) {
    const View& query = model.views[q];
    u64 other = model.base_rows;
    for (std::size_t v = 0; v < model.views.size(); ++v) {
      const bool answered = (model.views[v].columns & query.columns) == query.columns;
      if (v != q && chosen(plan, v) && answered) other = std::min(other, model.views[v].rows);
    }
    const long double read = chosen(plan, q) ? std::min(other, query.rows) : other;
    cost += query.frequency * read;
    if (chosen(plan, q)) cost += model.update_frequency * static_cast<long double>(other);
  }
  return cost;
}

bool is_feasible(const Model& model, Word plan) {
  u128 space = 0;
  u64 columns = 0;
  for (std::size_t v = 0; v < model.views.size(); ++v) {
    if (!chosen(plan, v) && model.views[v].kept) return false;
    if (chosen(plan, v))
      space += model.budget_in_bytes ? model.views[v].bytes : model.views[v].rows;
    columns |= chosen(plan, v) ? model.views[v].columns : 0;
  }
  const auto covered = [&](u64 dimension) { return (columns & dimension) != 0; };
  return space <= model.budget && (!model.cover_dimensions ||
                                   std::ranges::all_of(model.schema.dimension_columns(), covered));
}

/// Infinite if no plan is feasible.
double brute_force(const Model& model) {
  long double best = HUGE_VALL;
  for (Word plan = 0; plan < (1U << model.views.size()); ++plan) {
    if (is_feasible(model, plan)) best = std::min(best, plain_cost(model, plan));
  }
  return static_cast<double>(best);
}

void check_method(const Model& model, Method method, double optimum) {
  SCOPED_TRACE(kMethodNames.at(static_cast<std::size_t>(method)));
  if (std::isinf(optimum)) {
    EXPECT_THROW(solve_quickly(model, method), InfeasibleError);
    return;
  }
  const Solution solution = solve_quickly(model, method);
  const auto cost = static_cast<double>(plain_cost(model, solution.plan[0]));
  EXPECT_TRUE(is_feasible(model, solution.plan[0]));
  EXPECT_DOUBLE_EQ(static_cast<double>(cost_of(model, solution.plan, solution.reference).total()),
                   cost);
  EXPECT_LE(solution.bound.value_or(0), optimum * (1 + 1e-15));
  if (method == Method::kAuto || method == Method::kExact) {
    EXPECT_TRUE(solution.optimal);
  }
  if (solution.optimal || method == Method::kGa) {
    EXPECT_DOUBLE_EQ(cost, optimum);
  }
}

TEST(LatticeMethods, MatchBruteForce) {
  for (u64 seed = 1; seed <= 80; ++seed) {
    SCOPED_TRACE(seed);
    const Model model = test::odd_lattice(seed, 1 + (seed % 4 == 0 ? seed % kViews : kViews));
    const double optimum = brute_force(model);
    for (std::size_t method = 0; method < kMethodNames.size(); ++method)
      check_method(model, static_cast<Method>(method), optimum);
  }
}

TEST(LatticeMethods, TheUnprunedProgramHasTheSameOptimum) {
  for (u64 seed = 1; seed <= 40; ++seed) {
    const Model model = test::odd_lattice(seed, kViews);
    const double optimum = brute_force(model);
    if (std::isinf(optimum)) continue;
    const auto program = formulate(Problem(model.to_integers()), {}, 1000, StopToken());
    if (!program) FAIL() << "too large";
    // The program's cost of a plan is that of its linear program with the views fixed.
    long double least = HUGE_VALL;
    const auto offer = [&](std::span<const double> values) {
      milp::LinearModel fixed = *program;
      for (int view = 0; view < std::ssize(model.views); ++view)
        fixed.column(view).lower = fixed.column(view).upper = values[view];
      milp::Basis basis;
      const milp::LinearSolution solution = milp::solve_linear(fixed, basis, StopToken());
      if (solution.outcome == milp::LinearSolution::kOptimal)
        least = std::min<long double>(least, solution.cost);
    };
    milp::safe_branch_and_bound(*program, {offer, [&] { return least * (1 - 1e-12); }}, {}, {});
    EXPECT_NEAR(static_cast<double>(least) / model.weight_scale(), optimum, 1e-9 * optimum) << seed;
  }
}

/// The feasible plan with the greatest cost.
Word worst_plan(const Model& model) {
  std::pair<long double, Word> worst(-1, 0);
  for (Word plan = 0; plan < (1U << model.views.size()); ++plan) {
    if (is_feasible(model, plan)) worst = std::max(worst, {plain_cost(model, plan), plan});
  }
  return worst.second;
}

TEST(LatticeMethods, TheBoundAndTheProofHoldFromTheWorstPlan) {
  ThreadPool pool(1);
  u32 poor_starts = 0;
  for (u64 seed = 1; seed <= 60; ++seed) {
    SCOPED_TRACE(seed);
    const Model model = test::odd_lattice(seed, kViews);
    const double optimum = brute_force(model);
    if (std::isinf(optimum)) continue;
    const Problem problem(model.to_integers());
    Individual best{{worst_plan(model)}};
    best.score = score_one(*reference_evaluator(problem), best.genome);
    poor_starts += plain_cost(model, best.genome[0]) > optimum * (1 + 1e-9) ? 1 : 0;

    const Relaxation relaxation = relax(*cpu_oracle(problem, pool)->relax(best.genome, {}), kViews,
                                        cost_of(best.score), {}, StopToken());
    EXPECT_LE(relaxation.bound / model.weight_scale(), optimum * (1 + 1e-15));
    const auto bound = solve_exactly(problem, relaxation, {1000, std::nullopt}, StopToken(), best);
    EXPECT_DOUBLE_EQ(static_cast<double>(plain_cost(model, best.genome[0])), optimum);
    EXPECT_TRUE(bound == cost_of(best.score));
  }
  EXPECT_GE(poor_starts, 25);
}

/// Whether a plan has a view, neither kept nor with the columns of another, under a smaller chosen
/// one.
bool has_redundant_view(const Model& model, Word plan) {
  for (std::size_t v = 0; v < model.views.size(); ++v) {
    const View& view = model.views[v];
    if (!chosen(plan, v) || view.kept ||
        std::ranges::count(model.views, view.columns, &View::columns) > 1)
      continue;
    for (std::size_t other = 0; other < model.views.size(); ++other) {
      const View& above = model.views[other];
      if (chosen(plan, other) && answers(above.columns, view.columns) && above.rows < view.rows)
        return true;
    }
  }
  return false;
}

TEST(LatticeMethods, EveryPlanCostsWhatTheMultipliersPromise) {
  ThreadPool pool(1);
  for (u64 seed = 1; seed <= 60; ++seed) {
    SCOPED_TRACE(seed);
    Model model = test::odd_lattice(seed, kViews);
    if (std::isinf(brute_force(model))) continue;
    // A budget that a good plan just fills leaves the least slack.
    model.budget = solve_quickly(model, Method::kGreedy).reference.space;
    const Problem problem(model.to_integers());
    Tuning tuning;
    tuning.min_round_gain = 0;
    // The promises are tightest at convergence, and must hold long before it too.
    if (seed % 4 == 0) tuning.rounds_max = seed % 3;
    const Relaxation found = relax(*cpu_oracle(problem, pool)->relax({worst_plan(model)}, {}),
                                   kViews, ~u128{0}, tuning, StopToken());
    const Data data = problem.kernel_data();
    for (Word plan = 0; plan < (1U << data.views); ++plan) {
      if (!is_feasible(model, plan)) continue;
      if (model.update_frequency != 0 && has_redundant_view(model, plan)) continue;
      const ReferenceResult scored = reference_evaluate(data, &plan);
      const double slack = (static_cast<double>(cost_of(scored.score)) * (1 + 1e-15)) - found.bound;
      for (u32 view = 0; view < data.views; ++view) {
        const u32 source = scored.query_source[view];
        const auto read =
            static_cast<double>(source == kNone ? model.base_rows : data.rows[source]);
        ASSERT_GE(slack, std::max(0.0, chosen(plan, view) ? found.reduced_cost[view]
                                                          : -found.reduced_cost[view]));
        ASSERT_GE(slack, static_cast<double>(data.weight[view]) * (read - found.multiplier[view]));
      }
    }
  }
}

TEST(LatticeMethods, TheBoundComesCloseToTheLinearProgram) {
  ThreadPool pool(1);
  for (u64 seed = 1; seed <= 6; ++seed) {
    Model model = generate({.dimensions = 7, .fact_rows = 1'000'000, .seed = seed}).model;
    model.budget = u128{model.base_rows} * (1 + seed);
    model.update_frequency = static_cast<double>(seed % 2);
    const Problem problem(model.to_integers());
    const auto program = formulate(problem, {}, 100'000, StopToken());
    if (!program) FAIL() << "too large";
    milp::Basis basis;
    double exact = program->offset();
    for (std::size_t i = 0;
         const double value : milp::solve_linear(*program, basis, StopToken()).values)
      exact += value * program->columns()[i++].cost;
    const Solution greedy = solve_quickly(model, Method::kGreedy);
    const double bound = relax(*cpu_oracle(problem, pool)->relax(greedy.plan, {}), problem.size(),
                               cost_of(greedy.reference.score), {}, StopToken())
                             .bound;
    if (model.update_frequency == 0) {
      EXPECT_LE(bound, exact * (1 + 1e-9)) << seed;
    }
    EXPECT_GE(bound, exact * (1 - 1e-3)) << seed;
  }
}

TEST(LatticeMethods, TheBoundHoldsWhereRefreshingMattersAndViewsAreKeptOrTwins) {
  ThreadPool pool(1);
  u32 tight = 0;
  for (u64 seed = 1; seed <= 400; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed, RngStream::kSetUp);
    Model model{Schema({"a", "b", "c"}, {}), {}, 100};
    for (u32 view = 0; view < 7; ++view) {
      model.views.push_back({"", random.below(8), 20 + random.below(60),
                             static_cast<double>(random.below(9)), random.chance(0.15)});
    }
    model.sort_views();
    model.budget = model.total_rows() * (30 + random.below(70)) / 100;
    model.update_frequency = 1 + random.below(4);
    const double optimum = brute_force(model);
    if (std::isinf(optimum)) continue;
    const Problem problem(model.to_integers());
    const auto oracle = cpu_oracle(problem, pool);
    const double bound = relax(*oracle->relax({*problem.kernel_data().kept}, {}), 7,
                               static_cast<u128>(2 * optimum), {}, StopToken())
                             .bound;
    EXPECT_LE(bound, optimum);
    tight += bound > 0.999 * optimum ? 1 : 0;
  }
  EXPECT_GT(tight, 50) << "a bound that is far off would hold by chance";
}

TEST(LatticeMethods, TheBestMoveSearchMendsTheRoundingAndTriesTheOtherChoice) {
  // Rounded, the plan is a and b, with 30 rows of 21. Per row, b loses 390/20 and a 290/10, so b
  // goes, and () then fits: 1 + 20 + 450 + 600. With b kept, a goes: 1 + 300 + 60 + 600.
  Views views = test::square_lattice();
  views.budget = 21;
  ThreadPool pool(1);
  const Problem problem(views);
  Relaxation relaxation;
  relaxation.primal_average = {0, 0.9, 0.6, 0};
  relaxation.benefit_cost_ratio = {1, 1, 1, 1};
  Tuning tuning;
  const auto search = [&] {
    return best_move_search(problem, *cpu_oracle(problem, pool), relaxation, {0}, tuning,
                            StopToken());
  };
  EXPECT_EQ(search(), Genome{0b0101});
  tuning.flips_max = 0;
  EXPECT_EQ(search(), Genome{0b0011});
}

/// Greedy with nothing lazy about it.
Word plain_greedy(const Model& model) {
  for (Word plan = 0;;) {
    Word next = plan;
    long double most = 0;
    for (std::size_t v = model.views.size(); v-- > 0;) {
      const Word with = plan | (1U << v);
      const long double per_unit =
          (plain_cost(model, plan) - plain_cost(model, with)) /
          (model.budget_in_bytes ? model.views[v].bytes : model.views[v].rows);
      if (is_feasible(model, with) && per_unit > 0 && per_unit >= most) {
        most = per_unit;
        next = with;
      }
    }
    if (next == plan) return plan;
    plan = next;
  }
}

TEST(LatticeMethods, LazyGreedyIsPlainGreedy) {
  for (u64 seed = 1; seed <= 20; ++seed) {
    Model model = generate({3, 2, 5000, 0, seed}).model;
    model.budget = model.total_rows() / 4;
    model.update_frequency = static_cast<double>(seed % 4);
    EXPECT_EQ(solve_quickly(model, Method::kGreedy).plan[0], plain_greedy(model)) << seed;
  }
}

TEST(LatticeMethods, AGreedyThatRanOutOfTimeSpendsTheRestByItsBounds) {
  // By their bounds for a row, b comes first and then a+b, which does not fit. () is of no use.
  const Problem problem(test::square_lattice());
  const SavingBounds bounds{{0, 1, 2, 3}, {0, 10, 200, 500}};
  EXPECT_EQ(fill_by_bounds(problem.kernel_data(), {0}, bounds), Genome{0b0110});
  EXPECT_EQ(fill_by_bounds(problem.kernel_data(), {0b0001}, bounds), Genome{0b0101});
}

TEST(LatticeMethods, WithNoTimeTheBoundIsTheCostOfHavingEveryView) {
  const Model model{
      Schema({"a", "b"}, {}), {{"a", 1, 8, 2}, {"b", 2, 10, 3}, {"a+b", 3, 13, 1}}, 20, 10};
  ThreadPool pool(1);
  SolveContext context({}, pool, StopToken(0.0));
  const Solution solution = solve(model, Method::kGa, {}, context);
  EXPECT_EQ(solution.bound, 16 + 30 + 13);
  EXPECT_FALSE(solution.greedy.cost);
}

TEST(LatticeMethods, ACoverThatGreedyMissesIsFound) {
  // Per dimension, a+b is the cheapest start, but then c costs 10 more; a+b+c alone has 13 rows.
  Model model{Schema({"a", "b", "c"}, {}),
              {{"a+b", 3, 8, 1}, {"c", 4, 10, 1}, {"a+b+c", 7, 13, 1}},
              20,
              13};
  model.cover_dimensions = true;
  EXPECT_EQ(solve_quickly(model, Method::kGreedy).plan[0], 0b100);
  model.budget = 12;
  EXPECT_THAT(
      [&] { solve_quickly(model, Method::kAuto); },
      testing::ThrowsMessage<InfeasibleError>(testing::HasSubstr("13 rows, which is 1 over")));
}

TEST(LatticeSchema, ALevelReachesAllThatItRollsUpTo) {
  const Schema schema({"day", "shop", "week", "month", "year"}, {{0, 2}, {0, 3}, {3, 4}});
  EXPECT_TRUE(answers(schema.closure(0), schema.closure(2) | schema.closure(4)));
  EXPECT_FALSE(answers(schema.closure(2), schema.closure(4)));
  EXPECT_FALSE(answers(schema.closure(0), schema.closure(1)));
  EXPECT_THAT(schema.dimension_names(), testing::ElementsAre("day", "shop"));
}

}  // namespace
}  // namespace fabevo::lattice
