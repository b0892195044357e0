// A problem of the user's own, through the public interface.
#include <numeric>
#include <random>

#include "kernels/problems/custom/elementary_functions.hpp"
#include "tests/support/models.hpp"

namespace fabevo::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

class OwnProblem : public WithModels {
 protected:
  void expect_refused(const std::string& text, const std::string& phrase,
                      const Encoding& encoding = Permutation(6), const MemberValues& members = {}) {
    EXPECT_THAT([&] { compile(text, encoding, members); }, throws(phrase)) << text;
  }

  std::vector<int> numbers(int count, int most) {
    std::vector<int> made(count);
    for (int& number : made) number = static_cast<int>(random() % (most + 1));
    return made;
  }

  std::mt19937 random{1};
};

/// A struct whose `evaluate` returns this expression.
std::string returning(const std::string& cost, const std::string& rest = "") {
  return "struct M { " + rest + "\n auto evaluate(auto x) const { return " + cost + "; } };";
}

TEST_F(OwnProblem, FindsWhatBruteForceFindsForAnAssignment) {
  constexpr int kSize = 7;
  for (int round = 0; round < 3; ++round) {
    const auto flow = numbers(kSize * kSize, 20);
    const auto distance = numbers(kSize * kSize, 20);
    std::array<int, kSize> place{};
    std::iota(place.begin(), place.end(), 0);
    int least = 1 << 30;
    do {
      int cost = 0;
      for (int k = 0; k < kSize * kSize; ++k)
        cost += flow[k] * distance[(place[k / kSize] * kSize) + place[k % kSize]];
      least = std::min(least, cost);
    } while (std::ranges::next_permutation(place).found);
    const MemberValues members{{"flow", {flow.data(), kSize, kSize}},
                               {"distance", {distance.data(), kSize, kSize}}};
    const Result result =
        Problem::compile(example("qap.hpp"), "AnyQap", Permutation{kSize}, members)
            .solve({{"generations", 3}});
    EXPECT_EQ(result.objective(), least);
    EXPECT_EQ(result.status(), "feasible");
    EXPECT_THAT([&] { Problem::compile(example("qap.hpp"), "Qap", Permutation{kSize}, members); },
                testing::ThrowsMessage<InputError>(testing::ContainsRegex(
                    "delta gives -?[0-9]+ for Swap\\([0-6], [0-6]\\), but evaluate changes by")));
  }
}

TEST_F(OwnProblem, FindsWhatBruteForceFindsForAKnapsack) {
  constexpr int kItems = 16;
  for (int round = 0; round < 5; ++round) {
    const auto profit = numbers(kItems, 99);
    const auto weight = numbers(2 * kItems, 99);
    const std::vector limit{250, 300};
    int most = 0;
    for (int set = 0; set < 1 << kItems; ++set) {
      std::array<int, 3> sums{};
      for (int i = 0; i < kItems; ++i) {
        if ((set >> i) % 2 != 0)
          sums = {sums[0] + profit[i], sums[1] + weight[i], sums[2] + weight[kItems + i]};
      }
      if (sums[1] <= limit[0] && sums[2] <= limit[1]) most = std::max(most, sums[0]);
    }
    const auto problem = Problem::compile(
        example("knapsack.hpp"), "Knapsack", Bits{kItems},
        {{"profit", profit}, {"weight", {weight.data(), 2, kItems}}, {"limit", limit}});
    EXPECT_EQ(problem.solve({{"generations", 3}}).objective(), -most);
  }
}

TEST_F(OwnProblem, ReachesTheOptimaOfTaillardsFlowShopsAndStopsThere) {
  for (auto [seed, machines, optimum] :
       {std::tuple{i64{873654221}, 5, 1278}, {587595453, 10, 1582}}) {
    constexpr i64 kModulus = (i64{1} << 31) - 1;
    std::vector<i64> minutes(std::size_t{20} * machines);
    for (i64& each : minutes) each = 1 + (99 * (seed = seed * 16807 % kModulus) / kModulus);
    const auto problem = Problem::compile(example("flow_shop.hpp"), "FlowShop", Permutation{20},
                                          {{"minutes", {minutes.data(), machines, 20}}});
    u32 last = 0;
    const Result result = problem.solve({{"generations", 500}, {"target", optimum}},
                                        {[&](const Progress& now) { last = now.generation; }});
    EXPECT_EQ(result.objective(), optimum);
    EXPECT_EQ(result.status(), "feasible");
    EXPECT_LT(last, 500);
  }
}

