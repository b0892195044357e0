#include "tests/support/agreement.hpp"
#include "tests/support/lattices.hpp"

namespace fabevo::lattice {
namespace {

using test::backend_factory;
using test::expect_agreement;
using test::random_plans;
using test::square_lattice;

Problem with_hints(const Model& model) {
  Problem problem(model.to_integers());
  SearchHints hints{{}, {problem.size() - 1}, 5 * model.weight_scale()};
  for (u32 view = 0; view < problem.size(); ++view) {
    hints.candidates.push_back({view, view % 3 == 0 ? kNone / 2 : kNone});
  }
  problem.set_hints(hints);
  return problem;
}

Problem generated(const GeneratorParams& params) {
  Model model = generate(params).model;
  model.budget = model.total_rows() / 20;
  return with_hints(model);
}

Score agreed_score(const Views& views, Word plan) {
  const Problem problem(views);
  Population one(1, 1);
  one.genome(0)[0] = plan;
  const Score score = expect_agreement(backend_factory(problem), one).score(0);
  EXPECT_EQ(reference_evaluate(problem.kernel_data(), &plan).score, score);
  return score;
}

TEST(LatticeKernels, EachQueryReadsItsSmallestSource) {
  EXPECT_EQ(agreed_score(square_lattice(), 0b0000), (Score{0, 0, 1500}));
  EXPECT_EQ(agreed_score(square_lattice(), 0b0010), (Score{0, 0, 10 + 20 + 450 + 600}));
  EXPECT_EQ(agreed_score(square_lattice(), 0b0110), (Score{0, 0, 10 + 20 + 60 + 600}));
}

TEST(LatticeKernels, AViewIsRefreshedFromItsSmallestOtherSource) {
  Views views = square_lattice();
  views.update_weight = 7;
  views.budget = 111;
  EXPECT_EQ(cost_of(agreed_score(views, 0b1011)), (1 + 20 + 300 + 400) + (7 * (10 + 100 + 150)));
}

TEST(LatticeKernels, RowCountsAreUsedAsGiven) {
  Views views = square_lattice();
  views.rows = {1, 120, 200, 100};
  views.budget = 1000;
  EXPECT_EQ(cost_of(agreed_score(views, 0b1010)), 1000);
  EXPECT_EQ(cost_of(agreed_score(views, 0b0100)), 1500);
}

TEST(LatticeKernels, ViolationsAreMeasured) {
  Views views = square_lattice();
  EXPECT_EQ(space_over_budget(agreed_score(views, 0b1010)), 80);
  views.cover_dimensions = true;
  EXPECT_TRUE(is_incomplete(agreed_score(views, 0b0011)));
  EXPECT_TRUE(agreed_score(views, 0b0110).feasible());
  views.kept = {0};
  EXPECT_TRUE(is_incomplete(agreed_score(views, 0b0110)));
}

TEST(LatticeKernels, CostsPassSixtyFourBits) {
  constexpr u64 kRows = 1'000'000'000'000'000;
  Views views = square_lattice();
  views.weight = {1'000'000, 1'000'000, 1'000'000, 1'000'000};
  views.base_rows = kRows;
  EXPECT_TRUE(cost_of(agreed_score(views, 0b0001)) == (u128{kRows} * 3'000'000) + 1'000'000);
}

TEST(LatticeKernels, AgreeAtAwkwardPopulations) {
  const Problem problem = generated({.dimensions = 3, .levels = 3});
  for (const u32 size : test::kAwkwardSizes) {
    const Population plans = random_plans(size, problem.size(), size);
    expect_agreement(backend_factory(problem), plans);
    expect_agreement(backend_factory(problem), plans, 8);
  }
}

TEST(LatticeKernels, AgreeAtAwkwardNumbersOfViews) {
  for (const u32 views : test::kAwkwardSizes) {
    for (u64 seed = 1; seed <= 8; ++seed) {
      SCOPED_TRACE(testing::Message() << views << " views, seed " << seed);
      const Problem problem = with_hints(test::odd_lattice(seed, views));
      expect_agreement(backend_factory(problem), random_plans(18, views, seed));
      expect_agreement(backend_factory(problem), random_plans(3, views, seed), 120);
    }
  }
}

TEST(LatticeKernels, AgreeWhenATileHasMoreViewsThanCells) {
  Model model = generate({.dimensions = 6}).model;
  for (u32 view = 0; view < 45; ++view) {
    model.views.push_back(model.views[view % 40]);
    model.views.back().rows += view;
  }
  model.sort_views();
  const Problem problem = with_hints(model);
  expect_agreement(backend_factory(problem), random_plans(18, problem.size(), 1));
}

TEST(LatticeKernels, AgreeOnLatticesTooLargeForSharedMemory) {
  for (const GeneratorParams& params :
       {GeneratorParams{.dimensions = 14}, GeneratorParams{.dimensions = 40, .views = 13'000}}) {
    const Problem problem = generated(params);
    Population plans(2, words_for_bits(problem.size()));
    Random random(1, RngStream::kSetUp);
    for (u32 i = 0; i < plans.size(); ++i)
      random_bits(plans.genome(i), problem.size(), 0.003, random);
    expect_agreement(backend_factory(problem), plans);
    expect_agreement(backend_factory(problem), plans, 24);
  }
}

TEST(LatticeKernels, RepairDropsWhatSavesLeastPerRow) {
  // From all four, per row: a+b saves 200/100, b saves 240/20, a saves 180/10 and () saves 9/1.
  // Once a+b has gone, 31 rows are left, and () is the next.
  const Problem problem(square_lattice());
  Population all(1, 1);
  all.genome(0)[0] = 0b1111;
  EXPECT_EQ(expect_agreement(backend_factory(problem), all, 0).genome(0)[0], 0b0110);
}

TEST(LatticeKernels, NoSingleAddOrDropImprovesASearchedPlan) {
  ThreadPool pool(1);
  for (u64 seed = 1; seed <= 30; ++seed) {
    Model model = test::odd_lattice(seed, 24);
    for (View& view : model.views) view.kept = false;
    if (model.base_rows > 1000) continue;  // There the search rounds its costs.
    model.cover_dimensions = false;
    Problem problem(model.to_integers());
    SearchHints hints{{}, {}, 1};
    for (u32 view = 0; view < 24; ++view) hints.candidates.push_back({view, kNone});
    problem.set_hints(hints);
    Population plans = random_plans(1, 24, seed);
    cpu_evaluator(problem, pool)->improve(plans, {seed, 0, 100'000}, StopToken());
    EXPECT_TRUE(plans.score(0).feasible());
    for (u32 view = 0; view < 24; ++view) {
      const Word neighbour = plans.genome(0)[0] ^ (1U << view);
      EXPECT_FALSE(reference_evaluate(problem.kernel_data(), &neighbour).score < plans.score(0))
          << seed;
    }
  }
}

TEST(LatticeKernels, AStoppedBatchIsLeftUnscored) {
  const Problem problem = generated({.dimensions = 6});
  const std::atomic<bool> raised = true;
  test::for_each_backend([&](Backend backend, ThreadPool& pool) {
    Population plans = random_plans(5, problem.size(), 1);
    backend_factory(problem)(backend, pool)->improve(plans, {1, 0, 1000}, StopToken({}, &raised));
    for (u32 i = 0; i < plans.size(); ++i) EXPECT_EQ(plans.score(i), Score::unscored());
  });
}

}  // namespace
}  // namespace fabevo::lattice
