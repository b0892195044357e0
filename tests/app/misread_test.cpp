// Files that could give a confident plan for a problem that the user never posed.
#include <fmt/ranges.h>

#include "src/io/csv/reader.hpp"
#include "src/problems/registry.hpp"
#include "tests/support/readings.hpp"

namespace fabevo::test {
namespace {

using testing::HasSubstr;

std::string reading_of(const Outcome& outcome) { return outcome.text("/inputs/demand/reading"); }

TEST(Misread, TheLayoutGoesByTheLabels) {
  for (const auto& [name, warning] : {std::pair("corner-title-transposes", "--layout"),
                                      {"production-title-transposes", ""},
                                      {"numeric-codes-transpose", ""}}) {
    EXPECT_THAT(reading_of(sample("grouping", name, {7, warning})),
                testing::StartsWith("3 products"));
  }
  sample("grouping", "corner-title-transposes", {7}, {"--layout", "row-per-product"});
  sample("grouping", "corner-title-transposes", {8}, {"--layout", "row-per-period"});
  for (const char* table :
       {"Period,W1,W2\nA,5000,5000\n", "Product,A\nW1,5000\nW2,5000\n",
        "Week,202501,202502\nA,5000,5000\n", "Week,W1 Qty,W2 Qty\nA,5000,5000\n"}) {
    EXPECT_THAT(reading_of(demand(table, {1, "--layout"})),
                testing::StartsWith("1 product (A) by 2 weeks"));
  }
  demand("Week,W1,W2\n1,5000,5000\n2,5000,5000\n", {kRefused, "--layout row-per-product"});
  demand("product,Wet,Dry\n2001,5000,5000\n", {1});
  sample("grouping", "attributes-as-periods", {kRefused, "'Unit price'"});
  sample("grouping", "returns-in-wide-table", {6, "sums below zero were taken as zero: 1"});
}

TEST(Misread, AnOnlyRowThatIsWrongIsNotTakenForPartOfTheHeader) {
  for (const char* cell : {"#DIV/0!", "n/a", "about 1000"}) {
    const Folder cube{{"views.csv", "view,rows\na,5\n"},
                      {"base.csv", fmt::format("rows\n{}\n", cell)}};
    expect_refusal({"lattice", cube.path(), "--budget", "5"}, {"base.csv", "row 2"});
  }
}

TEST(Misread, DataIsNotTakenForATotal) {
  sample("capacity", "name-taken-for-total", {10'000});
  sample("capacity", "blank-cell-taken-for-total", {kRefused, "row 4, column 'machine'"});
  sample("capacity", "total-as-period", {7500, "left out: 'Total'"});
  sample("lattice", "view-taken-for-total", {18'360}, {"--budget", "300"});
  views("view,rows,frequency\nlot,90,1\ntest result,90,1\n", {180, "was read like them"});
  sample("lattice", "grand-total-named", {17'000, "write ()"}, {"--budget", "100"});
  views("view,rows\na,5\nTotal,1\n", {5, "is written ()"});
}

TEST(Misread, TheUserCanSayWhichAreTotals) {
  const std::string two = "product,W1,W2\nA,4000,6000\nB,5500,4500\n";
  demand(two + "All,9500,10500\n", {4}, {"--totals", "none"});
  demand(two + "Fab 2,9500,10500\n", {4, "--totals \"Fab 2\""});
  demand(two + "Fab 2,9500,10500\n", {2}, {"--totals", "Fab 2"});
  demand("product,W1,W2,W3\nA,5000,5000,10000\n", {1}, {"--totals", "W3"});
  demand(two, {kRefused, "labelled 'Fab'"}, {"--totals", "Fab"});
  sample("capacity", "total-as-period", {15'000, "'Total'"}, {"--totals", "none"});
}

TEST(Misread, NumbersAreReadAsTheirColumnSays) {
  sample("grouping", "decimal-mark-from-codes", {kRefused, "--decimal"});
  sample("grouping", "decimal-mark-from-codes", {7}, {"--decimal", "comma"});
  sample("grouping", "quoted-thousands", {3, "was read as 11300"});
  sample("capacity", "currency-prefix", {24'000});
  for (const char* value : {"RM 1,200.5", "1.200,5 EUR", "US$1200.5"})
    plant("demand", fmt::format("product;min;max;value\nP;0;2;{}\n", value), {2401});
  plant("demand", "period,product,min,max,value\n1,P,0,1,US$1\n2,P,0,1,NT$30\n",
        {31, "both US$ and NT$"});
  demand("product,W1\nRM100,5000\n", {1});
  EXPECT_TRUE(sample("similarity", "load-in-percent", {16.0 / 45}, {"--rush", "R"})
                  .numbers("uncovered", "hours")
                  .empty());
  plant("machines", "machine,count,hours,TEEP %\nPress,1,100,85\n", {850});
  plant("machines", "machine,count,hours,TEEP %\nPress,1,100,0.85\n", {850});
  sample("grouping", "codes-merged-or-split", {7, "rounded the codes"});
  demand("product,W1\n17,5000\n17.0,5000\n", {2, "the same number"});
}

TEST(Misread, NothingIsLeftOutInSilence) {
  sample("capacity", "routes-key-ignored", {1000 + 1900});
  demand("product,period,demand,Forecast version\nA,W1,2000,1\nA,W1,3000,2\n",
         {1, "'Forecast version'"});
  demand("product,period,demand,version,month\nA,W5,5000,1,Jan\nA,W6,5000,1,Feb\n", {1});
  sample("grouping", "minutes-in-demand-table", {6, "belongs in the products table"});
  sample("loading", "value-unused-by-cof", {5.0 / 3, "--objective throughput"});
  sample("loading", "value-unused-by-cof", {9000}, {"--objective", "throughput"});
  sample("grouping", "idle-product-saves-a-tool", {6, "'Retired'"});
  sample("capacity", "stock-in-later-period", {4000, "only an opening stock"});
  expect_refusal({"capacity", fixture("exports/monthly-stock"), "--monthly"}, {"hours short"}, 3);
  sample("grouping", "hidden-data-unannounced/plant.xlsx", {2, "this sheet is hidden"});
  demand(
      book({"product|W1|W2", "A|5000|5000"}, R"(<cols><col min="3" max="3" hidden="1"/></cols>)"),
      {1, "hidden columns were read too, such as 'W2'"});
  demand(
      zipped(workbook_of(
          {{"s", R"(<sheetData><row><c t="str"><v>product</v></c><c t="str"><v>W1</v></c></row>)"
                 R"(<row hidden="1"><c t="str"><v>A</v></c><c><v>9</v></c></row></sheetData>)"}})),
      {1, "hidden or filtered out"});
}

TEST(Misread, NumberedOperationsGoByTheirNumbers) {
  sample("capacity", "operations-by-number", {10'000, "operations' numbers"});
  sample("capacity", "routes-sorted-with-yields", {7128, "operations' numbers"});
  // Where the loss comes first, a good unit takes 0.2 + 0.05 hours, and else 0.1 + 0.2.
  plant("routes", "product,operation,machine,uph,yield\nP,OP100,Press,20,1\nP,OP20,Press,10,0.5\n",
        {400, "operations' numbers"});
  plant("routes",
        "product,operation,machine,uph,yield\nP,Saw 2,Press,20,1\nP,Test 1,Press,10,0.5\n",
        {1000.0 / 3});
}

TEST(Misread, OddFilesAreReadOrNamed) {
  sample("grouping", "xlsx-backslash-parts/demand.xlsx", {6});
  sample("grouping", "markup-named-xls/demand.xls", {kRefused, "a web page"});
  sample("lattice", "template-base-left-empty/cube.xlsx", {11'000}, {"--budget", "400"});
  sample("capacity", "template-period-left-empty/plant.xlsx", {19'000});
}

/// A table as CSV, with one column emptied. Rows that then differ only in figures are left out.
std::string with_empty_column(const Sheet& sheet, std::string_view title) {
  std::string text;
  for (u32 row = 0; row < sheet.rows(); ++row) {
    Args cells;
    bool is_later_period = false;
    for (u32 place = 0; place < sheet.width(0); ++place) {
      const bool is_emptied = row > 0 && sheet.cell(0, place) == title;
      is_later_period |= is_emptied && sheet.cell(row, place) == "W2";
      cells.emplace_back(is_emptied ? "" : sheet.cell(row, place));
    }
    if (!is_later_period) text += fmt::format("{}\n", fmt::join(cells, ","));
  }
  return text;
}

std::string as_workbook(const std::string& csv) {
  Args rows;
  for (std::string_view line : split(csv, "\n"))
    std::ranges::replace(rows.emplace_back(line), ',', '|');
  return book(rows);
}

TEST(Misread, ATemplateSolvesWithAnyOptionalPartLeftEmpty) {
  u32 tried = 0;
  for (const ProblemSpec& problem : problem_specs()) {
    Folder folder;
    run({"template", problem.name, "--out", folder.path()});
    Args job{problem.name, folder.path()};
    if (const auto options = problem.template_example.options; !options.empty())
      for (const std::string_view word : split(options, " ")) job.emplace_back(word);
    for (const auto& [name, csv] : problem.template_example.tables) {
      const TableSpec& table = *std::ranges::find(problem.tables, name, &TableSpec::name);
      Args versions;
      // Similarity needs its routes, or else a workload.
      if (!table.required && name != "routes")
        versions = {"", std::string(csv.substr(0, csv.find('\n')))};
      for (const ColumnSpec& column : table.columns) {
        if (!column.required && column.needed.empty())
          versions.push_back(with_empty_column(read_csv(csv, "t"), column.name));
      }
      for (const std::string& version : versions) {
        for (const std::string& bytes : {version, as_workbook(version)}) {
          folder.write(std::string(name) + ".csv", bytes);
          EXPECT_EQ(run(job).code, 0) << problem.name << '\n' << version;
          ++tried;
        }
      }
      folder.write(std::string(name) + ".csv", std::string(csv));
    }
  }
  EXPECT_GT(tried, 60);
}

TEST(Misread, ADryRunShowsTheReadingAndWritesNothing) {
  const Folder out;
  const Args job{"capacity", fixture("exports/rolling-year-resorted"), "--out", out.path("plan")};
  const std::string reading = "1 product (A) by 52 weeks (W40 to W39)";
  const Outcome dry = solve(job + Args{"--dry-run"});
  EXPECT_EQ(reading_of(dry), reading);
  EXPECT_THAT(dry.out, testing::Not(HasSubstr("objective")));
  EXPECT_TRUE(std::filesystem::is_empty(out.path()));
  EXPECT_THAT(run({"grouping", fixture("exports/corner-title-transposes"), "--dry-run"}).out,
              testing::AllOf(testing::StartsWith("Read"), HasSubstr("Warning")));
  solve(job);
  EXPECT_THAT(out.read("plan/summary.csv"), HasSubstr("reading_demand," + reading));
}

// Plans.

Outcome with_plan(const std::string& problem, const std::string& name, const char* option,
                  const Expected& expected) {
  return sample(problem, name, expected, {option, fixture("exports/" + name + "/plan.csv")});
}

TEST(Plans, AScoredPlanKeepsItsNamesAndMustFit) {
  EXPECT_EQ(with_plan("grouping", "group-names-lost", "--evaluate", {7}).texts("groups", "group"),
            (Args{"Line West", "Line East"}));
  with_plan("loading", "plan-lost-zeros", "--evaluate", {1.3125, "leading zeros"});
  with_plan("capacity", "plan-row-of-no-scenario", "--evaluate", {kRefused, "'Hihg'"});
  with_plan("grouping", "start-from-last-week", "--evaluate", {kRefused, "'Old'"});
  Folder folder;
  const Args batches{"similarity", fixture("exports/release-date-forms"), "--batch-size", "2",
                     "--evaluate"};
  EXPECT_EQ(solve(batches + Args{folder.write("a.csv", "order,batch\nR,Mon\nX,Tue\nY,Mon\n")})
                .texts("batches", "batch"),
            (Args{"Mon", "Tue"}));
  EXPECT_THAT(solve(batches + Args{folder.write("a.csv", "order,batch\nR,9\nX,4\nY,9\n")})
                  .numbers("batches", "batch"),
              testing::ElementsAre(9, 4));
}

TEST(Plans, AStartMayBeLastWeeks) {
  EXPECT_THAT(with_plan("grouping", "start-from-last-week", "--start-from",
                        {7, "dropped from the start: 'Old'"})
                  .err,
              HasSubstr("added to the start: 'C'"));
  Folder folder;
  const auto start = [&](const std::string& plan) {
    return Args{"--start-from", folder.write("plan.csv", plan)};
  };
  views("view,rows\na,5\nb,7\n", {12, "dropped from the start: 'c'"}, start("view\na\nc\n"));
  views("view,rows\na,5\nb,7\n", {kRefused, "no row of this plan fits"}, start("view\nc\n"));
  sample("loading", "plan-lost-zeros", {1.3125, "added to the start: '000123/0020'"},
         start("part,operation,machine\n000123,0010,M1\n000123,0020,Gone\nOld,1,M1\n"));
  plant("demand", "period,product,min,max\nW2,P,5,9\nW3,P,5,9\n",
        {18, "dropped from the start: 'W1'"}, start("period,product,quantity\nW1,P,5\nW2,P,5\n"));
  plant("demand", "product,min,max\nP,5,9\n", {9, "dropped from the start: 'Old'"},
        start("product,quantity\nP,5\nOld,5\n"));
  const Args batches{"similarity", fixture("exports/release-date-forms"), "--batch-size", "2"};
  expect(batches + start("order,batch\nR,1\nOld,1\nX,2\n"),
         {solve(batches).objective(), "added to the start: 'Y'"});
}

}  // namespace
}  // namespace fabevo::test