TEST_F(OwnProblem, IntegersKeepTheirRangesNamesAndPlans) {
  const std::string model = returning(
      "fabevo::Cost(abs(x[0] - 77777) + 0.5 * x[1], std::max(least - x[1], 0))", "int least;");
  const Integers ranges({{-2'000'000, 2'000'000, "far"}, {-9, 9}});
  const Problem problem = compile(model, ranges, {{"least", -3}});
  const Result best = problem.solve();
  EXPECT_EQ(best.objective(), -1.5);
  const DataTable plan{{"gene", "value"}, {{"far", 77777}, {1, -3}}};
  EXPECT_EQ(best.table("genes").rows, plan.rows);
  EXPECT_EQ(problem.solve({{"start-from", plan}, {"time-limit", 1e-9}}).objective(), -1.5);
  PopulationEvaluator kernels(problem);
  EXPECT_THAT(kernels.evaluate(std::vector<i64>{77770, -5}), testing::ElementsAre(Fitness{4.5, 2}));

  const Problem impossible = compile(model, ranges, {{"least", 11}});
  const Result nearest = impossible.solve({{"runs", 2}});
  EXPECT_EQ(nearest.status(), "infeasible");
  EXPECT_EQ(nearest.metric("violation"), Value(2));
  EXPECT_EQ(impossible.solve({{"evaluate", plan}}).metric("violation"), Value(14));
}

TEST_F(OwnProblem, ACheckpointResumesOnlyItsOwnModel) {
  const std::string model = returning("factor * x[0] * x[7] - x[3] * x[5]", "int factor;");
  const Problem problem = compile(model, Permutation(40), {{"factor", 1}});
  const Parameters job{{"generations", 6}, {"islands", 2}};
  Parameters saving = job;
  saving.emplace_back("checkpoint", folder.path("state"));
  std::atomic<bool> stop = false;
  EXPECT_TRUE(
      problem.solve(saving, {[&](const Progress& now) { stop = now.generation > 2; }, &stop})
          .interrupted());
  u32 first = kNone;
  const Result resumed = problem.solve(
      saving, {[&](const Progress& now) { first = std::min(first, now.generation); }});
  EXPECT_GT(first, 2);
  EXPECT_EQ(resumed.table("genes").rows, problem.solve(job).table("genes").rows);
  const auto resume = [&](const std::string& text, int factor) {
    static_cast<void>(compile(text, Permutation(40), {{"factor", factor}}).solve(saving));
  };
  EXPECT_THAT([&] { resume(model, 2); }, throws("another value for a member"));
  EXPECT_THAT([&] { resume(model + "// Edited.", 1); }, throws("another model"));
}

TEST_F(OwnProblem, AStructThatWillNotDoIsNamedInTheUsersTerms) {
  expect_refused(returning("cots"), "m.hpp:2: ");
  expect_refused("struct Other {};", "has no struct 'M'");
  expect_refused("struct M {};", "M: it needs a function evaluate(auto x) const");
  expect_refused(returning("0", "using Move = fabevo::Flip;"), "does not suit a Permutation");
  expect_refused(returning("0", "int delta(auto x, auto move) { return 0; }"),
                 "delta cannot be called");
  expect_refused("#include \"other.hpp\"\n" + returning("0"), "m.hpp:1: a model is one file");
  expect_refused(returning("0"), "from 1 to 1048576 genes, not 0", Bits(0));
  expect_refused(returning("0"), "gene 0: expected a range of ints", Integers({{3, 2}}));
}

TEST_F(OwnProblem, EachMemberNeedsAValueThatFits) {
  const std::string model = returning(
      "a[0] + b + c + d", "fabevo::Array<short> a; unsigned b; float c = 0; bool d = true;");
  const std::vector a{-32768.0, 2.0};
  const auto refused = [&](const MemberValues& members, const std::string& phrase) {
    expect_refused(model, phrase, Bits(2), members);
  };
  refused({{"b", 1}}, "the member 'a' was given no array");
  refused({{"a", a}}, "the member 'b' was given no value");
  refused({{"a", a}, {"b", 1}, {"e", 1}}, "no public member 'e'");
  refused({{"a", 1}, {"b", 1}}, "a is an array, and was given one number");
  refused({{"a", a}, {"b", -1}}, "b is -1, which its type cannot hold");
  refused({{"a", std::vector{1, 32768}}, {"b", 1}}, "a[1] is 32768");
  refused({{"a", std::vector{0.5}}, {"b", 1}}, "a[0] is 0.5");
  refused({{"a", a}, {"b", 1}, {"c", 1e39}}, "c is 1e+39");
  refused({{"a", a}, {"b", 1}, {"d", 2}}, "d is 2");
  EXPECT_EQ(compile(model, Bits(2), {{"a", a}, {"b", 32770}, {"c", 0.25}}).solve().objective(),
            3.25);
}

