// What is written where, and what must survive it.
#include "src/io/text.hpp"
#include "src/io/unicode.hpp"
#include "src/io/xlsx/workbook.hpp"
#include "src/problems/registry.hpp"
#include "src/report/format.hpp"
#include "src/report/writers.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

std::string exported(const std::string& name) { return fixture("exports/" + name); }

TEST(Outputs, TheUsersFilesNeedForce) {
  Folder mine;
  fs::copy(exported("out-overwrites-products"), mine.path());
  fs::copy(exported("generate-overwrites"), mine.path());
  for (const char* name : {"page.html", "model.mps", "views.csv"}) mine.write(name, "mine");
  const Args grouping{"grouping", mine.path("demand.csv"), "--out", mine.path()};
  const Args capacity{"capacity", exported("out-xlsx-makes-folder")};
  const std::vector<std::pair<Args, std::string>> jobs{
      {grouping, "products.csv"},
      {{"generate", "capacity", "--out", mine.path()}, "routes.csv"},
      {{"template", "lattice", "--out", mine.path()}, "views.csv"},
      {capacity + Args{"--report", mine.path("page.html")}, "page.html"},
      {capacity + Args{"--export-model", mine.path("model.mps")}, "model.mps"}};
  for (const auto& [job, file] : jobs) {
    const std::string before = mine.read(file);
    expect_refusal(job, {file, "--force"});
    EXPECT_EQ(mine.read(file), before);
    EXPECT_EQ(run(job + Args{"--force"}).code, 0);
    EXPECT_NE(mine.read(file), before);
    EXPECT_EQ(run(job).code, 0) << "its own output needs no force";
  }
}

TEST(Outputs, AnInputIsNeverReplaced) {
  Folder folder;
  fs::copy(exported("out-overwrites-products"), folder.path());
  expect_refusal({"grouping", folder.path(), "--out", folder.path(), "--force"},
                 {"one of the input tables"});
  const Args job{"grouping", folder.path(), "--out", folder.path("plan")};
  ASSERT_EQ(run(job).code, 0);
  EXPECT_EQ(run(job + Args{"--start-from", folder.path("plan")}).code, 0);
  folder.write("plan/products.csv", "product,group\nA,mine\nB,mine\n");
  expect_refusal(job + Args{"--start-from", folder.path("plan"), "--force"},
                 {"one of the input tables"});
  expect_refusal(job, {"--force"});
  expect_refusal(
      {"grouping", folder.path(), "--report", folder.path("x"), "--checkpoint", folder.path("x")},
      {"two options name it"});
}

TEST(Outputs, NoTableOfAnEarlierRunIsLeft) {
  Folder out{{"notes.csv", "mine"}};
  const Args job{"capacity", exported("stale-table-in-out"), "--out", out.path()};
  ASSERT_EQ(run(job).code, 0);
  ASSERT_TRUE(fs::exists(out.path("scenarios.csv")));
  ASSERT_EQ(run(job + Args{"--scenario", "low"}).code, 0);
  EXPECT_FALSE(fs::exists(out.path("scenarios.csv")));
  EXPECT_EQ(out.read("notes.csv"), "mine");
  for (const std::string problem :
       {"capacity", "grouping-atr", "lattice", "loading", "similarity"}) {
    const Folder released;
    fs::copy(fixture("version-1/" + problem + ".plan"), released.path());
    ASSERT_EQ(run({"grouping", exported("csv-for-excel"), "--out", released.path()}).code, 0);
    Args names;
    for (const auto& entry : fs::directory_iterator(released.path()))
      names.push_back(entry.path().filename());
    EXPECT_THAT(names, testing::UnorderedElementsAre(".fabevo-files", "summary.csv", "products.csv",
                                                     "comparison.csv", "groups.csv"));
  }
}

TEST(Outputs, ANameMustNotPromiseAnotherType) {
  const Folder out;
  const Args job{"capacity", exported("out-xlsx-makes-folder")};
  expect_refusal(job + Args{"--report", out.path("r.pdf")}, {"not a .pdf file"});
  expect_refusal(job + Args{"--out", out.path("plan.XLS")}, {"not a .xls file"});
  EXPECT_TRUE(fs::is_empty(out.path()));
}

