// Each step of reading a table, alone.
#include "src/io/calendar/timeline.hpp"
#include "src/io/csv/reader.hpp"
#include "src/io/table/body.hpp"
#include "src/io/table/columns.hpp"
#include "src/io/table/name_checks.hpp"
#include "src/io/table/totals.hpp"
#include "src/io/unicode.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

using testing::ElementsAre;

TableSpec costs() {
  return {"t",
          {{"name", ColumnSpec::kText},
           {"cost", ColumnSpec::kNumber},
           {"share", ColumnSpec::kNumber, false}}};
}

TEST(ReadingSteps, FindHeader) {
  const Header header =
      find_header(read_csv("Costs\nname,Per unit,\n,cost,share\na,1,2\n", "t"), costs(), {});
  EXPECT_THAT(header.titles, ElementsAre("name", "cost", "share"));
  EXPECT_EQ(header.first_row, 1);
  EXPECT_EQ(header.last_row, 2);
  // A row of data that lacks its name is no second row of the header.
  EXPECT_EQ(find_header(read_csv("name,cost\n,1\n", "t"), costs(), {}).last_row, 0);
}

TEST(ReadingSteps, MapColumns) {
  ReadOptions options;
  options.headers = {{"cost", "Price"}, {"cost", "Fee"}};
  const Sheet sheet = read_csv("a\n", "t");
  EXPECT_THAT(map_columns(sheet, {{"cost", "NAME", "price"}}, costs(), options),
              ElementsAre(1, 2, kNone));
  EXPECT_ANY_THROW(map_columns(sheet, {{"fee", "name", "price"}}, costs(), options));
}

TEST(ReadingSteps, FindBody) {
  const Sheet sheet =
      read_csv("name,cost\n---,---\na,1\nname,cost\n# later\nb,oops\nc,3\n\nEnd\n", "t");
  int warnings = 0;
  EXPECT_THAT(find_body(sheet, {{"name", "cost"}}, costs(), std::vector{0U, 1U, kNone},
                        [&](const std::string& /*message*/) { ++warnings; }),
              ElementsAre(2, 5, 6));
  EXPECT_EQ(warnings, 1);
}

TEST(ReadingSteps, FindSums) {
  const auto sums_in = [](const std::vector<std::array<double, 2>>& rows, u32 suspect = kNone) {
    std::vector<u32> lines;
    for (const Sum& sum : find_sums({static_cast<u32>(rows.size()), 2,
                                     [&](u32 row, u32 place) { return rows[row][place]; },
                                     [&](u32 row) { return row == suspect; }}))
      lines.push_back(sum.line);
    return lines;
  };
  EXPECT_THAT(sums_in({{1, 2}, {3, 4}, {4, 6}, {50, 1}, {7, 7}, {57, 8}, {61, 14}}),
              ElementsAre(2, 5, 6));
  EXPECT_THAT(sums_in({{4, 6}, {1, 2}, {3, 4}}), ElementsAre(0));
  EXPECT_THAT(sums_in({{1, 2}, {3, 4}, {6, 4}}), ElementsAre());
  EXPECT_THAT(sums_in({{1, 2}, {1, 2}}), ElementsAre());
  EXPECT_THAT(sums_in({{100, 200}, {300, 400}, {401, 600}}), ElementsAre());
  EXPECT_THAT(sums_in({{100, 200}, {300, 400}, {401, 600}}, 2), ElementsAre(2));
  EXPECT_EQ(total_label("GRAND TOTAL:"), TotalLabel::kCertain);
  EXPECT_EQ(total_label("逻辑小计"), TotalLabel::kLikely);
  EXPECT_EQ(total_label("Totaliser"), TotalLabel::kName);
}

TEST(ReadingSteps, CheckNames) {
  EXPECT_TRUE(is_error_value("#DIV/0!"));
  EXPECT_FALSE(is_error_value("#4"));
  EXPECT_EQ(caseless("STRA\u1E9EE  \uFF21"), "strasse a");
  EXPECT_EQ(display_width("晶圓e\u0301"), 5);
}

TEST(ReadingSteps, ReadTimeline) {
  const auto expect = [](const Args& labels, TimeUnit unit, i64 missing) {
    const Timeline line =
        read_timeline(labels).value_or(Timeline{TimeUnit::kUnknown, false, {0, 999}});
    EXPECT_EQ(line.unit, unit) << labels[0];
    EXPECT_EQ(line.missing(1), missing) << labels[0];
  };
  expect({"2020-W52", "2020-W53", "2021-W02"}, TimeUnit::kWeek, 1);
  expect({"WW52'24", "WW01'25"}, TimeUnit::kWeek, 0);
  expect({"202451", "202452", "202501"}, TimeUnit::kWeek, 0);
  expect({"1/1/2024", "8/1/2024", "15/1/2024"}, TimeUnit::kWeek, 0);
  expect({"Jan 1", "Jan 8", "Jan 22"}, TimeUnit::kWeek, 1);
  expect({"1/1/2024", "2/1/2024", "3/1/2024"}, TimeUnit::kMonth, 0);
  expect({"2024-01-31", "2024-02-29", "2024-04-30"}, TimeUnit::kMonth, 1);
  expect({"Nov", "Dez", "Jän"}, TimeUnit::kMonth, 0);
  expect({"Dec-24", "Jan-25"}, TimeUnit::kMonth, 0);
  expect({"2024年12月", "2025年1月"}, TimeUnit::kMonth, 0);
  expect({"4Q24", "1Q25"}, TimeUnit::kQuarter, 0);
  expect({"2024", "2025"}, TimeUnit::kYear, 0);
  expect({"20240228", "20240301", "20240302"}, TimeUnit::kDay, 1);
  EXPECT_FALSE(read_timeline(Args{"W1", "Jan"}));
  EXPECT_FALSE(read_timeline(Args{"T-1", "T+1"}));
  expect({"FY24 P12", "FY24 P13", "FY25 P01"}, TimeUnit::kMonth, 0);
  expect({"Q4 FY24/25", "Q1 FY25/26"}, TimeUnit::kQuarter, 0);
  expect({"FY25 Dec", "FY25 Jan", "FY26 Feb"}, TimeUnit::kMonth, 0);
  expect({"Dec 23", "Dec 30", "Jan 6"}, TimeUnit::kWeek, 0);
  expect({"Jan Qty", "Mar Qty"}, TimeUnit::kMonth, 1);
  expect({"1/13/2025 0:00", "1/14/2025 8:15 PM"}, TimeUnit::kDay, 0);
  for (const auto& [label, hours] : {std::pair("1970-01-02T01:30:00+01:00", 1.5),
                                     {"1/2/1970 12:30 AM", 0.5},
                                     {"2.1.1970 1:00 pm", 13}}) {
    EXPECT_EQ(moment_of(parts_of(label).value_or(LabelParts()), {}),
              (Moment{TimeUnit::kDay, 1970, 1, 3600 * hours}));
  }
}

}  // namespace
}  // namespace fabevo::test
