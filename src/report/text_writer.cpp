#include <fmt/format.h>

#include <algorithm>

#include "src/io/text.hpp"
#include "src/report/format.hpp"
#include "src/report/writers.hpp"

namespace fabevo {
namespace {

constexpr std::size_t kMaxShownRows = 40;
constexpr std::size_t kWidestColumn = 72;

/// fmt pads by how wide text is on a terminal, and so can measure it.
std::size_t display_width(const std::string& text) {
  return kWidestColumn - (fmt::formatted_size("{:<{}}", text, kWidestColumn) - text.size());
}

void write_table(const ResultTable& table, std::ostream& out) {
  const std::size_t rows = std::min(table.rows(), kMaxShownRows);
  std::vector<std::string> lines(rows + 1, " ");
  for (std::size_t column = 0; column < table.columns().size(); ++column) {
    std::vector<std::string> cells{printable(table.columns()[column])};
    bool numeric = false;
    for (std::size_t row = 0; row < rows; ++row) {
      cells.push_back(printable(readable(table.at(row, column))));
      numeric |= table.at(row, column).number().has_value();
    }
    std::size_t width = 0;
    for (const std::string& cell : cells) width = std::max(width, display_width(cell));
    for (std::size_t line = 0; line < lines.size(); ++line) {
      lines[line] += numeric ? fmt::format(" {:>{}} ", cells[line], width)
                             : fmt::format(" {:<{}} ", cells[line], width);
    }
  }
  out << '\n' << table.name() << '\n';
  for (const std::string& line : lines)
    out << line.substr(0, line.find_last_not_of(' ') + 1) << '\n';
  if (rows < table.rows()) {
    out << fmt::format("  and {} more: --out DIR writes them all\n",
                       readable(Cell(table.rows() - rows)));
  }
}

}  // namespace

std::vector<std::pair<std::string, std::string>> lead_lines(const Report& report) {
  auto lines = report.summary;
  if (report.status != Status::kInfeasible && report.objective.number()) {
    lines.emplace(lines.begin() + 1, "Gap", describe_gap(report));
  }
  for (const std::string& violation : report.violations)
    lines.emplace_back("Infeasible", violation);
  if (!report.runs.empty()) {
    std::vector<std::string> parts;
    for (const auto& [name, value] : report.runs) parts.push_back(name + " " + readable(value));
    lines.emplace_back("Runs", fmt::format("{}", fmt::join(parts, ", ")));
  }
  if (!report.method.empty()) lines.emplace_back("Method", describe_search(report));
  return lines;
}

void write_text(const Report& report, std::ostream& out) {
  const auto lines = lead_lines(report);
  std::size_t width = 0;
  for (const auto& line : lines) width = std::max(width, line.first.size());
  for (const auto& [label, sentence] : lines) {
    out << fmt::format("{:<{}}  {}\n", label, width, printable(sentence));
  }
  for (const ResultTable& table : report.tables) {
    if (table.rows() > 0 && table.in_text()) write_table(table, out);
  }
}

}  // namespace fabevo
