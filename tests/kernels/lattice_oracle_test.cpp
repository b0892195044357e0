// The benefit oracle on every back end, against the reference's scores and against brute force.
#include <numeric>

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

/// Per view: what the oracle says that the plan costs with the view, less what it costs without.
std::vector<double> price_each(BenefitOracle& oracle, const Genome& plan, u32 views) {
  std::vector<double> deltas(views);
  for (const bool chosen : {true, false}) {
    std::vector<u32> list;
    for (u32 view = 0; view < views; ++view) {
      if (test_bit(plan.data(), view) == chosen) list.push_back(view);
    }
    std::vector<double> values(list.size());
    EXPECT_TRUE(chosen ? oracle.losses_of(list, values, StopToken())
                       : oracle.savings_of(list, values, StopToken()));
    for (std::size_t i = 0; i < list.size(); ++i) deltas[list[i]] = -values[i];
  }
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
    return agreed(Problem(views), [](BenefitOracle& oracle) {
      oracle.add(1);
      return price_each(oracle, {0b0010}, 4);
    });
  };
  EXPECT_THAT(deltas(), ElementsAre(-9, -3 * 140, -3 * 130, -7 * 50));
  // () would be refreshed from a, and the rest from the facts. a+b would also refresh a.
  views.update_weight = 2;
  EXPECT_THAT(deltas(), ElementsAre(-9 + 20, -420 + 300, -390 + 300, -350 + 300 - 100));
}

TEST(LatticeOracle, EachBenefitIsTheChangeOfTheReferencesScore) {
  for (const u32 views : {1, 31, 33, 150}) {
    for (u64 seed = 1; seed <= 8; ++seed) {
      SCOPED_TRACE(testing::Message() << views << " views, seed " << seed);
      const Problem problem(test::odd_lattice(seed, views).to_integers());
      const Population plans = test::random_plans(3, views, seed);
      const Genome loaded(plans.genome(2).begin(), plans.genome(2).end());
      Genome plan = loaded;
      const u32 added = static_cast<u32>(seed * 7) % views;
      set_bit(plan.data(), added);
      const std::vector<double> deltas = agreed(problem, [&](BenefitOracle& oracle) {
        oracle.load(loaded, StopToken());
        if (plan != loaded) oracle.add(added);
        std::vector<double> found = price_each(oracle, plan, views);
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
        Genome without = with;
        flip_bit(without.data(), view);
        EXPECT_NEAR(deltas[view],
                    static_cast<double>(true_cost(problem, with) - true_cost(problem, without)),
                    error)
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

TEST(LatticeOracle, GreedyTheBoundAndTheBestMoveSearchAgree) {
  const Tuning tuning = short_bound(2, 3);
  for (u64 seed = 1; seed <= 6; ++seed) {
    SCOPED_TRACE(seed);
    Model model = test::odd_lattice(seed, 70);
    model.cover_dimensions = false;
    const Problem problem(model.to_integers());
    agreed(problem, [&](BenefitOracle& oracle) {
      LazyGreedy greedy(problem, oracle, StopToken());
      for (const u32 view : problem.views().kept) greedy.add(view);
      greedy.run(OnOverBudget::kSkip, StopToken());
      const Relaxation found =
          relax(oracle, greedy.plan(), true_cost(problem, greedy.plan()), tuning, StopToken());
      const Genome plan =
          best_move_search(problem, oracle, found, kept_plan(problem), tuning, StopToken())
              .value_or(Genome{~Word{0}, ~Word{0}, 0});
      EXPECT_TRUE(reference_evaluate(problem.kernel_data(), plan.data()).score.feasible());
      return std::tuple(greedy.plan(), plan, found.bound, found.budget_multiplier,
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
    const Relaxation found = relax(oracle, {0b0110}, 690, {}, stopped);
    EXPECT_EQ(found.bound, 0);
    EXPECT_THAT(found.reduced_cost, testing::Each(0));
    EXPECT_FALSE(best_move_search(problem, oracle, found, {0}, {}, stopped));
    return found.primal_average;
  });
}

}  // namespace
}  // namespace fabevo::lattice
