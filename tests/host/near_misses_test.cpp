// Proofs where limits are missed by a hair, at large and small scales, against brute force.
#include <fmt/format.h>

#include <numeric>

#include "host/milp/dual_bound.hpp"
#include "host/milp/safe_branch_and_bound.hpp"
#include "kernels/common/random.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

using milp::kInfinity;

constexpr std::array<i64, 5> kScales{60, 6'000'000, 2'000'000'000, 3'000'000'000'000,
                                     1'200'000'000'000'000};

/// A half, a third, a quarter or a sixth of `whole`, or twice that, give or take two.
i64 near_fraction(i64 whole, Random& random) {
  const i64 share = whole / std::array{2, 3, 4, 6}.at(random.below(4));
  return (share * (1 + random.below(2))) + random.below(5) - 2;
}

TEST(DualBound, IsWeakDualityLessItsRoundingErrors) {
  // The least x + 2y with x + y >= 3 and x <= 1 is 5, at a dual of 2.
  milp::LinearModel model;
  model.add_row(3, kInfinity,
                {{model.add_column({0, 1, 1}), 1}, {model.add_column({0, 10, 2}), 1}});
  milp::DualBound bound(model);
  const std::vector<double> lower{0, 0};
  const std::vector<double> upper{1, 10};
  for (const auto& [dual, expected] : {std::pair(2, 5), {1, 3}, {3, 9 - 2 - 10}, {-4, 0}}) {
    const long double found = bound.least_cost(std::vector<double>(1, dual), lower, upper);
    EXPECT_LE(found, expected);
    EXPECT_GT(found, expected - 1e-12);
  }
  EXPECT_FALSE(bound.proves_infeasible(std::vector{1.0}, lower, std::vector{1.0, 2.0}));
  EXPECT_TRUE(bound.proves_infeasible(std::vector{1.0}, lower, std::vector{1.0, 2 - 1e-12}));

  // As doubles, 0.1 and 0.2 add up to more than 0.3.
  milp::LinearModel tenths;
  tenths.add_row(-kInfinity, 0.3, {{tenths.add_column({}), 0.1}, {tenths.add_column({}), 0.2}});
  const std::vector<double> ones{1, 1};
  EXPECT_FALSE(milp::DualBound(tenths).proves_infeasible(std::vector{-1.0}, ones, ones));
}

TEST(DualBound, TakesUpperLimitsFromTheRows) {
  milp::LinearModel model;
  for (int column = 0; column < 3; ++column) model.add_column({0, kInfinity});
  model.add_row(0, 0, {{0, 1}, {1, -3}});
  model.add_row(-kInfinity, 8, {{1, 2}});
  EXPECT_THAT(milp::implied_upper_limits(model),
              testing::Pointwise(testing::DoubleNear(1e-6), {12.0, 4.0, kInfinity}));
}

TEST(NearMisses, BranchAndBoundFindsTheBestOfTwoKnapsacks) {
  constexpr u32 kItems = 10;
  for (u64 seed = 1; seed <= 150; ++seed) {
    Random random(seed, RngStream::kSetUp);
    const i64 room = kScales.at(seed % kScales.size());
    const i64 worth = kScales.at(random.below(kScales.size()));
    std::array<std::array<i64, kItems>, 3> items{};  // Two sizes, and a profit.
    milp::LinearModel model;
    for (i64& profit : items[2])
      model.add_column({0, 1, -static_cast<double>(profit = near_fraction(worth, random)), true});
    for (auto& sizes : std::span(items).first(2)) {
      std::vector<milp::Term> terms;
      for (int item = 0; i64& size : sizes)
        terms.push_back({item++, static_cast<double>(size = near_fraction(room, random))});
      model.add_row(-kInfinity, static_cast<double>(2 * room), terms);
    }
    const auto profit_of = [&](const auto& is_taken) {
      std::array<i64, 3> sums{};
      for (u32 item = 0; item < kItems; ++item) {
        for (u32 k = 0; k < 3; ++k) sums.at(k) += is_taken(item) ? items.at(k).at(item) : 0;
      }
      return std::max(sums[0], sums[1]) <= 2 * room ? sums[2] : 0;
    };
    i64 optimum = 0;
    for (u32 set = 0; set < 1U << kItems; ++set)
      optimum = std::max(optimum, profit_of([&](u32 item) { return ((set >> item) & 1U) != 0; }));

    for (const std::optional<i64> work : {std::optional<i64>(seed % 20), std::optional<i64>()}) {
      i64 best = 0;
      const auto offer = [&](std::span<const double> values) {
        best = std::max(best, profit_of([&](u32 item) { return values[item] == 1; }));
      };
      const auto cutoff = [&] { return static_cast<long double>(-best - 1); };
      const long double bound = milp::safe_branch_and_bound(model, {offer, cutoff}, work, {});
      EXPECT_TRUE(best == optimum || bound <= -optimum) << seed;
      EXPECT_TRUE(work || bound > cutoff()) << seed;
    }
  }
}

/// Options that leave the proof to find the optimum by itself.
const Args kWeakSearch{"--method",     "exact", "--threads",     "1",
                       "--population", "2",     "--generations", "0"};

constexpr u32 kViews = 8;

/// The optimum of a cube of three columns, by brute force.
std::optional<i64> least_cost(const std::array<i64, kViews>& rows,
                              const std::array<i64, kViews>& frequency, i64 base, i64 budget,
                              bool covers) {
  std::optional<i64> optimum;
  for (u32 set = 0; set < 1U << kViews; ++set) {
    i64 space = 0;
    i64 cost = 0;
    u32 columns = 0;
    for (u32 view = 0; view < kViews; ++view) {
      i64 read = base;
      for (u32 source = 0; source < kViews; ++source) {
        if (((set >> source) & 1U) != 0 && (source & view) == view)
          read = std::min(read, rows.at(source));
      }
      cost += frequency.at(view) * read;
      space += ((set >> view) & 1U) * rows.at(view);
      columns |= ((set >> view) & 1U) * view;
    }
    if (space <= budget && (!covers || columns == kViews - 1))
      optimum = std::min(optimum.value_or(cost), cost);
  }
  return optimum;
}

TEST(NearMisses, ALatticeIsProvenToTheRow) {
  for (u64 seed = 1; seed <= 100; ++seed) {
    Random random(seed, RngStream::kSetUp);
    const i64 budget = kScales.at(seed % kScales.size());
    const i64 base = budget + 6;
    std::array<i64, kViews> rows{};
    std::array<i64, kViews> frequency{};
    std::string table = "view,rows,frequency\n";
    for (u32 view = 0; view < kViews; ++view) {
      std::string name;
      for (u32 column = 0; column < 3; ++column) {
        if (((view >> column) & 1U) != 0)
          name += fmt::format("{}c{}", name.empty() ? "" : "+", column);
      }
      rows.at(view) = near_fraction(budget, random);
      frequency.at(view) = 1 + random.below(9);
      table +=
          fmt::format("{},{},{}\n", view == 0 ? "()" : name, rows.at(view), frequency.at(view));
    }
    const bool covers = seed % 3 == 0;
    const std::optional<i64> optimum = least_cost(rows, frequency, base, budget, covers);
    const Folder folder{{"views.csv", table}};
    const Outcome outcome = run(Args{"lattice", folder.path(), "--budget", std::to_string(budget),
                                     "--base-rows", std::to_string(base), "--format", "json"} +
                                kWeakSearch + (covers ? Args{"--cover-dimensions"} : Args{}));
    EXPECT_EQ(outcome.status(), optimum ? "optimal" : "infeasible") << seed;
    EXPECT_EQ(outcome.json("/objective"), optimum ? std::to_string(*optimum) : "null") << seed;
  }
}

TEST(NearMisses, LoadingIsProvenToABillionthOfAMinute) {
  constexpr u32 kParts = 6;
  for (u64 seed = 1; seed <= 100; ++seed) {
    Random random(seed, RngStream::kSetUp);
    // Times are whole numbers of ticks, and a minute has one tick or a billion.
    const i64 limit = kScales.at(seed % 4) / 5 * 2;
    const char* tick = limit > 1'000'000'000 || seed % 8 > 3 ? "e-9" : "";
    const bool is_pooled = seed % 3 == 0;
    std::array<std::array<i64, 2>, kParts> ticks{};
    std::string parts = "part,batch,operation,machine,minutes,slots\n";
    for (u32 part = 0; part < kParts; ++part) {
      for (u32 machine = 0; machine < 2; ++machine) {
        ticks.at(part).at(machine) = near_fraction(limit, random);
        parts +=
            fmt::format("P{},1,1,M{},{}{},1\n", part, machine, ticks.at(part).at(machine), tick);
      }
    }
    double optimum = 0;
    for (u32 plan = 0; plan < 729;
         ++plan) {  // A digit to base three for each part: two is left out.
      std::array<i64, 2> load{};
      double units = 0;
      for (u32 part = 0, digits = plan; part < kParts; ++part, digits /= 3) {
        if (digits % 3 == 2) continue;
        load.at(digits % 3) += ticks.at(part).at(digits % 3);
        ++units;
      }
      if (is_pooled ? load[0] + load[1] > 2 * limit : std::max(load[0], load[1]) > limit) continue;
      optimum = std::max(optimum,
                         (static_cast<double>(load[0] + load[1]) / 2 / limit) + (units / kParts));
    }
    const Folder folder{
        {"parts.csv", parts},
        {"machines.csv",
         fmt::format("machine,minutes,slots\nM0,{0}{1},9\nM1,{0}{1},9\n", limit, tick)}};
    const Outcome outcome =
        solve(Args{"loading", folder.path(), "--overtime", is_pooled ? "pooled" : "none", "--tune",
                   "first_sweeps=0", "--tune", "max_first_trials=0"} +
              kWeakSearch);
    EXPECT_EQ(outcome.status(), "optimal") << seed;
    EXPECT_NEAR(outcome.objective(), optimum, 2.1e-10) << seed;
  }
}

TEST(NearMisses, PurchasesAreTheCheapestThatFit) {
  for (u64 seed = 1; seed <= 60; ++seed) {
    Random random(seed, RngStream::kSetUp);
    // One product may run on any of three types. Its demand is what some purchase makes, but for a
    // hair.
    const double hours = std::array{0.01, 100.0, 1e7}.at(seed % 3);
    std::array<double, 3> uph{};
    std::array<double, 3> price{};
    double demand = 0;
    std::string routes = "product,operation,machine,uph\n";
    std::string machines = "machine,count,hours,price\n";
    for (u32 m = 0; m < 3; ++m) {
      uph.at(m) = 3 + random.below(9);
      price.at(m) = (uph.at(m) * 1e9) + random.below(3);
      demand += (1 + random.below(3)) * uph.at(m) * hours;
      routes += fmt::format("P,1,M{},{}\n", m, uph.at(m));
      machines += fmt::format("M{},0,{},{}\n", m, hours, price.at(m));
    }
    demand *= 1 + (std::pow(10.0, -5.0 - random.below(8)) * (random.chance(0.7) ? 1 : -1));
    const auto cheapest = [&](double units) {
      double least = HUGE_VAL;
      for (u32 plan = 0; plan < 35 * 35 * 35; ++plan) {
        const std::array<u32, 3> bought{plan % 35, plan / 35 % 35, plan / 35 / 35};
        if (hours * std::inner_product(uph.begin(), uph.end(), bought.begin(), 0.0) >= units) {
          least =
              std::min(least, std::inner_product(price.begin(), price.end(), bought.begin(), 0.0));
        }
      }
      return least;
    };
    const Folder folder{{"routes.csv", routes},
                        {"machines.csv", machines},
                        {"demand.csv", fmt::format("product,min,max\nP,0,{}\n", demand)}};
    const Outcome outcome = solve({"capacity", folder.path(), "--buy", "max", "--method", "exact"});
    // Hours are real numbers, and may be exceeded by one part in ten million.
    EXPECT_EQ(outcome.status(), "optimal") << seed;
    EXPECT_LE(outcome.objective(), cheapest(demand)) << seed;
    EXPECT_GE(outcome.objective(), cheapest(demand * (1 - 1e-7))) << seed;
  }
}

TEST(NearMisses, ACostThatForbidsStockDoesNotHideTheValues) {
  // A and B share 1,000 units a week, and B is worth more. The optimum is 600 of it and 400 of A.
  const Folder folder{
      {"routes.csv", "product,operation,machine,uph\nA,1,M,10\nB,1,M,10\n"},
      {"machines.csv", "machine,count,hours\nM,1,100\n"},
      {"demand.csv",
       "period,product,min,max,value,holding\n1,A,0,600,0.02,1e12\n1,B,0,600,0.03,1e12\n"}};
  const Outcome outcome = solve({"capacity", folder.path()});
  EXPECT_NEAR(outcome.objective(), 18 + 8, 1e-6);
  EXPECT_EQ(outcome.status(), "optimal");
}

TEST(NearMisses, KnownHardCasesAreProvenRightly) {
  EXPECT_NEAR(solve(Args{"loading", fixture("exports/loading-false-optimal"), "--overtime",
                         "pooled", "--weights", "1,0", "--decimal", "point", "--tune",
                         "first_sweeps=0", "--tune", "max_first_trials=0"} +
                    kWeakSearch)
                  .objective(),
              0.8, 1e-6);
}

}  // namespace
}  // namespace fabevo::test
