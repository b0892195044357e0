#pragma once

#include <ostream>

#include "src/io/files.hpp"
#include "src/report/report.hpp"

namespace fabevo {

/// The answer first, then the tables, of which long ones are cut short.
void write_text(const Report& report, std::ostream& out);

void write_json(const Report& report, std::ostream& out);

/// One page that needs no network and runs no script: the answer, the charts, then the tables.
void write_html(const Report& report, std::ostream& out);

/// RFC 4180 in UTF-8. Text that a spreadsheet would run gets an apostrophe in front.
void write_csv(const ResultTable& table, std::ostream& out);

/// Adds the table to `files`, as `<table>.csv` in a folder.
void add_csv(OutputFiles& files, const std::filesystem::path& folder, const ResultTable& table);

/// The facts, the metrics and the statistics of the runs, as rows of name and value.
ResultTable summary_table(const Report& report);

/// The lines that lead a report for people, as (label, sentence).
std::vector<std::pair<std::string, std::string>> lead_lines(const Report& report);

}  // namespace fabevo
