// The proof of regrouping alone, from today's groups, against every plan within the limit.
#include <gtest/gtest.h>

#include "host/problems/grouping/generate.hpp"
#include "host/problems/grouping/regrouping/lines.hpp"
#include "host/problems/grouping/regrouping/proof.hpp"

namespace fabevo::grouping {
namespace {

/// Tries each product from `first` on in every line, and in as many new groups as there are moves.
double least_within(const Model& model, const Current& current, Genome& plan, u32 first,
                    u32 moves) {
  double least = compute_metrics(model, plan).value(model.objective);
  for (u32 product = first; moves > 0 && product < plan.size(); ++product) {
    for (plan[product] = 0; plan[product] < current.lines + current.limit(); ++plan[product])
      least = std::min(least, least_within(model, current, plan, product + 1, moves - 1));
    plan[product] = current.line_of[product];
  }
  return least;
}

TEST(RegroupingProof, FindsTheOptimumAndClaimsNothingFalseWhereverItsWorkEnds) {
  ThreadPool pool(2);
  int improved = 0;
  for (u32 seed = 0; seed < 12; ++seed) {
    Model model = generate({.products = 9, .periods = 6, .seed = seed}).model;
    model.objective = seed % 2 == 0 ? Objective::kAtr : Objective::kSse;
    const Current current{3, {0, 1, 2, 0, 1, 2, 0, 1, 2}, 1 + (seed % 3)};
    Genome today = current.line_of;
    const double least = least_within(model, current, today, 0, current.limit());
    improved += least < compute_metrics(model, today).value(model.objective) ? 1 : 0;
    partition::Tuning tuning;
    for (const u32 work : {100U, 10'000U, 30'000U, 100'000'000U}) {
      tuning.pricing_work = work;
      const BoundedPlan<Genome> found = prove_regrouping(model, current, {&today, 1}, tuning,
                                                         {StopToken(), Effort::kLimited}, pool);
      EXPECT_LE(current.moves_in(found.plan), current.limit());
      EXPECT_LE(found.bound.value_or(0), least * (1 + 1e-6)) << seed;
      EXPECT_TRUE(found.optimal || work < 100'000'000U) << seed;
      const double value = compute_metrics(model, found.plan).value(model.objective);
      EXPECT_TRUE(!found.optimal || value <= least * (1 + 1e-6)) << seed;
    }
  }
  EXPECT_GT(improved, 8);
}

TEST(RegroupingLines, AreMatchedToGroupsForTheFewestMoves) {
  // The first group has three of line 0 and two of line 1, but does better to leave line 0 to the
  // second.
  const Current current{2, {0, 0, 0, 1, 1, 0, 0}};
  EXPECT_EQ(put_on_lines(current, Genome{4, 4, 4, 4, 4, 6, 6}), (Genome{1, 1, 1, 1, 1, 0, 0}));
}

}  // namespace
}  // namespace fabevo::grouping
