// Jobs that differ in how their tables are written, and what each must give.
#pragma once

#include <fmt/format.h>

#include "src/io/text.hpp"
#include "tests/support/program.hpp"
#include "tests/support/workbooks.hpp"

namespace fabevo::test {

inline constexpr double kRefused = -1;

/// What a job must give: its objective, and a phrase on standard error, or else nothing there.
struct Expected {
  double objective;
  std::string phrase{};
};

inline Outcome expect(const Args& job, const Expected& expected) {
  SCOPED_TRACE(testing::PrintToString(job));
  const Outcome outcome = run(job + Args{"--format", "json"});
  EXPECT_EQ(outcome.code, expected.objective == kRefused ? 2 : 0) << outcome.err;
  EXPECT_NEAR(outcome.code == 0 ? outcome.objective() : kRefused, expected.objective, 1e-6);
  EXPECT_EQ(outcome.err.empty(), expected.phrase.empty()) << outcome.err;
  EXPECT_THAT(outcome.err, testing::HasSubstr(expected.phrase));
  return outcome;
}

inline Outcome sample(const std::string& problem, const std::string& path, const Expected& expected,
                      const Args& options = {}) {
  return expect(Args{problem, fixture("exports/" + path)} + options, expected);
}

inline Outcome demand(const std::string& text, const Expected& expected, const Args& options = {}) {
  SCOPED_TRACE(text);
  const Folder folder{{"demand.csv", text}};
  return expect(Args{"grouping", folder.path()} + options, expected);
}

inline Outcome views(const std::string& text, const Expected& expected, const Args& options = {}) {
  const Folder folder{{"views.csv", text}};
  return expect(Args{"lattice", folder.path(), "--budget", "100%"} + options, expected);
}

/// One press with 100 hours makes 1,000 units, unless a table is replaced.
inline Outcome plant(const std::string& table, const std::string& text, const Expected& expected,
                     const Args& options = {}) {
  SCOPED_TRACE(text);
  Folder folder{{"routes.csv", "product,operation,machine,uph\nP,1,Press,10\n"},
                {"machines.csv", "machine,count,hours\nPress,1,100\n"},
                {"demand.csv", "product,min,max\nP,0,5000\n"}};
  folder.write(table + ".csv", text);
  return expect(Args{"capacity", folder.path()} + options, expected);
}

/// A workbook from rows such as "a|1", in which a cell that starts with < is XML.
inline std::string book(const Args& rows, const std::string& after = "",
                        const std::string& calculation = "") {
  std::string xml;
  for (const std::string& row : rows) {
    xml += "<row>";
    for (const std::string_view cell : split(row, "|")) {
      if (cell.starts_with('<')) {
        xml += cell;
      } else {
        xml += is_digits(cell) ? fmt::format("<c><v>{}</v></c>", cell)
                               : fmt::format(R"(<c t="str"><v>{}</v></c>)", cell);
      }
    }
    xml += "</row>";
  }
  Members members = workbook_of({{"Sheet1", "<sheetData>" + xml + "</sheetData>" + after}});
  members["xl/workbook.xml"].insert(std::string("<x:workbook>").size(), calculation);
  return zipped(members);
}

}  // namespace fabevo::test
