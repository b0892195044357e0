// The benefit oracle on every back end, against the reference's scores and against brute force.
#include <numeric>
#include <set>

#include "host/problems/lattice/best_move.hpp"
#include "host/problems/lattice/bound.hpp"
#include "host/problems/lattice/greedy.hpp"
#include "tests/support/agreement.hpp"
#include "tests/support/lattices.hpp"

namespace fabevo::lattice {
namespace {

using testing::ElementsAre;

/// Returns what `work(oracle)` gives on the reference, once every other back end has given the
/// same.
template <class Work>
auto agreed(const Problem& problem, Work work) {
  ThreadPool alone(1);
  auto expected = work(*reference_oracle(problem, alone));
  test::for_each_backend([&](Backend backend, ThreadPool& pool) {
    EXPECT_EQ(work(*make_oracle(problem, {backend, 0, {}}, pool)), expected);
  });
  return expected;
}

/// Per view that is not in the plan: what the oracle says that adding it would do to the cost.
std::vector<double> price_each(BenefitOracle& oracle, const Problem& problem, const Genome& plan) {
  std::vector<double> deltas(problem.size());
  const auto [views, savings] =
      evaluate_savings(oracle, views_outside(problem.kernel_data(), plan), StopToken());
  for (std::size_t i = 0; i < views.size(); ++i) deltas[views[i]] = -savings[i];
  return deltas;
}

i128 true_cost(const Problem& problem, const Genome& plan) {
  return static_cast<i128>(cost_of(reference_evaluate(problem.kernel_data(), plan.data()).score));
}

Tuning short_bound(u32 rounds, u32 steps) {
  Tuning tuning;
  tuning.rounds_max = rounds;
  tuning.steps_per_round = steps;
  tuning.flips_max = 2;
  return tuning;
}

Genome kept_plan(const Problem& problem) {
  const Data data = problem.kernel_data();
  return {data.kept, data.kept + data.genome_words()};
}

TEST(LatticeOracle, GivesTheSavingsWorkedOutOnPaper) {
  // With a alone, () and a read its 10 rows, and b and a+b read the 150 of the facts.
  Views views = test::square_lattice();
  const auto deltas = [&] {
    const Problem problem(views);
    return agreed(problem, [&](BenefitOracle& oracle) {
      oracle.load({0b0010}, StopToken());
      return price_each(oracle, problem, {0b0010});
    });
  };
  EXPECT_THAT(deltas(), ElementsAre(-9, 0, -3 * 130, -7 * 50));
  // () would be refreshed from a, and the rest from the facts. a+b would also refresh a.
  views.update_weight = 2;
  EXPECT_THAT(deltas(), ElementsAre(-9 + 20, 0, -390 + 300, -350 + 300 - 100));
}

TEST(LatticeOracle, DropsTheViewsThatLoseLeastForTheirSpace) {
  // With all four, a row of a+b loses 200/100, of () 9/1, of b 240/20, and of a 180/10. Without
  // a+b, b loses 390/20 and a 280/10.
  const Problem problem(test::square_lattice());
  const auto left = [&](std::vector<u32> views, u128 excess) {
    return agreed(problem, [&](BenefitOracle& oracle) {
      oracle.load({0b1111}, StopToken());
      return oracle.drop_weakest(views, excess, StopToken());
    });
  };
  EXPECT_EQ(left({0, 1, 2, 3}, 100), Genome{0b0111});
  EXPECT_EQ(left({0, 1, 2, 3}, 101), Genome{0b0110});
  EXPECT_EQ(left({0, 1, 2, 3}, 102), Genome{0b0010});
  EXPECT_EQ(left({1, 2}, 5), Genome{0b1011});
  EXPECT_EQ(left({1, 2}, 31), std::nullopt);
}

TEST(LatticeOracle, EachBenefitIsTheChangeOfTheReferencesScore) {
  for (const u32 views : {1, 31, 33, 150}) {
    for (u64 seed = 1; seed <= 8; ++seed) {
      SCOPED_TRACE(testing::Message() << views << " views, seed " << seed);
      const Problem problem(test::odd_lattice(seed, views).to_integers());
      const Population plans = test::random_plans(3, views, seed);
      const Genome plan(plans.genome(2).begin(), plans.genome(2).end());
      const std::vector<double> deltas = agreed(problem, [&](BenefitOracle& oracle) {
        oracle.load(plan, StopToken());
        std::vector<double> found = price_each(oracle, problem, plan);
        found.push_back(oracle.cost());
        return found;
      });
      // Costs are exact up to 2^53, and these small rows keep them far below that.
      const auto cost = static_cast<double>(true_cost(problem, plan));
      const bool exact = problem.views().base_rows <= 1000;
      const double error =
          exact ? 0 : 1e-13 * static_cast<double>(true_cost(problem, Genome(plan.size())));
      EXPECT_NEAR(deltas.back(), cost, error);
      for (u32 view = 0; view < views; ++view) {
        Genome with = plan;
        set_bit(with.data(), view);
        EXPECT_NEAR(deltas[view],
                    static_cast<double>(true_cost(problem, with) - true_cost(problem, plan)), error)
            << view;
      }
    }
  }
}

TEST(LatticeOracle, AgreesWhenViewsAndClientsAreSharedOut) {
  for (const GeneratorParams& params : {GeneratorParams{.dimensions = 8, .levels = 2},
                                        GeneratorParams{.dimensions = 40, .views = 35'000}}) {
    const Problem problem(generate(params).model.to_integers());
    Random random(1, RngStream::kSetUp);
    Genome plan(words_for_bits(problem.size()));
    std::vector<u32> others;
    for (u32 i = 0; i < 100; ++i) set_bit(plan.data(), random.below(problem.size()));
    for (u32 view = 5; view < problem.size(); view += problem.size() / 200) {
      if (!test_bit(plan.data(), view)) others.push_back(view);
    }
    const std::vector<double> found = agreed(problem, [&](BenefitOracle& oracle) {
      oracle.load(plan, StopToken());
      std::vector<double> savings(others.size());
      oracle.savings_of(others, savings, StopToken());
      savings.push_back(oracle.cost());
      return savings;
    });
    EXPECT_EQ(found.back(), static_cast<double>(true_cost(problem, plan)));
  }
}

/// The views that greedy adds if it evaluates all of them before each step.
std::vector<u32> plain_greedy(const Problem& problem, OnOverBudget on_over_budget) {
  const Data data = problem.kernel_data();
  ThreadPool alone(1);
  const auto oracle = cpu_oracle(problem, alone);
  std::vector<u32> added;
  for (Genome plan = kept_plan(problem);; set_bit(plan.data(), added.back())) {
    oracle->load(plan, StopToken());
    const std::vector<double> deltas = price_each(*oracle, problem, plan);
    const u128 used = space_of_plan(data, plan);
    const auto fits = [&](u32 view) { return used + data.space[view] <= data.budget; };
    u32 best = kNone;
    double most = 0;
    for (u32 view = 0; view < data.views; ++view) {
      const double density =
          -deltas[view] / std::max(static_cast<double>(data.space[view]), 0x1p-200);
      if (density <= most || (on_over_budget == OnOverBudget::kSkip && !fits(view))) continue;
      most = density;
      best = view;
    }
    if (best == kNone || !fits(best)) return added;
    added.push_back(best);
  }
}

std::vector<GreedyStep> greedy_from_kept(const Problem& problem, BenefitOracle& oracle,
                                         Genome& plan, const GreedyRules& rules) {
  plan = kept_plan(problem);
  oracle.load(plan, StopToken());
  SavingBounds bounds =
      evaluate_savings(oracle, views_outside(problem.kernel_data(), plan), StopToken());
  return add_greedily(problem.kernel_data(), oracle, plan, bounds, rules, StopToken());
}

TEST(LatticeOracle, GreedyInRoundsTakesTheStepsOfPlainGreedy) {
  ThreadPool pool(2);
  std::size_t beside_others = 0;
  for (u64 seed = 1; seed <= 60; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem(test::odd_lattice(seed, 300).to_integers());
    if (space_of_plan(problem.kernel_data(), kept_plan(problem)) > problem.views().budget) continue;
    const OnOverBudget rule = seed % 3 == 0 ? OnOverBudget::kStop : OnOverBudget::kSkip;
    Genome plan;
    std::vector<u32> added;
    std::set<u32> rounds;
    for (const GreedyStep& step :
         greedy_from_kept(problem, *cpu_oracle(problem, pool), plan, {rule})) {
      added.push_back(step.view);
      rounds.insert(step.round);
    }
    EXPECT_EQ(added, plain_greedy(problem, rule));
    beside_others += added.size() - rounds.size();
  }
  EXPECT_GT(beside_others, 1000);
}

TEST(LatticeOracle, TheArcsOfAQueryAreTheSmallestViewsOfTheCoreThatAnswerIt) {
  for (u64 seed = 1; seed <= 6; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem(test::odd_lattice(seed, 150).to_integers());
    const Data data = problem.kernel_data();
    const auto [core, end, positions] = agreed(problem, [&](BenefitOracle& oracle) {
      const auto solver = oracle.relax(kept_plan(problem), StopToken());
      relax(*solver, data.views, ~u128{0}, short_bound(2, 2), StopToken());
      const CoreSources found = solver->core_sources();
      return std::tuple(found.views, found.end, found.positions);
    });
    EXPECT_FALSE(positions.empty());
    std::vector<u32> by_rank = core;
    std::ranges::sort(by_rank, {}, [&](u32 view) { return data.rank[view]; });
    for (u64 query = 0, arc = 0; query < data.views; ++query) {
      const u64* columns = data.subset_index.columns;
      for (const u32 view : by_rank) {
        if (arc == end[query] || view == query || !answers(columns[view], columns[query])) continue;
        EXPECT_EQ(core[positions[arc++]], view);
      }
      ASSERT_EQ(arc, end[query]);
    }
  }
}

TEST(LatticeOracle, GreedyTheBoundItsRoundingAndTheBestMoveSearchAgree) {
  const Tuning tuning = short_bound(2, 3);
  for (u64 seed = 1; seed <= 6; ++seed) {
    SCOPED_TRACE(seed);
    Model model = test::odd_lattice(seed, 70);
    model.cover_dimensions = false;
    const Problem problem(model.to_integers());
    agreed(problem, [&](BenefitOracle& oracle) {
      Genome greedy;
      greedy_from_kept(problem, oracle, greedy, {.is_exact = seed % 2 == 0});
      auto solver = oracle.relax(greedy, StopToken());
      const Relaxation found =
          relax(*solver, problem.size(), true_cost(problem, greedy), tuning, StopToken());
      const Genome rounded = solver->has_arcs() ? solver->round(4, StopToken()) : Genome();
      solver.reset();
      const Genome plan =
          best_move_search(problem, oracle, found, kept_plan(problem), tuning, StopToken())
              .value_or(Genome{~Word{0}, ~Word{0}, 0});
      EXPECT_TRUE(reference_evaluate(problem.kernel_data(), plan.data()).score.feasible());
      return std::tuple(greedy, rounded, plan, found.bound, found.budget_multiplier,
                        found.reduced_cost, found.multiplier, found.primal_average,
                        found.benefit_cost_ratio);
    });
  }
}

TEST(LatticeOracle, AStoppedCallSaysSoAndAStoppedBoundHolds) {
  const Problem problem(test::square_lattice());
  const std::atomic<bool> raised = true;
  const StopToken stopped({}, &raised);
  agreed(problem, [&](BenefitOracle& oracle) {
    std::vector<double> savings(1);
    EXPECT_FALSE(oracle.savings_of(std::vector<u32>{1}, savings, stopped));
    EXPECT_FALSE(oracle.load({0b0110}, stopped));
    const Relaxation found = relax(*oracle.relax({0b0110}, stopped), 4, 690, {}, stopped);
    EXPECT_EQ(found.bound, 0);
    EXPECT_THAT(found.reduced_cost, testing::Each(0));
    EXPECT_FALSE(best_move_search(problem, oracle, found, {0}, {}, stopped));
    return found.primal_average;
  });
}

}  // namespace
}  // namespace fabevo::lattice
