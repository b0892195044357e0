#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <ranges>
#include <utility>

#include "src/io/text.hpp"
#include "src/io/unicode.hpp"
#include "src/report/format.hpp"
#include "src/report/writers.hpp"

namespace fabevo {
namespace {

constexpr std::size_t kMaxShownRows = 40;
constexpr std::size_t kMaxShownWarnings = 5;
constexpr std::size_t kLineWidth = 80;

using Lines = std::vector<std::string>;

std::string for_terminal(const std::string& text) { return printable(without_isolates(text)); }

/// Breaks text into lines of at most `width` columns, after one of the `breaks`. A longer piece
/// without any stays whole.
Lines wrapped(std::string_view text, std::size_t width, std::string_view breaks) {
  Lines lines;
  while (prefix_of_width(text, width).size() < text.size()) {
    const std::size_t fits = prefix_of_width(text, width).size();
    std::size_t end = text[fits] == ' ' ? fits : text.substr(0, fits).find_last_of(breaks);
    if (end == std::string_view::npos) end = text.find_first_of(breaks);
    if (end >= text.size() - 1) break;
    lines.emplace_back(text.substr(0, text[end] == ' ' ? end : end + 1));
    text.remove_prefix(end + 1);
  }
  lines.emplace_back(text);
  return lines;
}

/// One column of a table, which can be made narrower by wrapping its cells.
struct TextColumn {
  Lines cells;  ///< The header first.
  bool numeric = false;
  std::size_t width = 0;

  [[nodiscard]] Lines lines(std::size_t row, std::size_t limit) const {
    return wrapped(cells[row], limit, row == 0 ? "_" : " +");
  }

