#include "src/app/loaded_input.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "src/app/read_options.hpp"
#include "src/app/tuning.hpp"

namespace fabevo {

std::vector<OptionSpec> input_options(const ProblemSpec& problem) {
  std::vector<OptionSpec> specs;
  for (const TableSpec& table : problem.tables) {
    if (table.is_internal) continue;
    std::vector<std::string> columns;
    for (const ColumnSpec& column : table.columns) {
      columns.push_back(column.required ? std::string(column.name)
                                        : fmt::format("[{}]", column.name));
    }
    specs.push_back({std::string(table.name), "FILE",
                     fmt::format("{} table: {}", table.required ? "this" : "this optional",
                                 fmt::join(columns, ", "))});
  }
  specs.insert(
      specs.end(),
      {{"column", "NAME=HEADER", "your header for one of those columns", true},
       {"sheet", "TABLE=SHEET", "your workbook's sheet for one of those tables", true},
       {"totals", "LABEL", "the label of a row or column of totals, or none (default: detected)",
        true},
       {"encoding", "NAME", "encoding of text files, if not UTF-8, UTF-16 or Windows-1252"},
       {"delimiter", "CHAR", "the character between cells, or 'tab' (default: detected)"},
       {"decimal", "MARK", "decimal mark, point or comma, where the numbers leave it open"}});
  return specs;
}

LoadedInput::LoadedInput(const ProblemSpec& problem, const std::filesystem::path& input,
                         const Options& options, const Warn& warn) {
  Input::Sources replaced;
  for (const TableSpec& table : problem.tables) {
    if (auto source = options.table(table.name)) replaced.emplace(table.name, std::move(*source));
  }
  const auto keep = [warn, warnings = warnings_](const std::string& message) {
    if (std::ranges::count(*warnings, message) != 0) return;
    warnings->push_back(message);
    if (warn) warn(message);
  };
  check_tuning(options, problem.tuning, keep);
  Input tables(input, problem.tables, std::move(replaced), read_options(options, keep));
  instance_ = problem.load(tables, options);
  tables.finish();
  uses_ = tables.uses();
  files_ = tables.files();
  for (const auto& [table, digest] : tables.digests()) digests_[table + " table"] = digest;
}

}  // namespace fabevo
