// The public interface.
#include <cmath>

#include "fabevo/fabevo.hpp"
#include "kernels/common/random.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

void expect_input_error(const std::function<void()>& call, const std::string& phrase) {
  EXPECT_THAT(call, testing::ThrowsMessage<InputError>(HasSubstr(phrase)));
}

/// Listed in an order that is not the kernels'.
DataTable views() { return {{"view", "rows"}, {{"b", 30}, {"a+b", 100}, {"()", 1}, {"a", 20.0}}}; }

Problem small_lattice() { return Problem::build("lattice", {{"views", views()}, {"budget", 50}}); }

TEST(Library, SolvesAsTheProgramDoes) {
  const Problem problem =
      Problem::load("loading", bundled("loading-30"), {{"method", "ga"}, {"seed", 2}});
  std::vector<u32> generations;
  const Result result =
      problem.solve({{"seed", 3}, {"generations", 2}, {"population", 4}},
                    {[&](const Progress& now) { generations.push_back(now.generation); }});
  const Outcome expected = solve({"loading", bundled("loading-30"), "--method", "ga", "--seed", "3",
                                  "--generations", "2", "--population", "4"});
  EXPECT_EQ((Outcome{0, result.json(), ""}.answer()), expected.answer());
  EXPECT_EQ(result.bound(), expected.number("/bound"));
  EXPECT_EQ(result.gap(), expected.number("/gap"));
  EXPECT_THAT(generations, ElementsAre(0, 1, 2));
}

TEST(Library, TakesTablesAndPlansFromMemory) {
  // With a and b: a+b reads the 100 facts, then 20, 30, and 20 for the total.
  const Result best = small_lattice().solve();
  EXPECT_EQ(best.status(), "optimal");
  EXPECT_EQ(best.objective(), 170);
  EXPECT_EQ(best.metric("rows"), Value(50));
  EXPECT_EQ(small_lattice().solve({{"evaluate", best.table("views")}}).objective(), 170);
  expect_input_error([&] { static_cast<void>(best.table("view")); }, "it has [views]");

  const Result none = small_lattice().solve({{"evaluate", DataTable{{"view"}, {{"a+b"}}}}});
  EXPECT_EQ(none.status(), "infeasible");
  EXPECT_THAT(none.violations(), ElementsAre(HasSubstr("50 over the budget")));
}

TEST(Library, NamesWhatIsWrong) {
  const auto expect = [](const Parameters& parameters, const std::string& phrase) {
    expect_input_error([&] { Problem::build("lattice", parameters); }, phrase);
  };
  expect({{"budjet", 5}}, "did you mean 'budget'");
  expect({{"budget", 5}, {"budget", 6}}, "takes one value");
  expect({{"budget", true}}, "not a flag");
  expect({{"budget", views()}}, "cannot take a table");
  expect({{"cover-dimensions", "no"}}, "is a flag");
  expect({{"budget", 5}}, "the views table is missing");
  expect({{"views", DataTable{{"view", "rows"}, {{"a"}}}}},
         "the views table, row 1: it has 1 cells");
  expect({{"views", DataTable{{"view", "rows"}, {{"a", 1}, {"b", NAN}}}}}, "row 2, column 'rows'");
  expect_input_error([] { Problem::build("latice", {}); }, "only lattice, loading");
  expect_input_error([] { static_cast<void>(small_lattice().solve({{"budget", 5}})); },
                     "solve has no option");
}

TEST(Library, KeepsThePlanIfAFileCannotBeWritten) {
  const Result result = small_lattice().solve({{"report", "/dev/full"}});
  EXPECT_EQ(result.objective(), 170);
  EXPECT_THAT(result.warnings(), ElementsAre(HasSubstr("cannot write /dev/full")));
}

TEST(PopulationEvaluator, TakesGenesInTheOrderOfTheTable) {
  PopulationEvaluator evaluator(small_lattice());
  EXPECT_EQ(evaluator.genes()[3].name, "a");
  EXPECT_THAT(evaluator.evaluate(
                  std::vector<i64>{0, 0, 0, 0, /**/ 1, 0, 0, 0, /**/ 0, 0, 1, 1, /**/ 1, 0, 1, 1}),
              ElementsAre(Fitness{400, 0}, Fitness{260, 0}, Fitness{221, 0}, Fitness{151, 2}));
  EXPECT_THAT(evaluator.evaluate({}), testing::IsEmpty());

  const auto scoring = [&](const std::vector<i64>& genes) {
    return [&evaluator, genes] { static_cast<void>(evaluator.evaluate(genes)); };
  };
  expect_input_error(scoring({0, 0, 0}), "whole genomes of 4 genes");
  expect_input_error(scoring({0, 0, 0, 0, 0, 2, 0, 0}),
                     "genome 1, gene 1 ('a+b'): expected 0 to 1, found 2");
  expect_input_error(scoring({-1, 0, 0, 0}), "found -1");
  const std::atomic<bool> interrupt = true;
  EXPECT_THROW(static_cast<void>(evaluator.evaluate(std::vector<i64>(4), &interrupt)), Interrupted);
}

