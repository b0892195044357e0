// The pricing calls on every back end, against the reference's scores and against brute force.
#include <numeric>

#include "host/problems/lattice/best_move.hpp"
#include "host/problems/lattice/bound.hpp"
#include "host/problems/lattice/greedy.hpp"
#include "tests/support/agreement.hpp"
#include "tests/support/lattices.hpp"

namespace fabevo::lattice {
namespace {

using testing::ElementsAre;

/// Returns what `work(pricer)` gives on the reference, once every other back end has given the
/// same.
template <class Work>
auto agreed(const Problem& problem, Work work) {
  ThreadPool alone(1);
  auto expected = work(*reference_pricer(problem, alone));
  test::for_each_backend([&](Backend backend, ThreadPool& pool) {
    EXPECT_EQ(work(*make_pricer(problem, {backend, 0, {}}, pool)), expected);
  });
  return expected;
}

/// Per view: what the pricer says that the plan costs with the view, less what it costs without.
std::vector<double> price_each(Pricer& pricer, const Genome& plan, u32 views) {
  std::vector<double> prices(views);
  for (const bool chosen : {true, false}) {
    std::vector<u32> list;
    for (u32 view = 0; view < views; ++view) {
      if (test_bit(plan.data(), view) == chosen) list.push_back(view);
    }
    std::vector<double> values(list.size());
    EXPECT_TRUE(chosen ? pricer.price_drops(list, values, StopToken())
                       : pricer.price_adds(list, values, StopToken()));
    for (std::size_t i = 0; i < list.size(); ++i) prices[list[i]] = -values[i];
  }
  return prices;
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

TEST(LatticePricing, GivesTheSavingsWorkedOutOnPaper) {
  // With a alone, () and a read its 10 rows, and b and a+b read the 150 of the facts.
  Views views = test::square_lattice();
  const auto prices = [&] {
    return agreed(Problem(views), [](Pricer& pricer) {
      pricer.add(1);
      return price_each(pricer, {0b0010}, 4);
    });
  };
  EXPECT_THAT(prices(), ElementsAre(-9, -3 * 140, -3 * 130, -7 * 50));
  // () would be refreshed from a, and the rest from the facts. a+b would also refresh a.
  views.update_weight = 2;
  EXPECT_THAT(prices(), ElementsAre(-9 + 20, -420 + 300, -390 + 300, -350 + 300 - 100));
}

TEST(LatticePricing, EachPriceIsTheChangeOfTheReferencesScore) {
  for (const u32 views : {1, 31, 33, 150}) {
    for (u64 seed = 1; seed <= 8; ++seed) {
      SCOPED_TRACE(testing::Message() << views << " views, seed " << seed);
      const Problem problem(test::odd_lattice(seed, views).to_integers());
      const Population plans = test::random_plans(3, views, seed);
      const Genome loaded(plans.genome(2).begin(), plans.genome(2).end());
      Genome plan = loaded;
      const u32 added = static_cast<u32>(seed * 7) % views;
      set_bit(plan.data(), added);
      const std::vector<double> prices = agreed(problem, [&](Pricer& pricer) {
        pricer.load(loaded, StopToken());
        if (plan != loaded) pricer.add(added);
        std::vector<double> found = price_each(pricer, plan, views);
        found.push_back(pricer.cost());
        return found;
      });
      // Costs are exact up to 2^53, and these small rows keep them far below that.
      const auto cost = static_cast<double>(true_cost(problem, plan));
      const bool exact = problem.views().base_rows <= 1000;
      const double error =
          exact ? 0 : 1e-13 * static_cast<double>(true_cost(problem, Genome(plan.size())));
      EXPECT_NEAR(prices.back(), cost, error);
      for (u32 view = 0; view < views; ++view) {
        Genome with = plan;
        set_bit(with.data(), view);
        Genome without = with;
        flip_bit(without.data(), view);
        EXPECT_NEAR(prices[view],
                    static_cast<double>(true_cost(problem, with) - true_cost(problem, without)),
                    error)
            << view;
      }
    }
  }
}

TEST(LatticePricing, AgreesWhenViewsAndClientsAreSharedOut) {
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
    const std::vector<double> found = agreed(problem, [&](Pricer& pricer) {
      pricer.load(plan, StopToken());
      std::vector<double> savings(others.size());
      pricer.price_adds(others, savings, StopToken());
      savings.push_back(pricer.cost());
      return savings;
    });
    EXPECT_EQ(found.back(), static_cast<double>(true_cost(problem, plan)));
  }
}

TEST(LatticePricing, GreedyTheBoundAndTheBestMoveSearchAgree) {
  const Tuning tuning = short_bound(2, 3);
  for (u64 seed = 1; seed <= 6; ++seed) {
    SCOPED_TRACE(seed);
    Model model = test::odd_lattice(seed, 70);
    model.cover_dimensions = false;
    const Problem problem(model.to_integers());
    agreed(problem, [&](Pricer& pricer) {
      LazyGreedy greedy(problem, pricer, StopToken());
      for (const u32 view : problem.views().kept) greedy.add(view);
      greedy.run(OnOverBudget::kSkip, StopToken());
      const Relaxation found =
          relax(pricer, greedy.plan(), true_cost(problem, greedy.plan()), tuning, StopToken());
      const Genome plan =
          best_move_search(problem, pricer, found, kept_plan(problem), tuning, StopToken())
              .value_or(Genome{~Word{0}, ~Word{0}, 0});
      EXPECT_TRUE(reference_evaluate(problem.kernel_data(), plan.data()).score.feasible());
      return std::tuple(greedy.plan(), plan, found.bound, found.budget_multiplier,
                        found.reduced_cost, found.multiplier, found.primal_average,
                        found.benefit_cost_ratio);
    });
  }
}

TEST(LatticePricing, AStoppedCallSaysSoAndAStoppedBoundHolds) {
  const Problem problem(test::square_lattice());
  const std::atomic<bool> raised = true;
  const StopToken stopped({}, &raised);
  agreed(problem, [&](Pricer& pricer) {
    std::vector<double> savings(1);
    EXPECT_FALSE(pricer.price_adds(std::vector<u32>{1}, savings, stopped));
    EXPECT_FALSE(pricer.load({0b0110}, stopped));
    const Relaxation found = relax(pricer, {0b0110}, 690, {}, stopped);
    EXPECT_EQ(found.bound, 0);
    EXPECT_THAT(found.reduced_cost, testing::Each(0));
    EXPECT_FALSE(best_move_search(problem, pricer, found, {0}, {}, stopped));
    return found.primal_average;
  });
}

}  // namespace
}  // namespace fabevo::lattice
