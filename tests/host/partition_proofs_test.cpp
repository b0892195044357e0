// The proofs and bounds of grouping and batching, each alone and from a poor plan, against brute
// force.
#include <gmock/gmock.h>

#include <ranges>
#include <set>

#include "host/problems/grouping/bound.hpp"
#include "host/problems/grouping/exact.hpp"
#include "host/problems/grouping/generate.hpp"
#include "host/problems/grouping/set_partitioning.hpp"
#include "host/problems/partition/column_generation.hpp"
#include "host/problems/similarity/bound.hpp"
#include "host/problems/similarity/set_partitioning.hpp"

namespace fabevo::partition {
namespace {

constexpr u32 kItems = 9;
constexpr u32 kAll = (1U << kItems) - 1;

Members members_of(u32 set) {
  Members members;
  for_each_bit(set, 0, [&](u32 item) { members.push_back(item); });
  return members;
}

/// A problem, with every group's cost from its model's definition.
struct Case {
  std::shared_ptr<const void> data;  ///< What `problem` refers to.
  std::shared_ptr<const SetPartitioning> problem;
  std::vector<double> cost;  ///< Per set of items.
  Genome poor_plan;
  double simple_bound;

  /// Tries every partition of a set into at most so many groups.
  [[nodiscard]] double least(u32 set, u32 groups) const {
    if (set == 0 || groups == 0) return set == 0 ? 0 : HUGE_VAL;
    const u32 others = set & (set - 1);
    double best = cost[set];
    for (u32 rest = others; rest != 0; rest = (rest - 1) & others)
      best = std::min(best, cost[set ^ rest] + least(rest, groups - 1));
    return best;
  }

  [[nodiscard]] double optimum() const { return least(kAll, problem->max_groups()); }