/// Each problem's sample, and then some with options that change the scoring.
std::vector<Problem> sample_problems() {
  std::vector<Problem> problems;
  for (const std::string& name : problem_names()) {
    const SampleJob sample(name);
    const Args& job = sample.job();
    Parameters parameters;
    for (std::size_t i = 2; i < job.size(); i += 2)
      parameters.emplace_back(job[i].substr(2), job[i + 1]);
    problems.push_back(Problem::load(name, job[1], parameters));
  }
  problems.insert(problems.end(),
                  {Problem::load("lattice", bundled("lattice-ems96"),
                                 {{"budget", "30%"}, {"update-frequency", 0.5}}),
                   Problem::load("grouping", bundled("grouping-14"), {{"objective", "sse"}}),
                   Problem::load("similarity", bundled("similarity-24"), {{"batch-size", 20}})});
  return problems;
}

TEST(PopulationEvaluator, AgreesWithTheReportAndAcrossBackEnds) {
  for (const Problem& problem : sample_problems()) {
    PopulationEvaluator evaluator(problem, {{"backend", "cpu"}});
    const std::size_t width = evaluator.genes().size();
    Random random(1, RngStream::kGenerate);
    std::vector<i64> genomes;
    for (u32 i = 0; i < 24; ++i) {  // From sparse to dense, so that both verdicts occur.
      for (const GeneRange& gene : evaluator.genes()) {
        const i64 drawn =
            random.below(static_cast<u32>(gene.highest) + 1) % (i % 2 == 0 ? 2 : kNone);
        genomes.push_back(random.below(23) < i ? drawn : 0);
      }
    }
    // Labels that rise by the item, or by the pair of items, make groups that are small enough.
    for (const std::size_t run : {1, 2}) {
      for (std::size_t g = 0; g < width; ++g)
        genomes.push_back(std::min<i64>(static_cast<i64>(g / run), evaluator.genes()[g].highest));
    }
    const std::vector<Fitness> fitness = evaluator.evaluate(genomes);
    EXPECT_EQ(PopulationEvaluator(problem, {{"backend", "reference"}}).evaluate(genomes), fitness);
    EXPECT_GT(std::ranges::count(fitness, 0, &Fitness::violation), 0);
    for (std::size_t i = 0; i < fitness.size(); ++i) {
      const Result plan = evaluator.plan(std::span(genomes).subspan(i * width, width));
      EXPECT_EQ(plan.status() == "infeasible", fitness[i].violation > 0) << plan.json();
      if (fitness[i].violation > 0) continue;
      EXPECT_NEAR(plan.objective().value_or(NAN), fitness[i].objective,
                  (1e-6 * fitness[i].objective) + 1e-12);
    }
  }
}

/// Genomes with each gene drawn from its range, back to back.
std::vector<i64> random_genomes(const PopulationEvaluator& evaluator, u32 count) {
  Random random(1, RngStream::kGenerate);
  std::vector<i64> genomes;
  for (u32 i = 0; i < count; ++i) {
    for (const GeneRange& gene : evaluator.genes())
      genomes.push_back(random.below(static_cast<u32>(gene.highest) + 1));
  }
  return genomes;
}

std::vector<std::byte> packed(const std::vector<i64>& genomes, std::size_t genes) {
  const std::size_t row = (genes + 7) / 8;
  std::vector<std::byte> bytes(genomes.size() / genes * row);
  for (std::size_t i = 0; i < genomes.size(); ++i) {
    bytes[(i / genes * row) + (i % genes / 8)] |=
        static_cast<std::byte>(genomes[i] << (7 - (i % genes % 8)));
  }
  return bytes;
}

