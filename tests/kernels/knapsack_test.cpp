// The knapsacks of loading's bound, against brute force and on every back end.
#include "host/problems/loading/knapsack.hpp"

#include <cmath>

#include "host/problems/loading/generate.hpp"
#include "tests/support/agreement.hpp"

namespace fabevo::loading {
namespace {

double worth_of(const std::vector<Knapsack::Item>& items, u32 set, Resources left,
                double overtime_price) {
  double worth = 0;
  for_each_bit(set, 0, [&](u32 i) {
    worth += items[i].profit;
    left = {left.time - items[i].time, left.slots - items[i].slots};
  });
  if (left.slots < 0) return -HUGE_VAL;
  return left.time < 0 ? worth + (overtime_price * static_cast<double>(left.time)) : worth;
}

TEST(Knapsack, MatchesBruteForceAndStillBoundsItWithFewNodes) {
  constexpr u32 kItems = 10;
  constexpr double kTolerance = 1e-11;
  ThreadPool pool(1);
  for (u64 seed = 1; seed <= 150; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed, RngStream::kSetUp);
    const u32 most_slots = seed % 2 == 0 ? 4 : 300;
    const i64 time_unit = seed % 5 == 0 ? 1'000'000'000'000 : 1;
    const double overtime_price =
        std::array{HUGE_VAL, 0.0, 0.8}[seed % 3] / static_cast<double>(time_unit);
    // With large times, the limit is one short of a sum that some items may have.
    const Resources limits{((1 + random.below(200)) * time_unit) - 1, random.below(4 * most_slots)};
    std::vector<Knapsack::Item> items;
    items.reserve(kItems);
    for (u32 i = 0; i < kItems; ++i) {
      items.push_back(
          {i, random.between(-5, 30), random.below(60) * time_unit, random.below(most_slots)});
    }
    double best = 0;
    for (u32 set = 0; set < (1U << kItems); ++set)
      best = std::max(best, worth_of(items, set, limits, overtime_price));

    const KnapsackProblem room = Knapsack::room_for(kItems, limits.slots);
    const auto solve = [&](u32 nodes) {
      Knapsack knapsack(limits, overtime_price);
      Population one(1, room.data.genome_words());
      knapsack.write(items, one.genome(0));
      cpu_evaluator(room, pool)->improve(one, {.trials = nodes}, StopToken());
      return knapsack.read(room.data, one.genome(0), one.score(0));
    };
    const Knapsack::Result exact = solve(10'000);
    u32 set = 0;
    for (const u32 id : exact.ids) set |= 1U << id;
    EXPECT_NEAR(worth_of(items, set, limits, overtime_price), best, kTolerance);
    EXPECT_GE(exact.bound, best);
    EXPECT_LE(exact.bound, best + kTolerance);
    EXPECT_GE(solve(seed % 4).bound, best);
  }
}

TEST(Knapsack, IsTheSameOnEveryBackEnd) {
  for (const Overtime overtime : {Overtime::kForbidden, Overtime::kPooled, Overtime::kPenalized}) {
    for (const GeneratorParams params : {GeneratorParams{1, 1}, {33, 31}, {67, 2}}) {
      const PricingSample sample = knapsack_sample(params, overtime);
      test::expect_agreement(
          [&](Backend backend, ThreadPool& pool) {
            return sample.make_evaluator({backend, 0, {}}, pool);
          },
          sample.chains, 300);
    }
  }
}

}  // namespace
}  // namespace fabevo::loading