  [[nodiscard]] double cost_of(const Genome& plan) const {
    std::map<Word, u32> sets;
    for (u32 item = 0; item < kItems; ++item) sets[plan[item]] |= 1U << item;
    double total = sets.size() > problem->max_groups() ? HUGE_VAL : 0;
    for (const auto& [label, set] : sets) total += cost[set];
    return total;
  }
};

/// Loads from a fraction of a tool to many, with changeovers and penalties from none to severe.
grouping::Model odd_demand(u64 seed) {
  grouping::Model model = grouping::generate({kItems, 6, seed}).model;
  Random random(seed, RngStream::kSetUp);
  if (seed % 2 == 0) model.oee = grouping::Oee::high();
  model.oee.tool_minutes *= std::array{0.3, 1.0, 5.0}[seed % 3];
  model.oee.changeover = random.chance(0.2) ? 0 : random.between(0, 3000);
  model.oee.yield_penalty = random.chance(0.2) ? 1 : random.between(0.85, 1);
  model.oee.utilization_low = random.between(0.5, model.oee.utilization_high);
  if (seed % 5 == 0) std::fill_n(model.demand.minutes.begin(), 2 * model.demand.periods, 0.0);
  return model;
}

/// Per item: the item that it is a copy of. Each is its own, unless they are to be `alike`.
Members originals(u64 seed, bool alike) {
  Random random(seed, RngStream::kBreed);
  Members original;
  for (u32 item = 0; item < kItems; ++item) {
    original.push_back(alike && item > 1 && random.chance(0.7) ? original[random.below(item)]
                                                               : item);
  }
  return original;
}

template <grouping::Objective kObjective, bool kAlike = false>
Case grouping_case(u64 seed) {
  const auto model = std::make_shared<grouping::Model>(odd_demand(seed));
  grouping::Demand& demand = model->demand;
  for (u32 item = 0; const u32 original : originals(seed, kAlike)) {
    for (u32 t = 0; t < demand.periods; ++t)
      demand.minutes[(item * demand.periods) + t] = demand.of(original)[t];
    demand.yield_family[item] = demand.yield_family[original];
    // Some copies keep a setup family of their own, and so only look alike.
    if (item % 4 != 3) demand.setup_family[item] = demand.setup_family[original];
    ++item;
  }
  std::vector<double> cost{0};
  for (u32 set = 1; set <= kAll; ++set) {
    Genome plan(kItems);
    for (u32 item = 0; item < kItems; ++item)
      plan[item] = ((set >> item) & 1U) != 0 ? lowest_bit(set) : lowest_bit(~set);
    const grouping::GroupMetrics group =
        grouping::compute_metrics(*model, plan).groups[(set & 1U) != 0 ? 0 : 1];
    cost.push_back(kObjective == grouping::Objective::kAtr ? group.tools : group.sse);
  }
  return {model, std::make_shared<grouping::GroupCosts>(*model, kObjective), cost,
          seed % 4 == 0 ? Genome(kItems) : singletons(kItems),
          kObjective == grouping::Objective::kAtr ? grouping::atr_lower_bound(*model) : 0};
}

template <bool kAlike = false>
Case batching_case(u64 seed) {
  const u32 size = 2 + (seed % 5);
  const auto matrix = std::make_shared<similarity::Matrix>(
      similarity::Matrix{std::vector<double>(std::size_t{kItems} * kItems), kItems});
  Random random(seed, RngStream::kSetUp);
  for (u32 a = 0; a < kItems; ++a) {
    for (u32 b = 0; b < a; ++b) {
      matrix->values[(a * kItems) + b] = matrix->values[(b * kItems) + a] =
          std::max(random.between(-0.3, 1), 0.0);
    }
  }
  const Members original = originals(seed, kAlike);
  auto values = matrix->values;
  for (u32 a = 0; a < kItems; ++a) {
    for (u32 b = 0; b < kItems; ++b) {
      values[(a * kItems) + b] =
          a != b && original[a] == original[b] ? 1 : matrix->at(original[a], original[b]);
    }
  }
  matrix->values = values;
  std::vector<double> cost;
  for (u32 set = 0; set <= kAll; ++set) {
    const Members batch = members_of(set);
    double sum = batch.size() > size ? HUGE_VAL : 0;
    for (const u32 a : batch) {
      for (const u32 b : batch) sum -= a < b ? matrix->at(a, b) : 0;
    }
    cost.push_back(sum);
  }
  Genome in_order(kItems);
  for (u32 item = 0; item < kItems; ++item) in_order[item] = item / size;
  return {matrix, std::make_shared<similarity::BatchCosts>(*matrix, size), cost, in_order,
          -similarity::similarity_upper_bound(*matrix, size)};
}

void add_every_pair(ColumnGeneration& columns) {
  for (u32 a = 0; a < kItems; ++a) {
    for (u32 b = 0; b < a; ++b) {
      Genome plan = singletons(kItems);
      plan[a] = b;
      columns.add_plan(plan);
    }
  }
}

struct Kind {
  std::string name;
  Case (*make)(u64 seed);
};

class PartitionProofs : public testing::TestWithParam<Kind> {
 protected:
  static void prove(ColumnGeneration& columns, Effort effort) {
    const Budget budget{StopToken(), effort};
    if (columns.certify_relaxation(budget) && !columns.is_optimal()) columns.close_gap(budget);
  }

  /// Heuristic pricing that finds nothing, so that every better group must come from exact pricing.
  ColumnGeneration unaided(const Case& subject, const Tuning& tuning) {
    return {*subject.problem, subject.poor_plan, {[](auto&&... /*chains*/) {}, 1, 1}, tuning, pool};
  }