TEST(Outputs, AWorkbookKeepsNamesAsText) {
  if (!kHasXlsxWriter) GTEST_SKIP() << "built without libxlsxwriter";
  Folder folder{{"demand.csv", "product,W1\n=1+1,5\n_x0041_,6\n<r>b</r>,8\n"}};
  for (const auto& [input, names] : std::vector<std::pair<std::string, Args>>{
           {exported("csv-for-excel"), {"晶圓甲", "00123", "1-2", "12E3"}},
           {folder.path(), {"=1+1", "_x0041_", "<r>b</r>"}}}) {
    ASSERT_EQ(run({"grouping", input, "--out", folder.path("plan.xlsx")}).code, 0);
    const Workbook book(folder.read("plan.xlsx"), "plan");
    EXPECT_EQ(book.sheet_names(), (Args{"summary", "products", "comparison", "groups"}));
    const Sheet products = book.sheet(1);
    Args written;
    for (u32 row = 1; row < products.rows(); ++row) {
      written.emplace_back(products.cell(row, 0));
      EXPECT_EQ(products.kind(row, 0), CellKind::kText);
      EXPECT_EQ(products.kind(row, 1), CellKind::kNumber);
    }
    EXPECT_THAT(written, testing::UnorderedElementsAreArray(names));
  }
}

class EachProblem : public testing::TestWithParam<std::string> {};

TEST_P(EachProblem, ReadsItsWorkbookBack) {
  if (!kHasXlsxWriter) GTEST_SKIP() << "built without libxlsxwriter";
  const SampleJob sample(GetParam());
  const Folder out;
  const std::string plan = out.path("plan.xlsx");
  const double objective = solve(sample.job() + Args{"--out", plan}).objective();
  const Outcome scored = solve(sample.job() + Args{"--evaluate", plan});
  EXPECT_NEAR(scored.objective(), objective, 1e-9 * objective);
  EXPECT_EQ(scored.err, "");
  EXPECT_NEAR(solve(sample.job() + Args{"--start-from", plan, "--out", plan}).objective(),
              objective, 1e-9 * objective);
}

TEST_P(EachProblem, HasATemplateThatSolvesWithNoWarning) {
  const ProblemSpec& problem = require_problem(GetParam());
  for (const TableSpec& table : problem.tables) {
    if (table.is_internal) continue;
    for (const ColumnSpec& column : table.columns) EXPECT_NE(column.help, "") << column.name;
  }
  const Folder out;
  Args answers;
  for (const char* name : {"folder", kHasXlsxWriter ? "book.xlsx" : "folder"}) {
    const Outcome made = run({"template", GetParam(), "--out", out.path(name)});
    const auto words = split(trim(made.out).substr(made.out.rfind("fabevo ")), " ");
    const Outcome solved = solve(Args(words.begin() + 1, words.end()));
    EXPECT_EQ(solved.err, "");
    answers.push_back(solved.answer());
  }
  EXPECT_EQ(answers[0], answers[1]);
}

INSTANTIATE_TEST_SUITE_P(Outputs, EachProblem, testing::ValuesIn(problem_names()),
                         [](const auto& test) { return test.param; });

TEST(Outputs, TheReportNamesItsSourcesAndKeepsNamesWhole) {
  Folder out{{"demand.csv", "product,W1\n\u05D0\u05D1,9\n3 <b>,9\n"}};
  const auto page = [&](const Args& job) {
    EXPECT_EQ(run(Args{"grouping"} + job + Args{"--report", out.path("r.html")}).code, 0);
    return out.read("r.html");
  };
  EXPECT_THAT(
      page({exported("report-lacks-context"), "--availability", "0.55"}),
      testing::AllOf(HasSubstr("<h1>Run the 2 products in"), HasSubstr("demand.csv</bdi>: 2 rows"),
                     HasSubstr("--availability 0.55"), HasSubstr("taken as zero"),
                     HasSubstr("<dt>ATR</dt><dd>average tool requirement")));
  EXPECT_THAT(page({exported("report-rtl-name")}), HasSubstr("</bdi>, <bdi>-40C test</bdi>"));
  EXPECT_THAT(page({out.path()}),
              testing::AllOf(HasSubstr("<bdi>\u05D0\u05D1</bdi>, <bdi>3 &#60;b&#62;</bdi>"),
                             HasSubstr("the defaults hold")));
}

