#include <fmt/format.h>

#include <algorithm>

#include "src/app/output_folder.hpp"
#include "src/app/output_paths.hpp"
#include "src/app/own_files.hpp"
#include "src/cli/command_line.hpp"
#include "src/cli/commands.hpp"
#include "src/io/csv/reader.hpp"
#include "src/problems/registry.hpp"
#include "src/report/writers.hpp"

namespace fabevo::cli {
namespace {

/// A column that the problem does not name is a period's, and holds numbers.
ResultTable example_table(const TableSpec& spec, std::string_view csv) {
  const Sheet sheet = read_csv(csv, std::string(spec.name), ',');
  std::vector<std::string> titles;
  for (u32 place = 0; place < sheet.width(0); ++place) titles.emplace_back(sheet.cell(0, place));
  ResultTable table(std::string(spec.name), titles);
  for (u32 row = 1; row < sheet.rows(); ++row) {
    for (u32 place = 0; place < titles.size(); ++place) {
      const auto column = std::ranges::find(spec.columns, titles[place], &ColumnSpec::name);
      const std::string_view text = sheet.cell(row, place);
      const auto number = parse_number(text, DecimalMark::kPoint);
      if (text.empty()) {
        table.add({Cell()});
        continue;
      }
      table.add({number && (column == spec.columns.end() || column->is_numeric())
                     ? Cell::exact(*number)
                     : Cell(std::string(text))});
    }
  }
  return table;
}

ResultTable guide_to(const ProblemSpec& problem, const std::string& command) {
  ResultTable guide("guide", {"table", "column", "required", "meaning"});
  guide.add({{},
             {},
             {},
             fmt::format("These tables ask {}. Put your own rows in, and run: {}", problem.purpose,
                         command)});
  for (const TableSpec& table : problem.tables) {
    if (table.is_internal) continue;
    for (const ColumnSpec& column : table.columns) {
      const char* required = table.required ? "yes" : "with its table";
      guide.add(
          {std::string(table.name), std::string(column.name),
           column.required ? required : std::string(column.needed.empty() ? "no" : column.needed),
           std::string(column.help)});
    }
  }
  return guide;
}

}  // namespace

ExitCode template_command(Arguments arguments, const Console& console) {
  const CommandHelp help{
      "fabevo template",
      "PROBLEM",
      "Writes a small working example, with a guide to each column and its unit.",
      "capacity --out plant.xlsx",
      {{"Output",
        {{"out", "FILE.xlsx", "a workbook, or a folder for CSV files (required)"},
         force_option()}}}};
  const auto line = parse(help, arguments, console.out);
  if (!line) return kSuccess;
  const auto out = line->options.text("out");
  if (line->operand.empty() || !out) {
    throw InputError(
        fmt::format("name a problem and a place, as in: {} {}", help.command, help.example));
  }
  const ProblemSpec& problem = require_problem(line->operand);
  const Example& example = problem.template_example;
  const std::string command = fmt::format("fabevo {} {}{}{}", problem.name, *out,
                                          example.options.empty() ? "" : " ", example.options);
  std::vector<ResultTable> tables{guide_to(problem, command)};
  for (const auto& [name, csv] : example.tables) {
    tables.push_back(
        example_table(*std::ranges::find(problem.tables, name, &TableSpec::name), csv));
  }

  const bool force = line->options.has("force");
  if (names_workbook(*out)) {
    require_free_for_document(*out, force);
    std::vector<const ResultTable*> sheets;
    for (const ResultTable& table : tables) sheets.push_back(&table);
    OutputFiles files;
    files.add(*out, [&](std::ostream& file) { write_workbook(sheets, file); });
    files.commit();
  } else {
    OutputFolder folder(*out, "template", force);
    for (const ResultTable& table : tables) folder.require_free(table.name() + ".csv");
    for (const ResultTable& table : tables) folder.add(table);
    folder.commit();
  }
  console.out << fmt::format("Wrote {}. Its guide explains each column. To solve it:\n  {}\n", *out,
                             command);
  return kSuccess;
}

}  // namespace fabevo::cli