  /// The columns that it takes if its cells are wrapped at `limit`.
  [[nodiscard]] std::size_t width_at(std::size_t limit) const {
    std::size_t widest = 0;
    for (std::size_t row = 0; row < cells.size(); ++row) {
      for (const std::string& line : lines(row, limit))
        widest = std::max(widest, display_width(line));
    }
    return widest;
  }
};

/// Wraps the headers of numbers, then text from the right, so that the first column is the last to
/// be broken.
void fit_to_line(std::vector<TextColumn>& columns) {
  constexpr std::size_t kNarrowestText = 14;
  std::size_t total = 0;
  for (TextColumn& column : columns) {
    column.width = column.width_at(kLineWidth);
    total += 2 + column.width;
  }
  for (const bool numeric : {true, false}) {
    for (TextColumn& column : std::views::reverse(columns)) {
      if (total <= kLineWidth || column.numeric != numeric) continue;
      const std::size_t room = column.width - std::min(column.width, total - kLineWidth);
      const std::size_t narrower = column.width_at(numeric ? 1 : std::max(room, kNarrowestText));
      total = total - std::exchange(column.width, narrower) + narrower;
    }
  }
}

void write_row(const std::vector<TextColumn>& columns, std::size_t row, std::ostream& out) {
  Lines lines;
  std::size_t start = 0;
  for (const TextColumn& column : columns) {
    const Lines pieces = column.lines(row, column.width);
    lines.resize(std::max(lines.size(), pieces.size()));
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      const std::size_t indent =
          start + 2 +
          (column.numeric ? column.width - std::min(column.width, display_width(pieces[i])) : 0);
      if (!pieces[i].empty())
        lines[i].append(indent - std::min(indent - 1, display_width(lines[i])), ' ') += pieces[i];
    }
    start += 2 + column.width;
  }
  for (const std::string& line : lines) out << line << '\n';
}

std::vector<TextColumn> columns_of(const ResultTable& table) {
  std::vector<TextColumn> columns;
  for (std::size_t place = 0; place < table.columns().size(); ++place) {
    if (!table.is_on_terminal(place)) continue;
    TextColumn& column = columns.emplace_back(TextColumn{{for_terminal(table.columns()[place])}});
    for (std::size_t row = 0; row < std::min(table.rows(), kMaxShownRows); ++row) {
      const bool is_overload = table.mark(row, place) == ResultTable::kOverload;
      column.cells.push_back(for_terminal(table.shown(row, place)) + (is_overload ? "!" : ""));
      column.numeric |= table.at(row, place).number().has_value();
    }
  }
  return columns;
}

void write_rows_left_out(const ResultTable& table, std::ostream& out) {
  if (table.rows() <= kMaxShownRows) return;
  out << fmt::format("  and {} more: --out DIR writes them all\n",
                     readable(Cell(table.rows() - kMaxShownRows)));
}

void write_table(const ResultTable& table, std::ostream& out) {
  std::vector<TextColumn> columns = columns_of(table);
  fit_to_line(columns);
  out << '\n' << table.name() << '\n';
  for (std::size_t row = 0; row < columns.front().cells.size(); ++row) write_row(columns, row, out);
  write_rows_left_out(table, out);
}

/// Writes as many periods as fit in a line, and then the next ones, each time after the names.
void write_grid(const Grid& grid, std::ostream& out) {
  std::vector<TextColumn> columns = columns_of(grid.table);
  for (TextColumn& column : columns) column.width = column.width_at(kLineWidth / 2);
  out << '\n' << for_terminal(grid.title) << '\n';
  for (std::size_t next = 1; next < columns.size();) {
    if (next > 1) out << '\n';
    std::vector<TextColumn> block{columns.front()};
    for (std::size_t width = 2 + block.front().width; next < columns.size(); ++next) {
      width += 2 + columns[next].width;
      if (width > kLineWidth && block.size() > 1) break;
      block.push_back(columns[next]);
    }
    for (std::size_t row = 0; row < block.front().cells.size(); ++row) write_row(block, row, out);
  }
  write_rows_left_out(grid.table, out);
}

/// Writes labelled lines, and after them what was read and the first of the warnings.
void write_lines(std::vector<std::pair<std::string, std::string>> lines, const Report& report,
                 std::size_t most_warnings, std::ostream& out) {
  for (const TableUse& input : report.inputs)
    lines.emplace_back(&input == report.inputs.data() ? "Read" : "", describe_input(input));
  const std::size_t shown = std::min(report.warnings.size(), most_warnings);
  for (const std::string& warning : std::span(report.warnings).first(shown))
    lines.emplace_back("Warning", warning);
  if (shown < report.warnings.size())
    lines.emplace_back("", fmt::format("and {} more", report.warnings.size() - shown));
  std::size_t width = 0;
  for (const auto& line : lines) width = std::max(width, line.first.size());
  for (auto& [label, sentence] : lines) {
    for (const std::string& line : wrapped(for_terminal(sentence), kLineWidth - width - 2, " /"))
      out << fmt::format("{:<{}}  {}\n", std::exchange(label, ""), width, line);
  }
}

}  // namespace

std::vector<std::pair<std::string, std::string>> lead_lines(const Report& report) {
  std::vector<std::pair<std::string, std::string>> lines;
  for (const auto& line : report.summary) {
    lines.push_back(line);
    if (lines.size() == 1 && report.status != Status::kInfeasible && report.objective.number())
      lines.emplace_back("Gap", describe_gap(report));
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

void write_reading(const Report& report, std::ostream& out) {
  write_lines({}, report, report.warnings.size(), out);
}

void write_text(const Report& report, std::ostream& out) {
  write_lines(lead_lines(report), report, kMaxShownWarnings, out);
  const auto write_tables = [&](bool leading) {
    for (const ResultTable& table : report.tables) {
      if (table.rows() > 0 && table.in_text() && table.leads() == leading) write_table(table, out);
    }
  };
  write_tables(true);
  for (const Grid& grid : report.grids) write_grid(grid, out);
  write_tables(false);
}

}  // namespace fabevo
