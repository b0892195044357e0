// A table can have millions of rows, so the document is streamed and never built in memory.
#include <nlohmann/json.hpp>

#include "src/report/format.hpp"
#include "src/report/writers.hpp"

namespace fabevo {
namespace {

std::string json_of(const Cell& cell) {
  const auto convert = [](const auto& value) {
    if constexpr (std::is_same_v<decltype(value), const std::monostate&>) {
      return nlohmann::json();
    } else {
      return nlohmann::json(value);
    }
  };
  return std::visit(convert, cell.value())
      .dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::string key_of(const std::string& name) { return json_of(name) + ": "; }

std::string members_of(const Fields& fields) {
  std::string text;
  for (const auto& [name, value] : fields)
    text += (text.empty() ? "" : ", ") + key_of(name) + json_of(value);
  return text;
}

std::string object_of(const Fields& fields) { return "{" + members_of(fields) + "}"; }

std::string array_of(const std::vector<std::string>& texts) {
  std::string items;
  for (const std::string& text : texts) items += (items.empty() ? "" : ", ") + json_of(text);
  return "[" + items + "]";
}

void write_inputs(const std::vector<TableUse>& inputs, std::ostream& out) {
  out << R"(  "inputs": {)";
  for (const TableUse& input : inputs) {
    out << (&input == inputs.data() ? "\n    " : ",\n    ") << key_of(input.table) << R"({"file": )"
        << json_of(input.file) << R"(, "rows": )" << input.rows << R"(, "used": )"
        << array_of(input.used) << R"(, "ignored": )" << array_of(input.ignored)
        << R"(, "defaulted": )" << array_of(input.defaulted) << R"(, "reading": )"
        << json_of(without_isolates(input.reading)) << '}';
  }
  out << '}';
}

void write_rows(const ResultTable& table, std::ostream& out) {
  std::vector<std::string> keys;
  for (const std::string& column : table.columns())
    keys.push_back((keys.empty() ? "{" : ", ") + key_of(column));
  std::string line;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    line = row == 0 ? "\n      " : ",\n      ";
    for (std::size_t column = 0; column < keys.size(); ++column) {
      (line += keys[column]) += json_of(table.at(row, column));
    }
    out << line << '}';
  }
}

void write_seconds(const Report& report, std::ostream& out) {
  double in_backend = 0;
  for (const PhaseRecord& phase : report.job_phases) in_backend += phase.backend.seconds;
  const Fields totals{{"total", report.total_seconds},
                      {"search", report.stats.search_seconds},
                      {"backend", report.stats.backend_seconds},
                      {"backend_total", in_backend}};
  out << R"(  "seconds": {)" << members_of(totals) << R"(, "phases": [)";
  for (const PhaseRecord& phase : report.job_phases) {
    out << (&phase == report.job_phases.data() ? "\n    " : ",\n    ")
        << object_of({{"name", phase.name},
                      {"seconds", phase.seconds},
                      {"backend", phase.backend.seconds},
                      {"calls", phase.backend.calls},
                      {"warps", phase.backend.warps()},
                      {"objective", phase.objective},
                      {"bound", phase.bound}});
  }
  out << "]}\n";
}

}  // namespace

void write_reading_as_json(const Report& report, std::ostream& out) {
  out << "{\n  " << key_of("problem") << json_of(report.problem) << ",\n  " << key_of("warnings")
      << array_of(report.warnings) << ",\n";
  write_inputs(report.inputs, out);
  out << "\n}\n";
}

void write_json(const Report& report, std::ostream& out) {
  out << "{\n";
  for (const auto& [name, value] : report.facts())
    out << "  " << key_of(name) << json_of(value) << ",\n";
  out << R"(  "metrics": )" << object_of(report.metrics) << ",\n";
  if (!report.runs.empty()) out << R"(  "runs": )" << object_of(report.runs) << ",\n";
  out << R"(  "violations": )" << array_of(report.violations) << ",\n"
      << R"(  "warnings": )" << array_of(report.warnings) << ",\n";
  write_inputs(report.inputs, out);
  out << ",\n" << R"(  "plan": {)";
  for (const ResultTable& table : report.tables) {
    out << (&table == report.tables.data() ? "\n    " : ",\n    ") << key_of(table.name()) << '[';
    write_rows(table, out);
    out << ']';
  }
  const SearchStats& stats = report.stats;
  out << "},\n"
      << R"(  "population": )" << (stats.population ? std::to_string(*stats.population) : "null")
      << ",\n"
      << R"(  "generations": )" << stats.generations << ",\n"
      << R"(  "evaluations": )" << stats.evaluations << ",\n";
  write_seconds(report, out);
  out << "}\n";
}

}  // namespace fabevo
