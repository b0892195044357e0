#pragma once

#include <ostream>
#include <span>

#include "src/report/report.hpp"

namespace fabevo {

/// The answer first, then the tables, of which long ones are cut short.
void write_text(const Report& report, std::ostream& out);

void write_json(const Report& report, std::ostream& out);

/// What was read, and every warning, as text or as JSON.
void write_reading(const Report& report, std::ostream& out);
void write_reading_as_json(const Report& report, std::ostream& out);

/// One page that needs no network and runs no script: the answer, the charts, then the tables.
void write_html(const Report& report, std::ostream& out);

/// RFC 4180 in UTF-8. Text that a spreadsheet would run gets an apostrophe in front.
void write_csv(const ResultTable& table, std::ostream& out);

/// Whether this build can write workbooks.
inline constexpr bool kHasXlsxWriter = FABEVO_HAS_XLSX_WRITER;
inline constexpr const char* kWorkbookAuthor = "fabevo";

/// An .xlsx file with a sheet for each table. Names are text and numbers are numbers. A table with
/// more rows than a sheet can have goes on in "NAME (2)". Throws OutputError.
void write_workbook(std::span<const ResultTable* const> tables, std::ostream& out);

/// The report's tables in a workbook, after a sheet that says what they are.
void write_workbook(const Report& report, std::ostream& out);

/// The facts, the metrics and the statistics of the runs, as rows of name and value.
ResultTable summary_table(const Report& report);

/// The lines that lead a report for people, as (label, sentence).
std::vector<std::pair<std::string, std::string>> lead_lines(const Report& report);

}  // namespace fabevo
