// The order, the length and the spelling of periods.
#include <fmt/ranges.h>

#include "tests/support/readings.hpp"

namespace fabevo::test {
namespace {

/// Expects one product's periods, as listed, to be planned in this order.
void expect_order(const Args& listed, const Args& order, const std::string& warning = "",
                  const Args& options = {}) {
  const Outcome outcome = plant(
      "demand", fmt::format("period,product,min,max\n{},P,0,1\n", fmt::join(listed, ",P,0,1\n")),
      {static_cast<double>(listed.size()), warning}, options);
  EXPECT_EQ(outcome.texts("products", "period"), order);
}

TEST(Calendar, KeepsAListedRun) {
  for (const Args& run :
       std::vector<Args>{{"W52", "W53", "W1"},
                         {"Nov", "Dec", "Jan"},
                         {"11", "12", "1"},
                         {"P12", "P13", "P01"},
                         {"Q3", "Q4", "Q1", "Q2"},
                         {"FY25 Dec", "FY25 Jan"},
                         {"Q4 FY24", "Q1 FY25"},
                         {"30 Dec", "6 Jan"},
                         {"W1", "W30"},
                         {"T-1", "T0", "T+1"},
                         {"2025-03-03 06:00", "2025-03-03 14:00", "2025-03-04 06:00"},
                         {"Spring", "Autumn"}})
    expect_order(run, run);
  sample("capacity", "rolling-year-resorted", {494'000});
  sample("capacity", "fiscal-periods-resorted", {40'000});
}

TEST(Calendar, TakesTheListedOrderFromEveryProduct) {
  sample("capacity", "periods-over-new-year", {3400});
  sample("capacity", "month-names-as-periods", {3000});
  for (const auto& [early, late] : {std::pair("Q3,Q4", "Q1,Q2"), {"Wet,Mild", "Hot,Dry"}}) {
    const auto rows = [](const char* periods, const char* product) {
      return fmt::format("{},{}\n", fmt::join(split(periods, ","), fmt::format(",{}\n", product)),
                         product);
    };
    // A is new, and is listed first. It can ship all 4,000 units only if its periods come last.
    const Folder folder{{"routes.csv", "product,operation,machine,uph\nA,1,M,10\nB,1,M,10\n"},
                        {"machines.csv", "machine,count,hours\nM,1,100\n"},
                        {"demand.csv", "period,product,min,max\n" + rows(late, "A,0,2000") +
                                           rows(early, "B,0,0") + rows(late, "B,0,0")}};
    expect({"capacity", folder.path()}, {4000});
  }
}

TEST(Calendar, SaysWhenItChangesTheOrder) {
  sample("capacity", "month-names-unsorted", {40'000, "in the order 'Jan', 'Feb', 'Mar', 'Apr'"});
  sample("capacity", "weeks-over-new-year", {38'500, "'W51', 'W52', 'W1', 'W2', over a new year"});
  expect_order({"W10", "W8", "W9"}, {"W8", "W9", "W10"}, "--period-order");
  expect_order({"Jan", "Nov", "Dec"}, {"Nov", "Dec", "Jan"}, "--period-order");
  expect_order({"Shift 2", "Shift 1"}, {"Shift 1", "Shift 2"}, "--period-order");
  // Dates leave no doubt, so the reading says it, and no warning.
  const Outcome dated =
      plant("demand", "period,product,min,max\n2025-02,P,0,1\n2025-01,P,0,1\n", {2});
  EXPECT_EQ(dated.text("/inputs/demand/reading"),
            "1 product (P) by 2 months (2025-01 and 2025-02), put in calendar order");
}

TEST(Calendar, TheOrderCanBeOverruled) {
  sample("capacity", "weeks-over-new-year", {25'500, "missing"}, {"--period-order", "ascending"});
  expect_order({"W2", "W1", "W3"}, {"W2", "W1", "W3"}, "", {"--period-order", "listed"});
  expect_order({"Q3", "Q4", "Q1", "Q2"}, {"Q1", "Q2", "Q3", "Q4"}, "",
               {"--period-order", "ascending"});
}

TEST(Calendar, TakesYearsFromAColumn) {
  sample("grouping", "year-column-adds-up", {7, "missing"});
  EXPECT_EQ(demand("Year,Week,A\n2024,52,5000\n2025,1,5000\n", {1}).text("/inputs/demand/reading"),
            "1 product (A) by 2 weeks (52 and 1)");
  EXPECT_EQ(demand("Year,Week,A\n2024,1,5000\n2025,1,5000\n", {1},
                   {"--missing-periods", "skip", "--period-length", "week"})
                .text("/inputs/demand/reading"),
            "1 product (A) by 2 weeks (2024 1 and 2025 1)");
  demand("product,Fiscal Year,period,demand\nA,24,W1,2500\nA,25,W1,2500\n",
         {1, "year=Fiscal Year"});

  // The press is down in the second of two first quarters.
  Folder folder{
      {"routes.csv", "product,operation,machine,uph\nP,1,Press,10\n"},
      {"machines.csv", "machine,year,period,count,hours\nPress,,,1,100\nPress,2026,Q1,1,0\n"},
      {"demand.csv", "year,period,product,min,max\n2026,Q1,P,0,5000\n2025,Q1,P,0,0\n"}};
  expect({"capacity", folder.path(), "--out", folder.path("plan")}, {1000});
  expect({"capacity", folder.path(), "--evaluate", folder.path("plan")}, {1000});
}

TEST(Calendar, MatchesSpellingsAcrossTables) {
  sample("capacity", "period-spelled-apart", {31'000});
  for (const auto& [ours, theirs] : {std::pair("W03", "3"),
                                     {"3", "ww3"},
                                     {"2025-W03", "W3"},
                                     {"2025-03-31", "31.03.2025 00:00"},
                                     {"Mar", "March"}}) {
    const Folder folder{{"demand.csv", fmt::format("period,product,min,max\n{},P,0,5000\n", ours)}};
    plant("machines",
          fmt::format("machine,period,count,hours\nPress,,1,100\nPress,{},1,7\n", theirs), {70},
          {"--demand", folder.path("demand.csv")});
  }
  plant("machines", "machine,period,count,hours\nPress,,1,100\nPress,W9,1,7\n",
        {1000, "were not used: 'W9'"});
}

TEST(Calendar, ReadsTimesOfDay) {
  sample("grouping", "timestamps-as-periods", {7, "--period-length shift"});
  sample("grouping", "timestamps-as-periods", {7}, {"--period-length", "week"});
  sample("grouping", "midnight-hides-length", {7, "the periods are days"});
  // Sunday ends a week. Two weeks of 5,000 need one tool, and one month of 10,000 has 43,680
  // minutes.
  const std::string lines =
      "product,period,demand\nA,2025-01-06 09:12,2000\nA,2025-01-12 17:40,3000\nA,2025-01-13 "
      "08:01,5000\n";
  EXPECT_EQ(demand(lines, {1}, {"--period-length", "week"}).number("/metrics/periods"), 2);
  EXPECT_EQ(demand(lines, {1}, {"--period-length", "month"}).number("/metrics/periods"), 1);
  EXPECT_EQ(demand("product,2025-01-06,2025-01-07\nA,4000,4000\n", {2}, {"--period-length", "week"})
                .number("/metrics/periods"),
            1);
  demand("product,W1,W2\nA,1,1\n", {kRefused, "are weeks"}, {"--period-length", "month"});
}

TEST(Calendar, ServesReleasesAndBuckets) {
  const Args rush{"--rush", "R"};
  sample("similarity", "release-date-forms", {0.9693548, "hour zero"}, rush);
  sample("similarity", "bucket-rows-passed-over", {0.3083082, "hour zero"}, rush);
  sample("similarity", "bucket-rows-passed-over", {0.9693548, "were not used: '2025-03-14'"},
         rush + Args{"--bucket-hours", "23.9"});
  Folder folder;
  for (const char* bucket : {"1", "1.0", "D01"}) {
    const std::string table =
        fmt::format("workstation,bucket,hours\nLitho,,240\nEtch,,240\nEtch,{},2\n", bucket);
    sample("similarity", "release-date-forms", {0.3083082, "hour zero"},
           rush + Args{"--workstations", folder.write("w.csv", table)});
  }
  sample("similarity", "release-date-forms", {kRefused, "the day or the month"},
         rush + Args{"--orders",
                     folder.write("o.csv", "order,product,lots,release\nR,A,1,3/4/2025\n")});
}

}  // namespace
}  // namespace fabevo::test
