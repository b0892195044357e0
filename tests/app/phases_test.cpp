// The phases of a solve as users see them: in JSON, on the progress line, and in the report.
#include <sstream>

#include "fabevo/fabevo.hpp"
#include "src/cli/program.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

Args lattice() { return {"lattice", bundled("lattice-ems96"), "--budget", "5%"}; }

struct Job {
  std::string name;
  Args arguments;
  bool maximizes;
  std::string typical_phase;
};

std::vector<Job> jobs() {
  const Args backend{"capacity", bundled("capacity-backend"), "--scenario", "1"};
  const Args periods{"capacity", bundled("capacity-periods")};
  const Args orders{"similarity", bundled("similarity-24")};
  return {{"Lattice", lattice(), false, "relaxation"},
          {"ForwardGreedy", lattice() + Args{"--method", "fgs-ga", "--generations", "2"}, false,
           "forward greedy"},
          {"Loading", {"loading", bundled("loading-fms1")}, true, "volume algorithm"},
          {"Throughput",
           {"loading", bundled("loading-fms1"), "--objective", "throughput"},
           true,
           "fewest minutes"},
          {"Capacity", backend, true, "one more machine"},
          {"SampledWeeks",
           backend + Args{"--teep-spread", "0.1", "--samples", "40", "--generations", "2"}, true,
           "memetic search"},
          {"Periods", periods, true, "least stock"},
          {"Purchases", periods + Args{"--buy", "max"}, false, "bound tightening"},
          {"Subsets", {"grouping", bundled("grouping-14")}, false, "dynamic programming"},
          {"Atr", {"grouping", bundled("grouping-14"), "--method", "ga"}, false, "tie-break"},
          {"Sse",
           {"grouping", bundled("grouping-14"), "--method", "ga", "--objective", "sse"},
           false,
           "memetic search"},
          {"Batching", orders + Args{"--batch-size", "5"}, true, "column generation"},
          {"Rush", orders + Args{"--rush", "PO1"}, true, "comparison"}};
}

class Phases : public testing::TestWithParam<Job> {};

TEST_P(Phases, GoFromTheInputToTheResultAndDoNotOverlap) {
  const Outcome outcome = solve(GetParam().arguments);
  const std::vector<Phase> phases = outcome.phases();
  EXPECT_EQ(phases.front().name, "input");
  EXPECT_THAT(outcome.phase_names(), Contains(GetParam().typical_phase));
  EXPECT_EQ(phases.back().name, "result");
  double seconds = 0;
  double in_backend = 0;
  for (const Phase& phase : phases) {
    seconds += phase.seconds;
    in_backend += phase.backend;
    EXPECT_LE(phase.backend, phase.seconds) << phase.name;
    EXPECT_EQ(phase.calls > 0, phase.warps > 0) << phase.name;
  }
  EXPECT_LE(seconds, outcome.number("/seconds/total"));
  EXPECT_GE(seconds, outcome.number("/seconds/search"));
  EXPECT_DOUBLE_EQ(in_backend, outcome.number("/seconds/backend_total"));
}

TEST_P(Phases, OnlyEverImproveThePlanAndTheBound) {
  const Outcome outcome = solve(GetParam().arguments);
  const double sign = GetParam().maximizes ? -1 : 1;
  const double rounding = 1e-12 * outcome.objective();
  double cost = HUGE_VAL;
  double least_cost = -HUGE_VAL;
  for (const Phase& phase : outcome.phases()) {
    const double its_cost = sign * phase.objective.value_or(sign * HUGE_VAL);
    const double its_least_cost = sign * phase.bound.value_or(-sign * HUGE_VAL);
    EXPECT_LE(its_cost, cost + rounding) << phase.name;
    EXPECT_GE(its_least_cost, least_cost - rounding) << phase.name;
    cost = its_cost;
    least_cost = its_least_cost;
  }
  EXPECT_EQ(sign * cost, outcome.objective());
  EXPECT_LE(least_cost, cost);
}

TEST_P(Phases, HaveTheSameCallsAndWarpsOnAnyThreadsAndOnTheReference) {
  const auto use_with = [&](const Args& options) {
    std::vector<std::tuple<std::string, std::uint64_t, double>> use;
    for (const Phase& phase : solve(GetParam().arguments + options).phases())
      use.emplace_back(phase.name, phase.calls, phase.warps);
    return use;
  };
  EXPECT_EQ(use_with({"--backend", "reference", "--threads", "1"}), use_with({"--threads", "3"}));
}

INSTANTIATE_TEST_SUITE_P(All, Phases, testing::ValuesIn(jobs()),
                         [](const auto& test) { return test.param.name; });

TEST(PhaseList, HasACallForEachGenerationOfEachIslandAndRun) {
  const Outcome outcome = solve({"loading", bundled("loading-30"), "--method", "ga", "--population",
                                 "5", "--generations", "2", "--islands", "3", "--runs", "2"});
  const Args one_run{"set-up", "relaxation", "set-up", "memetic search", "result"};
  ASSERT_EQ(outcome.phase_names(), Args{"input"} + one_run + one_run);
  // A warp anneals each individual, and the initial population is a call too.
  EXPECT_EQ(outcome.phases()[4].calls, 3 * 3);
  EXPECT_EQ(outcome.phases()[4].warps, 5);
}

TEST(PhaseList, KeepsOtherObjectivesOutOfTheRunsOwn) {
  const Outcome outcome =
      solve({"grouping", bundled("grouping-14"), "--tradeoff", "--generations", "1"});
  EXPECT_THAT(outcome.phase_names(), Contains("tradeoff: dynamic programming"));
  for (const Phase& phase : outcome.phases()) {
    if (!phase.name.starts_with("tradeoff: ")) continue;
    EXPECT_EQ(phase.objective, outcome.objective()) << phase.name;
  }
  EXPECT_THAT(solve({"capacity", bundled("capacity-backend")}).phase_names(),
              Contains("scenario 2 of 3: linear program"));
}

TEST(PhaseList, OfAnEvaluationIsEmpty) {
  const Folder plan;
  solve(lattice() + Args{"--method", "greedy", "--out", plan.path()});
  EXPECT_THAT(solve(lattice() + Args{"--evaluate", plan.path()}).phases(), ElementsAre());
}

TEST(ProgressLine, NamesEachPhaseAsItBegins) {
  std::ostringstream out;
  std::ostringstream terminal;
  ASSERT_EQ(cli::run_program(lattice(), {out, terminal, true, nullptr}), 0);
  for (const char* phase : {"greedy", "relaxation, best 5,", "branch and bound"})
    EXPECT_THAT(terminal.str(), HasSubstr(std::string("\r\x1B[K") + phase));
  EXPECT_THAT(terminal.str(), testing::EndsWith("\r\x1B[K"));
}

TEST(ProgressCallback, NamesThePhaseOfEachGeneration) {
  Args names;
  const auto note = [&](const Progress& progress) { names.push_back(progress.phase); };
  const Parameters parameters{{"method", "ga"}, {"generations", "1"}};
  static_cast<void>(Problem::load("loading", bundled("loading-30")).solve(parameters, {note}));
  EXPECT_THAT(names, ElementsAre("memetic search", "memetic search"));
}

TEST(ConvergenceChart, HasABandForALongPhase) {
  const Folder folder;
  solve({"loading", bundled("loading-30"), "--method", "ga", "--generations", "3", "--report",
         folder.path("page.html")});
  EXPECT_THAT(folder.read("page.html"),
              testing::ContainsRegex("<rect class=.band.[^>]*><title>memetic search<"));
}

}  // namespace
}  // namespace fabevo::test
