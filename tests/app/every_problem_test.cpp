// What must hold for each problem, under each of its methods.
#include <fmt/format.h>

#include "src/problems/registry.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

/// A problem's tables, for input that is made by hand.
struct Case {
  Args job;  ///< The problem, and its options.
  /// Each table's name, header and one row, in which {0} is a name and {1} is a number.
  std::vector<std::array<std::string, 3>> tables;
};

const std::vector<Case> kCases{
    {{"lattice", "--budget", "50%"}, {{"views", "view,rows,frequency", "{0},{1},{1}"}}},
    {{"loading"},
     {{"parts", "part,batch,operation,machine,minutes,slots", "{0},{1},{0},{0},1,{1}"},
      {"machines", "machine,minutes,slots", "{0},7,{1}"}}},
    {{"capacity"},
     {{"routes", "product,operation,machine,uph", "{0},{0},{0},1"},
      {"machines", "machine,count,hours", "{0},{1},{1}"},
      {"demand", "product,min,max", "{0},{1},{1}"}}},
    {{"grouping"}, {{"demand", "product,w1", "{0},{1}"}}},
    {{"similarity", "--batch-size", "2"},
     {{"orders", "order,lots", "{0},{1}"},
      {"workstations", "workstation,hours", "{0},7"},
      {"workload", "order,workstation,bucket,hours", "{0},{0},1,{1}"}}}};

class HandMadeInput : public testing::TestWithParam<Case> {
 protected:
  [[nodiscard]] Args job(const Args& more) const {
    return GetParam().job + Args{input_.path(), "--generations", "2", "--population", "5"} + more;
  }
  static const Args& methods() { return require_problem(GetParam().job[0]).methods; }

  void fill(const Args& names, int number) {
    for (const auto& [table, header, row] : GetParam().tables) {
      std::string text = header + "\n";
      for (const std::string& name : names)
        text += fmt::format(fmt::runtime(row), name, number) + "\n";
      input_.write(table + ".csv", text);
    }
  }

  /// For input on which no method can go wrong.
  void expect_one_answer() const {
    const double optimum = solve(job({"--method", "exact"})).objective();
    for (const std::string& method : methods()) {
      EXPECT_NEAR(solve(job({"--method", method, "--generations", "30"})).objective(), optimum,
                  1e-9)
          << method;
    }
  }

 private:
  Folder input_;
};

class EveryProblem : public testing::TestWithParam<std::string> {
 protected:
  [[nodiscard]] Args job(const Args& more) const {
    return sample_.job() + Args{"--generations", "2", "--population", "5"} + more;
  }
  static const Args& methods() { return require_problem(GetParam()).methods; }

 private:
  SampleJob sample_{GetParam()};
};

INSTANTIATE_TEST_SUITE_P(All, EveryProblem, testing::ValuesIn(problem_names()),
                         [](const auto& test) { return test.param; });

TEST_P(HandMadeInput, TakesTheSmallestInput) {
  fill({"a"}, 7);
  expect_one_answer();
}

TEST_P(HandMadeInput, TakesValuesThatAreAllEqual) {
  fill({"a", "b", "c"}, 7);
  expect_one_answer();
}

TEST_P(HandMadeInput, TakesValuesThatAreAllZero) {
  fill({"a", "b", "c"}, 0);
  if (GetParam().job[0] != "loading") return expect_one_answer();
  for (const std::string& method : methods())
    expect_refusal(job({"--method", method}), {"COF divides by their sum"});
}

TEST_P(EveryProblem, GivesOnePlanOnEveryBackEnd) {
  for (const std::string& method : methods()) {
    const std::string plan =
        solve(job({"--method", method, "--backend", "reference"})).json("/plan");
    for (const char* threads : {"1", "5"}) {
      EXPECT_EQ(solve(job({"--method", method, "--threads", threads})).json("/plan"), plan)
          << method;
    }
  }
}

TEST_P(EveryProblem, ReadsBackThePlanThatItWroteAndNeverEndsWorse) {
  const Folder out;
  const double optimum = solve(job({"--method", "exact", "--out", out.path()})).objective();
  EXPECT_NEAR(solve(job({"--evaluate", out.path()})).objective(), optimum, 1e-12 * optimum);
  for (const std::string& method : methods()) {
    EXPECT_NEAR(solve(job({"--method", method, "--start-from", out.path()})).objective(), optimum,
                1e-9 * optimum)
        << method;
  }
}

TEST_P(HandMadeInput, NamesStayTextAndComeBack) {
  fill({"=1*2", "@x", "-<b>&"}, 7);
  const Folder out;
  const double objective = solve(job({"--out", out.path()})).objective();
  const std::string plan =
      out.read(std::string(require_problem(GetParam().job[0]).plan.name) + ".csv");
  EXPECT_THAT(plan, testing::Not(testing::ContainsRegex("(\n|,)\"?[=@]")));
  EXPECT_EQ(solve(job({"--evaluate", out.path()})).objective(), objective);
}

TEST_P(HandMadeInput, WritesAPageThatStandsAlone) {
  for (const int number : {7, 0}) {
    fill({"<script>", "a&b", "c"}, number);
    const Folder out;
    if (number == 0 && GetParam().job[0] == "loading") continue;
    solve(job({"--report", out.path("page.html")}));
    const std::string page = out.read("page.html");
    EXPECT_THAT(page,
                testing::AllOf(testing::HasSubstr("<dt>Gap</dt>"), testing::EndsWith("</html>\n")));
    EXPECT_LT(page.find("<h1>"), page.find("<svg"));
    // With zeros all plans are equally good, so the chart of convergence would be one point.
    EXPECT_TRUE(number != 0 || page.find("Convergence") == std::string::npos);
    EXPECT_THAT(page,
                testing::Not(testing::ContainsRegex("<script|a&b|http:|https:|src=|nan|inf[^e]")));
  }
}

TEST_P(EveryProblem, HasAPlanWhenTheTimeIsUpAtOnce) {
  for (const std::string& method : methods()) {
    EXPECT_NE(solve(job({"--method", method, "--time-limit", "1e-9"})).status(), "infeasible")
        << method;
  }
}

// A loading, a grouping and a set of batches always exist.
TEST(NoFeasiblePlan, IsExitCode3UnderEveryMethod) {
  const Folder folder{{"views.csv", "view,rows\na,5\n"},
                      {"routes.csv", "product,operation,machine,uph\nA,1,M,1\n"},
                      {"machines.csv", "machine,count,hours\nM,0,9\n"},
                      {"demand.csv", "product,min,max\nA,2,3\n"}};
  const Folder book{{"orders.csv", "order,lots\nA,5\n"},
                    {"workstations.csv", "workstation,hours\nW,1\n"},
                    {"workload.csv", "order,workstation,bucket,hours\nA,W,1,1\n"}};
  const Folder out;
  for (const auto& [job, phrase] :
       {std::pair{Args{"lattice", folder.path(), "--budget", "4", "--keep", "a"},
                  "1 over the budget"},
        {{"capacity", folder.path()}, "2 hours short"},
        {{"similarity", book.path(), "--rush", "A"}, "5 more than"}}) {
    for (const std::string& method : require_problem(job[0]).methods) {
      expect_refusal(job + Args{"--method", method, "--report", out.path("page.html")}, {phrase},
                     3);
      EXPECT_THAT(out.read("page.html"), testing::AllOf(testing::HasSubstr("<h1>No plan was found"),
                                                        testing::HasSubstr(phrase)));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(All, HandMadeInput, testing::ValuesIn(kCases),
                         [](const auto& test) { return test.param.job[0]; });

}  // namespace
}  // namespace fabevo::test
