// Files as people save them.
#include "src/io/csv/reader.hpp"
#include "fabevo/error.hpp"
#include "src/io/encoding.hpp"
#include "src/io/table/table.hpp"
#include "tests/support/program.hpp"

namespace fabevo {
namespace {

using namespace std::string_literals;
using testing::ElementsAre;
using testing::HasSubstr;

Table table_of(const std::string& bytes, const ReadOptions& options = {}) {
  return {
      read_csv(to_utf8(bytes, options.encoding, "t.csv", options.warn), "t.csv", options.delimiter),
      {"t", {{"name", ColumnSpec::kText}, {"unit_cost", ColumnSpec::kNumber}}},
      options};
}

std::vector<double> costs_of(const std::string& bytes, const Range& range = {},
                             const ReadOptions& options = {}) {
  return table_of(bytes, options).numbers("unit_cost", range);
}

std::string refusal(const std::string& bytes) {
  try {
    costs_of(bytes);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

std::string as_utf16(const std::u16string& text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

TEST(Reader, EveryWayOfSavingGivesTheSameTable) {
  const std::u16string wide = u"name\tunit_cost\r\ncafé\t1234.5\r\nb\t0.25\r\n";
  for (
      const std::string& bytes : {
          "name,unit_cost\ncafé,1234.5\nb,0.25"s,
          "\xEF\xBB\xBFname,unit_cost\r\ncafé,1234.5\r\nb,0.25\r\n\x1A"s,
          "name,unit_cost\rcaf\xE9,1234.5\rb,0.25\r"s,
          as_utf16(u"\uFEFF" + wide, false),
          as_utf16(u"\uFEFF" + wide, true),
          as_utf16(wide, false),
          "name;unit_cost\ncafé;1.234,5\nb;0,25\n"s,
          "sep=|\nname|unit_cost\ncafé|1 234,5\nb|25 %\n"s,
          "\"name\",\"unit_cost\"\n\"café\",\"$1,234.50\"\n=\"b\",25%\n"s,
          " Unit Cost , NAME , note\n 1'234.5 , café\u00A0, \"two\nlines\"\n2.5E-1,b\n"s,
          "Costs, by name,,\nExported today\n\n,name,unit-cost,\n,café,1234.5,\n,,,\n,b,.25,\nTotal,,1234.75\n"s,
      }) {
    SCOPED_TRACE(bytes);
    const Table table = table_of(bytes);
    EXPECT_THAT(table.numbers("unit_cost", {}), ElementsAre(1234.5, 0.25));
    EXPECT_EQ(table.name(0, "name"), "café");
    EXPECT_EQ(table.name(1, "name"), "b");
  }
}

TEST(Reader, OptionsSettleWhatTheFileCannot) {
  ReadOptions options;
  options.encoding = "Big5";
  options.headers = {{"name", "Part"}};
  options.decimal_mark = DecimalMark::kComma;
  const Table table = table_of("name;part;unit_cost\nx;\xB4\xB9\xB6\xEA;1.234\n", options);
  EXPECT_EQ(table.name(0, "name"), "晶圓");
  EXPECT_THAT(table.numbers("unit_cost", {}), ElementsAre(1234));
}

TEST(Reader, AnOpenDecimalMarkIsSettledByOtherCellsOrRefused) {
  EXPECT_THAT(costs_of("name,unit_cost\na,1.234\n"), ElementsAre(1.234));
  EXPECT_THAT(costs_of("name;unit_cost;other\na;1.234;0,5\n"), ElementsAre(1234));
  EXPECT_THAT(costs_of("name;unit_cost\na;1.234\nb;1.5\n"), ElementsAre(1.234, 1.5));
  EXPECT_THAT(costs_of("name,unit_cost\na,\"1,234\"\n", Range::count(0, 1e6)), ElementsAre(1234));
  EXPECT_THAT(refusal("name;unit_cost\na;1.234\n"),
              HasSubstr("could be 1.234 or 1234; give --decimal"));
  EXPECT_THAT(costs_of("name,unit_cost\na,\"1,234\"\n"), ElementsAre(1234));
  EXPECT_THAT(refusal("name;unit_cost;code\na;1.234;47.11\n"), HasSubstr("could be 1.234 or 1234"));
  EXPECT_THAT(refusal("name;unit_cost\na;1.5\nb;2,5\n"), HasSubstr("row 3"));
}

TEST(Reader, RefusalsNameThePlaceAndTheCause) {
  EXPECT_THAT(refusal(""), HasSubstr("t.csv: the table is empty"));
  EXPECT_THAT(refusal("name,unit_cots\na,1\n"), HasSubstr("--column \"unit_cost=unit_cots\""));
  EXPECT_THAT(refusal("name,unit_cost,Unit Cost\na,1,2\n"), HasSubstr("column 2 and column 3"));
  EXPECT_THAT(refusal("name,unit_cost\na,1,234\n"),
              HasSubstr("row 2, column 3: '234' has no header"));
  EXPECT_THAT(refusal("name,unit_cost\n\n\"a,1\n"),
              HasSubstr("row 3, column 1: a quote is opened"));
  EXPECT_THAT(refusal("name,unit_cost\na\n"), HasSubstr("found an empty cell"));
  EXPECT_THAT(refusal("name,unit_cost\na\x81,1\n"), HasSubstr("line 2: this is not Windows-1252"));
  for (const char* cell : {"inf", "nan", "1e999", "-1", "0x10", "1 2", "12 kg", "1.2.3", "%"}) {
    EXPECT_THAT(refusal("name,unit_cost\na,"s + cell),
                HasSubstr("row 2, column 'unit_cost': expected a number"));
  }
}

}  // namespace
}  // namespace fabevo