  ThreadPool pool{2};
};

TEST_P(PartitionProofs, ExactPricingFindsJustTheGroupsUnderTheThreshold) {
  for (u64 seed = 1; seed <= 60; ++seed) {
    SCOPED_TRACE(seed);
    const Case subject = GetParam().make(seed);
    Random random(seed, RngStream::kSurvive);
    std::vector<double> duals;
    for (u32 item = 0; item < kItems; ++item) {
      duals.push_back(random.between(0.4, 1.1) *
                      (subject.cost[1U << item] == 0 ? -1 : subject.cost[1U << item]));
    }
    std::vector<std::pair<double, Members>> ranked;
    for (u32 set = 1; set <= kAll; ++set) {
      const Members group = members_of(set);
      if (std::isinf(subject.problem->cost(group))) continue;
      double reduced = subject.cost[set];
      for (const u32 item : group) reduced -= duals[item];
      ranked.emplace_back(reduced, group);
    }
    std::ranges::sort(ranked);
    const double threshold = ranked[seed % 20].first + 1e-6;
    std::vector<Members> expected;
    for (const auto& [reduced, group] : ranked) {
      if (reduced < threshold) expected.push_back(group);
    }

    const auto all = price_exactly(*subject.problem, {duals, threshold, true}, pool, StopToken());
    const auto least = price_exactly(*subject.problem, {duals, threshold}, pool, StopToken());
    if (!all || !least) FAIL() << "it gave up";
    EXPECT_THAT(all->groups, testing::UnorderedElementsAreArray(expected));
    EXPECT_NEAR(least->least, ranked.front().first, 1e-7);
  }
}

TEST_P(PartitionProofs, OrbitalBranchingFindsOneOfEachSetOfEquivalentGroups) {
  for (u64 seed = 1; seed <= 20; ++seed) {
    const Case subject = GetParam().make(seed);
    const Orbits orbits(*subject.problem);
    const auto orbits_in = [&](Members group) {
      for (u32& item : group) item = orbits.of(item);
      std::ranges::sort(group);
      return group;
    };
    std::map<Members, double> cost_by_orbits;
    for (u32 set = 1; set <= kAll; ++set) {
      if (std::isinf(subject.problem->cost(members_of(set)))) continue;
      const double cost =
          cost_by_orbits.emplace(orbits_in(members_of(set)), subject.cost[set]).first->second;
      EXPECT_NEAR(subject.cost[set], cost, 1e-9 * std::abs(cost)) << seed;
    }
    const std::vector<double> duals(kItems);
    const auto all = price_exactly(
        *subject.problem, {.duals = duals, .threshold = 1e30, .all = true, .orbits = &orbits}, pool,
        StopToken());
    std::multiset<Members> found;
    for (const Members& group : all.value_or(PricedGroups{}).groups) found.insert(orbits_in(group));
    EXPECT_TRUE(std::ranges::equal(found, std::views::keys(cost_by_orbits))) << seed;
  }
}

TEST_P(PartitionProofs, ColumnGenerationProvesTheOptimumFromAPoorPlan) {
  const Tuning tuning;
  u32 poor_starts = 0;
  for (u64 seed = 1; seed <= 30; ++seed) {
    SCOPED_TRACE(seed);
    const Case subject = GetParam().make(seed);
    const double optimum = subject.optimum();
    const double tolerance = 1e-9 * std::abs(optimum);
    poor_starts += subject.cost_of(subject.poor_plan) > optimum + tolerance ? 1 : 0;
    EXPECT_LE(subject.simple_bound, optimum + tolerance);
    ColumnGeneration columns = unaided(subject, tuning);
    columns.solve_relaxation(StopToken());
    // Groups that enter the pool after the duals were found must not stop the proof.
    if (seed % 3 == 0) add_every_pair(columns);
    prove(columns, Effort::kExhaustive);
    EXPECT_TRUE(columns.is_optimal());
    EXPECT_NEAR(subject.cost_of(columns.best().labels), optimum, tolerance);
    EXPECT_NEAR(columns.bound(), optimum, tolerance);
  }
  EXPECT_GE(poor_starts, 20);
}

TEST_P(PartitionProofs, TheBoundHoldsWhereverTheProofGivesUp) {
  u32 open_gaps = 0;
  for (u64 seed = 1; seed <= 40; ++seed) {
    const Case subject = GetParam().make(seed);
    const double optimum = subject.optimum();
    Tuning tuning;
    tuning.max_enumerated_groups = 0;
    tuning.max_rounds = seed % 4 * 5;
    ColumnGeneration columns = unaided(subject, tuning);
    columns.solve_relaxation(StopToken());
    prove(columns, Effort::kLimited);
    EXPECT_TRUE(std::isfinite(columns.bound())) << seed;
    EXPECT_LE(columns.bound(), optimum + (1e-9 * std::abs(optimum))) << seed;
    open_gaps += columns.best().cost > optimum + (1e-9 * std::abs(optimum)) ? 1 : 0;
  }
  EXPECT_GE(open_gaps, 5);
}

TEST_P(PartitionProofs, BranchAndBoundClaimsNothingFalseWhereverItsWorkEnds) {
  u32 cut_short = 0;
  for (u64 seed = 1; seed <= 12; ++seed) {
    const Case subject = GetParam().make(seed);
    const double optimum = subject.optimum();
    const double tolerance = 1e-9 * std::abs(optimum);
    std::vector<Members> groups;
    for (u32 set = 1; set <= kAll; ++set) {
      if (std::isfinite(subject.problem->cost(members_of(set)))) groups.push_back(members_of(set));
    }
    const Orbits orbits(*subject.problem);
    const double cutoff = optimum + std::abs(optimum) + 2;
    for (i64 iterations = 0; iterations < 1000; iterations += 1 + (iterations / 2)) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", " << iterations << " iterations");
      const Recombination found =
          recombine(*subject.problem, orbits, groups, cutoff, iterations, StopToken());
      EXPECT_LE(found.bound, optimum + tolerance);
      cut_short += found.finished ? 0 : 1;
      if (!found.finished) continue;
      EXPECT_NEAR(found.plan ? subject.cost_of(found.plan->labels) : cutoff, optimum, tolerance);
      break;
    }
  }
  EXPECT_GE(cut_short, 12);
}