TEST_F(OwnProblem, LoadingCatchesMistakesInIndicesAndArithmetic) {
  const std::vector six{1, 2, 3, 4, 5, 6};
  expect_refused(returning("a(0, 3)", "fabevo::Array<int> a;"),
                 "a(0, 3) is out of range: a has 2 rows and 3 columns", Bits(2),
                 {{"a", {six.data(), 2, 3}}});
  expect_refused(returning("x[x[0] + 1]"), "gene 6 is out of range: the genome has 6 genes");
  expect_refused("struct M { int evaluate(auto x) const {\n int a[5] = {};\n return a[x[0]]; } };",
                 "m.hpp:3: an index is out of the range");
  expect_refused(returning("x[0] * 1000000000"), "m.hpp:2: a product overflows");
  expect_refused(returning("7 / x[0]"), "m.hpp:2: an integer is divided by zero");
}

TEST_F(OwnProblem, ABadCostIsRefusedWithItsGenome) {
  expect_refused(returning("sqrt(x[0] - 9.0)"), "not a number for the genome [", Bits(1));
  expect_refused(returning("fabevo::Cost(0, -x[0])"), "under zero for the genome [1]", Bits(1));
  expect_refused(returning("(1L << 53) + x[0]"),
                 "past 2^53, which a double cannot hold, for the genome [1]", Bits(1));
  PopulationEvaluator kernels(compile(returning("0"), Permutation(3)));
  EXPECT_THAT([&] { static_cast<void>(kernels.evaluate(std::vector<i64>{0, 1, 2, 2, 0, 2})); },
              throws("genome 1, gene 2: 2 is repeated"));
}

TEST_F(OwnProblem, ADeltaThatIsWrongOnlyNearTheOptimumIsCaughtInTheSearch) {
  const Problem problem = compile(R"(struct M {
    int evaluate(auto x) const { int ones = 0; for (int bit : x) ones += bit; return ones; }
    int delta(auto x, fabevo::Flip m) const {
      return x[m.i] != x[m.j] ? 0 : (1 - 2 * x[m.i]) * (evaluate(x) == 3 ? 2 : 1);
    }
  };)",
                                  Bits(64));
  for (const char* backend : {"cpu", "reference"}) {
    EXPECT_THAT([&] { static_cast<void>(problem.solve({{"backend", backend}})); },
                throws("delta does not agree with evaluate"));
  }
}

TEST_F(OwnProblem, TheMathLibraryNeedsLeave) {
  const std::string model = returning("std::sin(1.0F * x[0])");
  expect_refused(model, "it calls sinf, which a GPU and a CPU round differently");
  EXPECT_EQ(
      compile(model, Permutation(6), {}, {{"exact", false}}).solve().table("genes").rows[0][1],
      Value(5));
}

TEST_F(OwnProblem, OurExponentialAndLogarithmAreNearTheLibrarys) {
  for (int step = -7450; step <= 7097; step += 3) {
    const double x = step / 10.0;
    EXPECT_DOUBLE_EQ(fabevo::exp(x), std::exp(x)) << x;
    EXPECT_DOUBLE_EQ(fabevo::log(std::exp(x)), std::log(std::exp(x))) << x;
  }
  EXPECT_EQ(fabevo::exp(710), HUGE_VAL);
  EXPECT_EQ(fabevo::log(0), -HUGE_VAL);
  EXPECT_TRUE(std::isnan(fabevo::log(-1)) && std::isnan(fabevo::exp(NAN)));
}

TEST_F(OwnProblem, TheCacheIsPrivateAndStandsInForACompiler) {
  const std::string model = returning("x[0] + 5");
  const auto expect_solved = [&] { EXPECT_EQ(compile(model, Bits(2)).solve().objective(), 5); };
  const fs::path kept = folder.path("cache/fabevo");
  {
    const Variable shell("CXX", "c++; touch " + folder.path("ran"));
    EXPECT_THAT([&] { compile(model, Bits(2)); }, throws<BackendError>("CXX"));
    EXPECT_FALSE(fs::exists(folder.path("ran")));
  }
  expect_solved();
  EXPECT_EQ(fs::status(kept).permissions(), fs::perms::owner_all);
  {
    const Variable none("CXX", folder.path("none"));
    expect_solved();
  }
  for (const auto& entry : fs::recursive_directory_iterator(kept)) {
    if (entry.is_regular_file()) fs::resize_file(entry, entry.file_size() / 2);
  }
  expect_solved();
  fs::permissions(kept, fs::perms::all);
  EXPECT_THAT(compile(model, Bits(2)).warnings(), testing::ElementsAre(HasSubstr("are not kept")));
  const Variable none("CXX", folder.path("none"));
  EXPECT_THROW(compile(model, Bits(2)), BackendError) << "others could have written that cache";
}

}  // namespace
}  // namespace fabevo::test
