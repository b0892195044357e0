#include <algorithm>

#include "host/solve/solve_context.hpp"
#include "tests/support/agreement.hpp"
#include "tests/support/one_max.hpp"

namespace fabevo::test {
namespace {

double zeros_of(const Score& score) { return static_cast<double>(score.secondary); }

/// What the checkpoint holds after a search's first `steps` generations, the initial one included.
SearchRecord record_after(GaParams params, u32 steps, u32 threads, u64 seed,
                          EvaluatorPool& evaluators, std::vector<SearchRecord> resumed = {}) {
  SearchRecord wanted;
  CheckpointLog checkpoints(std::move(resumed), 0, [&](const std::vector<SearchRecord>& records) {
    if (records.front().progress.steps == steps) wanted = records.front();
  });
  Settings settings;
  settings.seed = seed;
  params.max_generations = steps;
  ThreadPool pool(threads);
  Individual best;
  SolveContext(settings, pool, StopToken(), nullptr, &checkpoints)
      .evolve(evaluators, OneMax(), params, {zeros_of}, best);
  return wanted;
}

Population evolved(const GaParams& params, u32 steps, u32 threads = 1, u64 seed = 1) {
  EvaluatorPool evaluators(std::make_unique<CountZeros>());
  return record_after(params, steps, threads, seed, evaluators).islands.at(0).parents;
}

Population scored(std::initializer_list<u64> costs, Word first_genome = 0) {
  Population population(static_cast<u32>(costs.size()), 1);
  for (u32 i = 0; const u64 cost : costs) {
    population.assign(i, Genome{first_genome + i}, {0, 0, cost});
    ++i;
  }
  return population;
}

TEST(Random, IsPhilox4x32) {
  // The known answer for a zero key and counter, from Salmon et al. (2011).
  Random random(0, RngStream::kBreed);
  for (const u32 word : {0x6627e8d5U, 0xe169c58dU, 0xbc57ac4cU, 0x9b00dbd8U})
    EXPECT_EQ(random.bits(), word);
  // Theirs for the digits of pi, which tells the words of the counter and of the key apart.
  const auto [a, b, c, d] =
      philox({0x243f6a88, 0x85a308d3, 0x13198a2e, 0x03707344}, 0xa4093822, 0x299f31d0);
  EXPECT_EQ((std::array{a, b, c, d}),
            (std::array<u32, 4>{0xd16cfe09, 0x94fdcceb, 0x5001e420, 0x24126ea1}));
}

TEST(BitOperators, EachBitFlipsAtTheRate) {
  for (const double rate : {0.0, 0.01, 0.02, 0.2, 0.5, 0.97, 1.0}) {
    constexpr int kDraws = 4000;
    std::array<int, 96> flips{};
    Random random(1, RngStream::kBreed);
    for (int draw = 0; draw < kDraws; ++draw) {
      Genome genome(3);
      flip_bits(genome, kBits, rate, random);
      for (u32 bit = 0; bit < flips.size(); ++bit)
        flips[bit] += test_bit(genome.data(), bit) ? 1 : 0;
    }
    for (u32 bit = 0; bit < flips.size(); ++bit) {
      const double expected = bit < kBits ? rate * kDraws : 0;
      EXPECT_NEAR(flips[bit], expected, 4.5 * std::sqrt(expected * (1 - rate))) << rate;
    }
  }
}

TEST(BitOperators, TheBitsOfAWordAreIndependent) {
  // The count of independent bits is binomial, with the variance n p (1 - p).
  constexpr u32 kLength = 160;
  constexpr int kDraws = 4000;
  const Genome zeros(words_for_bits(kLength));
  const Genome ones(zeros.size(), ~Word{0});
  Random random(1, RngStream::kBreed);
  for (const bool crosses : {false, true}) {
    const double chance = crosses ? 0.5 : 0.2;
    double squares = 0;
    for (int draw = 0; draw < kDraws; ++draw) {
      Genome child = zeros;
      crosses ? uniform_crossover(child, ones, random) : flip_bits(child, kLength, chance, random);
      squares += std::pow(hamming_distance(child, zeros) - (kLength * chance), 2);
    }
    EXPECT_NEAR(squares / kDraws / (kLength * chance * (1 - chance)), 1, 0.1) << chance;
  }
}

TEST(Selection, RouletteDrawsInProportionToFitness) {
  RouletteWheel wheel;
  const Population slots = scored({kBits - 1, kBits, kBits - 3});
  wheel.set({&slots}, OneMax());
  std::array<int, 3> draws{};
  Random random(1, RngStream::kBreed);
  for (int i = 0; i < 8000; ++i) ++draws.at(wheel.spin(random));
  EXPECT_NEAR(draws[0], 2000, 150);
  EXPECT_EQ(draws[1], 0);

  // Fitnesses of 1, -5 and 3 count as 6, 0 and 8.
  const Population shifted = scored({kBits - 1, kBits + 5, kBits - 3});
  wheel.set({&shifted}, OneMax());
  draws = {};
  for (int i = 0; i < 7000; ++i) ++draws.at(wheel.spin(random));
  EXPECT_NEAR(draws[0], 3000, 150);
  EXPECT_EQ(draws[1], 0);
}

TEST(Selection, SurvivorsFollowTheRecipe) {
  const auto picked = [](const GaParams& params, Word first_offspring) {
    ThreadPool pool(1);
    SurvivorSelection survivors(pool);
    Random random(1, RngStream::kSurvive);
    const auto span = survivors.pick(scored({1, 5, 9}), scored({2, 8, 6}, first_offspring), params,
                                     OneMax(), random);
    return std::vector(span.begin(), span.end());
  };
  EXPECT_THAT(picked({.replacement = Replacement::kGenerational}, 3),
              testing::ElementsAre(3, 4, 5));
  EXPECT_THAT(picked({.replacement = Replacement::kGenerational, .elites = 1}, 3),
              testing::ElementsAre(3, 0, 5));
  EXPECT_THAT(picked({.min_distance = 1}, 3), testing::ElementsAre(0, 3, 1));
  EXPECT_THAT(picked({.min_distance = 1}, 0), testing::ElementsAre(0, 1, 5));
}

TEST(Selection, ManyOffspringLeaveTheBestDistinctOnesOnAnyThreads) {
  // 3,000 offspring, in which each of 500 genomes comes six times and costs its own number.
  Population offspring(3000, 1);
  for (u32 i = 0; i < offspring.size(); ++i)
    offspring.assign(i, Genome{(i * 7) % 500}, {0, 0, (i * 7) % 500});
  const GaParams params{.population_size = 3000, .min_distance = 1, .survivors = 100};
  for (const u32 threads : {1, 2, 5}) {
    ThreadPool pool(threads);
    SurvivorSelection survivors(pool);
    Random random(1, RngStream::kSurvive);
    const auto picked = survivors.pick({}, offspring, params, OneMax(), random);
    ASSERT_EQ(picked.size(), 100);
    for (u32 rank = 0; rank < 100; ++rank) {
      EXPECT_EQ(offspring.genome(picked[rank])[0], rank);
      EXPECT_LT(picked[rank], 500) << "ties go to the lower index";
    }
  }
}

TEST(Engine, KeepsFewerParentsThanOffspringWhateverItResumesFrom) {
  const GaParams params{
      .population_size = 40, .mutation_rate = 0.02, .restart_after = 2, .survivors = 5};
  EXPECT_EQ(evolved(params, 30).size(), 5);

  EvaluatorPool evaluators(std::make_unique<CountZeros>());
  const SearchRecord wide = record_after({.population_size = 40}, 1, 1, 1, evaluators);
  ASSERT_EQ(wide.islands.at(0).parents.size(), 40);
  for (const u32 steps : {2, 3, 30}) {
    const SearchRecord resumed = record_after(params, steps, 1, 1, evaluators, {wide});
    EXPECT_EQ(resumed.islands.at(0).parents.size(), 5);
    EXPECT_EQ(resumed.progress.evaluations, 40 * steps);
  }
}

TEST(Engine, SolvesWithAnyPopulation) {
  for (const u32 size : {2, 3, 33}) {
    const Population last =
        evolved({.population_size = size, .mutation_rate = 1.0 / kBits}, (1500 / size) + 100);
    EXPECT_EQ(last.score(best_of(last)).secondary, 0) << size;
  }
}

TEST(Engine, DependsOnTheSeedAndNotOnTheThreads) {
  for (const Replacement replacement :
       {Replacement::kGenerational, Replacement::kMuPlusLambda, Replacement::kRoulette}) {
    const GaParams params{597, 0.8, 0.02, ParentSelection::kRoulette, replacement, 2, 1};
    const Population alone = evolved(params, 4);
    EXPECT_TRUE(evolved(params, 4, 2) == alone);
    EXPECT_TRUE(evolved(params, 4, 5) == alone);
    EXPECT_FALSE(evolved(params, 4, 1, 2) == alone);
  }
}

TEST(Engine, StartsAfreshWhenStale) {
  const GaParams frozen{.population_size = 4, .crossover_rate = 0};
  GaParams restarting = frozen;
  restarting.restart_after = 5;
  EXPECT_TRUE(evolved(restarting, 6) == evolved(frozen, 6));
  EXPECT_FALSE(evolved(restarting, 7) == evolved(frozen, 7));
}

TEST(Engine, AMigrantReplacesTheWorstUnlessItIsWorseOrThereAlready) {
  const BitOperators operators(32);
  CountZeros evaluator;
  ThreadPool pool(1);
  GeneticAlgorithm island(operators, {.population_size = 3}, evaluator, pool, 1);
  island.restore({scored({4, 9, 6})});
  island.accept_migrant({{7}, {0, 0, 10}});
  island.accept_migrant({{0}, {0, 0, 4}});
  EXPECT_TRUE(island.state().parents == scored({4, 9, 6}));
  island.accept_migrant({{7}, {0, 0, 2}});
  EXPECT_TRUE(std::ranges::equal(island.state().parents.genome(1), Genome{7}));
  EXPECT_EQ(island.fittest().score.secondary, 2);
}

SearchStats stats_of(const GaParams& params, const SearchSpec& spec, Individual& best,
                     u32 good_batches = kNone) {
  EvaluatorPool evaluators(std::make_unique<CountZeros>("cuda", good_batches));
  ThreadPool pool(1);
  SolveContext context({}, pool, StopToken());
  context.evolve(evaluators, OneMax(), params, spec, best);
  return context.stats();
}

TEST(StopRules, TheFirstToHoldEndsTheSearch) {
  // With neither crossover nor mutation, no generation is better than the first.
  const auto generations = [](u32 max_generations, std::optional<u32> max_stagnation,
                              const SearchSpec& spec) {
    Individual best;
    const GaParams frozen{.population_size = 10,
                          .crossover_rate = 0,
                          .max_generations = max_generations,
                          .max_stagnation = max_stagnation};
    return stats_of(frozen, spec, best).generations;
  };
  EXPECT_EQ(generations(9, 4, {zeros_of}), 4);
  EXPECT_EQ(generations(3, 4, {zeros_of}), 3);
  EXPECT_EQ(generations(9, {}, {.objective = zeros_of, .stop = StopToken(0.0)}), 0);
  const auto any_score = [](const Score& score) { return score.secondary <= kBits; };
  EXPECT_EQ(generations(9, {}, {.objective = zeros_of, .meets_bound = any_score}), 0);
}

TEST(Engine, KeepsTheBestWhenTheBackEndFails) {
  GaParams params{.population_size = 10, .mutation_rate = 0.05, .max_generations = 9};
  Individual best;
  EXPECT_EQ(stats_of(params, {zeros_of}, best, 4).failure, "it broke");
  params.max_generations = 3;
  Individual expected;
  stats_of(params, {zeros_of}, expected);
  EXPECT_EQ(best.genome, expected.genome);
}

TEST(Engine, RedoesAFailedBatchOnTheCpu) {
  std::vector<std::string> warnings;
  EvaluatorPool evaluators(auto_evaluator(
      std::make_unique<CountZeros>(), [] { return std::make_unique<CountZeros>("cuda", 1); },
      [&](const BackendError& error) { warnings.emplace_back(error.what()); }));
  const GaParams params{.population_size = 4096, .mutation_rate = 0.02};
  EXPECT_TRUE(record_after(params, 5, 1, 1, evaluators).islands.at(0).parents ==
              evolved(params, 5));
  EXPECT_THAT(warnings, testing::ElementsAre(testing::HasSubstr("it broke")));
  EXPECT_EQ(evaluators.backend(), "cpu");
}

}  // namespace
}  // namespace fabevo::test