TEST(PopulationEvaluator, TakesBytesAndPackedBits) {
  // 875 genes end within a word and within a byte. The generated table is in the kernels' order,
  // and the bundled one is not.
  const test::Folder cube;
  ASSERT_EQ(test::run({"generate", "lattice", "--dimensions", "10", "--views", "875", "--out",
                       cube.path()})
                .code,
            0);
  for (const std::string& input : {cube.path(), test::bundled("lattice-ems96")}) {
    PopulationEvaluator evaluator(Problem::load("lattice", input, {{"budget", "50%"}}),
                                  {{"threads", 3}});
    const std::size_t genes = evaluator.genes().size();
    const std::vector<i64> genomes = random_genomes(evaluator, 400);
    const std::vector<Fitness> expected = evaluator.evaluate(genomes);
    EXPECT_EQ(expected.back().objective,
              evaluator.plan(std::span(genomes).last(genes)).objective());
    EXPECT_EQ(evaluator.evaluate_packed(packed(genomes, genes)), expected);
    std::vector<std::uint8_t> bytes(genomes.begin(), genomes.end());
    EXPECT_EQ(evaluator.evaluate_bytes(bytes), expected);

    const auto score_bytes = [&] { static_cast<void>(evaluator.evaluate_bytes(bytes)); };
    bytes.back() = 2;
    expect_input_error(score_bytes, "genome 399, gene " + std::to_string(genes - 1));
    bytes[(7 * genes) + 33] = 128;
    expect_input_error(score_bytes, "genome 7, gene 33");
  }
  PopulationEvaluator small(small_lattice());
  expect_input_error(
      [&] { static_cast<void>(small.evaluate_packed(std::vector{std::byte{0xF0}, std::byte{8}})); },
      "genome 1: expected zeros");
  PopulationEvaluator groups(Problem::load("grouping", test::bundled("grouping-14")));
  const std::vector<i64> labels = random_genomes(groups, 5);
  EXPECT_EQ(groups.evaluate_bytes(std::vector<std::uint8_t>(labels.begin(), labels.end())),
            groups.evaluate(labels));
  expect_input_error([&] { static_cast<void>(groups.evaluate_packed({})); }, "only a lattice");
}

TEST(PopulationEvaluator, ImprovesEveryProblemAlikeOnEachBackEnd) {
  for (const Problem& problem : sample_problems()) {
    PopulationEvaluator evaluator(problem, {{"backend", "cpu"}});
    const std::vector<i64> start = random_genomes(evaluator, 3);
    const std::vector<Fitness> before = evaluator.evaluate(start);
    std::vector<i64> genomes = start;
    const std::vector<Fitness> after = evaluator.improve(genomes, {.seed = 5});
    EXPECT_EQ(evaluator.evaluate(genomes), after);

    std::vector<i64> by_reference = start;
    PopulationEvaluator(problem, {{"backend", "reference"}}).improve(by_reference, {.seed = 5});
    EXPECT_EQ(by_reference, genomes);

    const std::vector<Fitness> again = evaluator.improve(genomes, {.seed = 6, .trials = 3});
    const auto cost = [&](const Fitness& fitness) {
      return std::pair(fitness.violation,
                       evaluator.maximized() ? -fitness.objective : fitness.objective);
    };
    for (std::size_t i = 0; i < after.size(); ++i) {
      EXPECT_EQ(after[i].violation, 0);
      EXPECT_LT(cost(after[i]), cost(before[i]));
      EXPECT_LE(cost(again[i]), cost(after[i]));
    }
  }
}

TEST(PopulationEvaluator, AnInterruptedImproveChangesNothing) {
  PopulationEvaluator evaluator(small_lattice());
  std::vector<i64> genome{1, 1, 1, 1};
  const std::atomic<bool> interrupt = true;
  EXPECT_THROW(evaluator.improve(genome, {}, &interrupt), Interrupted);
  EXPECT_THAT(genome, testing::Each(1));
  // Of the plans within 50 rows, b and a cost least: 30 + 100 + 20 + 20.
  EXPECT_THAT(evaluator.improve(genome), ElementsAre(Fitness{170, 0}));
}

/// The least of -x - y with x + 2y <= 10, x in [-5, 4] and y in [0, 4e9] is at (4, 3).
void corner(std::span<const i64> genomes, std::span<Fitness> fitness) {
  for (std::size_t i = 0; i < fitness.size(); ++i) {
    const auto x = static_cast<double>(genomes[2 * i]);
    const auto y = static_cast<double>(genomes[(2 * i) + 1]);
    fitness[i] = {-x - y, x + (2 * y) - 10};
  }
}

TEST(Minimize, FindsAConstrainedOptimumInAWideRange) {
  const std::vector<GeneRange> genes{{-5, 4}, {0, 4'000'000'000}};
  const BestFound best =
      minimize(genes, corner, {{"islands", 2}, {"generations", 150}, {"population", 16}});
  EXPECT_THAT(best.genome, ElementsAre(4, 3));
  EXPECT_EQ(best.fitness, (Fitness{-7, 0}));
  EXPECT_EQ(best.evaluations, 2 * 16 * 151);
}

TEST(Minimize, RefusesWhatItCannotSearch) {
  const std::vector<GeneRange> bit(1);
  expect_input_error([] { minimize({}, corner); }, "at least one gene");
  expect_input_error([] { minimize(std::vector<GeneRange>{{3, 2}}, corner); }, "gene 0");
  expect_input_error([] { minimize(std::vector<GeneRange>{{0, i64{1} << 32}}, corner); }, "2^32");
  expect_input_error(
      [&] { minimize(bit, [](auto /*genomes*/, auto fitness) { fitness[1].objective = NAN; }); },
      "genome 1 is not a number");
  EXPECT_THROW(
      minimize(bit, [](auto /*genomes*/, auto /*fitness*/) { throw std::domain_error("own"); }),
      std::domain_error);
}

}  // namespace
}  // namespace fabevo::test