TEST(Outputs, TextFitsEightyColumns) {
  for (const Args& job :
       {Args{"lattice", bundled("lattice-ems96"), "--budget", "10%"},
        Args{"loading", bundled("loading-30")}, Args{"capacity", bundled("capacity-backend")},
        Args{"grouping", bundled("grouping-60")},
        Args{"similarity", bundled("similarity-24"), "--rush", "PO1"}}) {
    const Outcome outcome =
        run(job + Args{"--method", "ga", "--generations", "1", "--population", "2"});
    EXPECT_EQ(outcome.code, 0) << outcome.err;
    for (std::size_t start = 0, end = 0; (end = outcome.out.find('\n', start)) != std::string::npos;
         start = end + 1) {
      EXPECT_LE(display_width(outcome.out.substr(start, end - start)), 80)
          << outcome.out.substr(start, end - start);
    }
  }
}

TEST(Outputs, RoundAsAPersonWould) {
  ResultTable table("figures", {"value"});
  table.add({0.727306, 547.917, 205'321.4653, 0.0381394, 2.0});
  Args shown;
  for (std::size_t row = 0; row < table.rows(); ++row) shown.push_back(table.shown(row, 0));
  EXPECT_THAT(shown, testing::ElementsAre("0.7273", "547.9", "205,321", "0.03814", "2"));
  EXPECT_EQ(percent(0.0000198), "0.002%");
  EXPECT_EQ(percent(1.0 / 12), "8.3%");
  EXPECT_EQ(percent(0.5264), "52.6%");
  EXPECT_EQ(percent(0.99996), "99.996%");
}

TEST(Outputs, APlanAsPrintedIsFeasible) {
  const Args job{"capacity", exported("printed-plan-infeasible")};
  EXPECT_THAT(run(job).out, testing::ContainsRegex("\n  A +133,333 "));
  const Folder printed{{"products.csv", "product,quantity\nA,133333\n"}};
  EXPECT_EQ(solve(job + Args{"--evaluate", printed.path()}).status(), "feasible");
  EXPECT_EQ(readable_at_most(2.0 / 3, 0.66), "0.66");
  EXPECT_EQ(readable_at_most(92.0 / 3, 0), "30");
  EXPECT_EQ(whole(-0.2), "0");
  EXPECT_EQ(whole(1234.6), "1,235");
  for (const auto& [share, shown] :
       {std::pair(0.814, "81%"), {0.998, "99%"}, {1 - 1e-12, "100%"}, {1.002, "101%"}})
    EXPECT_EQ(whole_percent(share), shown);
  EXPECT_EQ(readable_at_most(49'999.999'999'999'99, 0), "50,000");
  EXPECT_EQ(readable_at_most(133'333.6, 133'333.25), "133,333.6");
}

TEST(Outputs, AnExportedModelKeepsWithinSolversLimits) {
  Folder out{{"views.csv", "view,rows,frequency\na,8000000000000000,1e9\n(),1,1e9\n"}};
  for (const std::string& input : {exported("mps-huge-costs"), out.path()}) {
    EXPECT_THAT(
        run({"lattice", input, "--budget", "40000000000000", "--export-model", out.path("m.mps")})
            .err,
        HasSubstr("are divided by"));
    const std::string model = out.read("m.mps");
    EXPECT_THAT(model, testing::Not(HasSubstr("rhs cost")));
    for (const std::string_view word : split(model, " \n"))
      EXPECT_LT(std::abs(parse_number(word, DecimalMark::kPoint).value_or(0)), 1e15);
  }
}

}  // namespace
}  // namespace fabevo::test