INSTANTIATE_TEST_SUITE_P(
    All, PartitionProofs,
    testing::Values(Kind{"Atr", grouping_case<grouping::Objective::kAtr>},
                    Kind{"Sse", grouping_case<grouping::Objective::kSse>},
                    Kind{"Batching", batching_case<>},
                    Kind{"AlikeAtr", grouping_case<grouping::Objective::kAtr, true>},
                    Kind{"AlikeSse", grouping_case<grouping::Objective::kSse, true>},
                    Kind{"AlikeBatching", batching_case<true>}),
    [](const auto& test) { return test.param.name; });

TEST(Orbits, HoldCopiesOfAProductThatNoRuleNames) {
  grouping::Model model;
  // Product 3 has another demand, 4 another yield family, 5 another setup family, and 1 a rule.
  model.demand = {
      2, {1, 2, 1, 2, 1, 2, 2, 1, 1, 2, 1, 2, 1, 2}, {0, 0, 0, 0, 1, 0, 0}, {0, 0, 0, 0, 0, 1, 0}};
  model.demand.limits.apart = {{1, 3}};
  const Orbits orbits(grouping::GroupCosts(model, grouping::Objective::kAtr));
  Members of_items;
  for (u32 item = 0; item < 7; ++item) of_items.push_back(orbits.of(item));
  EXPECT_THAT(of_items, testing::ElementsAre(0, 1, 0, 2, 3, 4, 0));
  const std::vector<double> duals{1, 9, 2, 9, 9, 9, 6};
  EXPECT_THAT(orbits.averaged(duals), testing::ElementsAre(3, 9, 3, 9, 9, 9, 3));
  EXPECT_THAT(orbits.best_equivalent({0, 1, 2}, duals), testing::ElementsAre(1, 2, 6));
  EXPECT_THAT(orbits.made_disjoint({{0, 1}, {0, 2}}),
              testing::ElementsAre(Members{0, 1}, Members{2, 6}));
}

TEST(SubsetProof, MatchesBruteForceWithNoPlanToStartFrom) {
  using enum grouping::Objective;
  for (u64 seed = 1; seed <= 10; ++seed) {
    for (const auto& [objective, subject] :
         {std::pair(kAtr, grouping_case<kAtr>(seed)), std::pair(kSse, grouping_case<kSse>(seed))}) {
      const Genome plan = grouping::solve_exactly(odd_demand(seed), objective, StopToken())
                              .value_or(subject.poor_plan);
      EXPECT_NEAR(subject.cost_of(plan), subject.optimum(), 1e-9 * subject.optimum()) << seed;
    }
  }
}

}  // namespace
}  // namespace fabevo::partition
