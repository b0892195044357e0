#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <sstream>

#include "src/io/unicode.hpp"
#include "src/report/format.hpp"
#include "src/report/glossary.hpp"
#include "src/report/markup.hpp"
#include "src/report/writers.hpp"

namespace fabevo {
namespace {

constexpr std::size_t kMaxRowsOnPage = 200;

constexpr const char* kHead = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2530; max-width: 800px; margin: 2em auto; padding: 0 1em; print-color-adjust: exact; -webkit-print-color-adjust: exact }
h1 { font-size: 1.45em; line-height: 1.25; margin: .1em 0 .5em; overflow-wrap: anywhere }
h2, figcaption { font-size: 1.05em; font-weight: 600; margin: 1.5em 0 .3em; break-after: avoid }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .2em 1.2em; margin: 0 }
dd { margin: 0; overflow-wrap: anywhere } td bdi { display: inline-block }
.warnings { margin: 0; padding: .4em .8em .4em 1.8em; background: #fdf3e1; overflow-wrap: anywhere }
dt, .note { color: #5a6673 } .note { font-size: .87em; margin: .2em 0 }
.plots { display: grid; grid-template-columns: 1fr 1fr; column-gap: 1em }
figure { margin: 0; grid-column: span 2; break-inside: avoid; min-width: 0 } figure.small { grid-column: span 1 }
svg { width: 100%; font-size: 12px } text { fill: #46525f } path { fill: none; stroke: currentColor; stroke-width: 2; stroke-linejoin: round }
circle, rect[class] { fill: currentColor } rect { shape-rendering: crispEdges }
.s1 { color: #1f6fb2 } .s2 { color: #e08a1e } .s3 { color: #2a9d78 } .s4 { color: #9558a8 }
.band { color: #5a6673 } .grid { color: #dde2e7; stroke-width: 1 } .limit, .mark { color: #1c2530; stroke-width: 1.5 } .limit { stroke-dasharray: 5 4 }
.note b { margin: 0 .3em 0 .9em } .note b:first-child { margin-left: 0 }
table { border-collapse: collapse; font-size: .87em } tr { break-inside: avoid }
th, td { padding: .2em .7em; border-bottom: 1px solid #dde2e7; text-align: left; vertical-align: top } td { overflow-wrap: anywhere }
.n { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums }
.full { background: #c9def1 } .short { background: #fbe3b8 } .overload { background: #b3261e; color: #fff; font-weight: 700 }
.periods { font-size: .78em; margin-bottom: .8em } .periods th, .periods td { padding: .15em .35em } .periods td:first-child { overflow-wrap: normal } .periods th { white-space: normal }
</style>
)";

/// The best plan and the bound over the time of the run that found the plan, which has phases.
Chart convergence(const Report& report, double objective) {
  constexpr double kShareWorthNaming = 0.02;
  constexpr double kShareOfAPixel = 0.0015;
  Chart chart{Chart::kLines, "Convergence", "seconds", report.summary.front().first};
  const double end = report.phases.back().start + report.phases.back().seconds;
  Series found{"best plan so far", Series::kSteps};
  // First plans that were beaten at once would not show, and would only flatten the rest.
  std::span history(report.stats.history);
  while (history.size() > 1 && history[1].seconds - history[0].seconds < kShareOfAPixel * end)
    history = history.subspan(1);
  for (const Progress& progress : history) {
    found.x.push_back(progress.seconds);
    found.y.push_back(progress.objective.value_or(objective));
  }
  found.x.push_back(end);
  found.y.push_back(objective);
  chart.series = {std::move(found), {"this plan", Series::kPoints, {objective}, {end}}};
  if (report.bound)
    chart.series.push_back({"bound", Series::kLimit, {*report.bound, *report.bound}, {0, end}});

  std::vector<std::string> long_phases;
  for (const PhaseRecord& phase : report.phases) {
    // A resumed phase also spans the time of earlier processes, so it ends where the next begins.
    if (!chart.bands.empty()) chart.bands.back().to = phase.start;
    chart.bands.push_back({phase.name, phase.start, end});
    if (phase.seconds >= kShareWorthNaming * end)
      long_phases.push_back(fmt::format("{} {} s", phase.name, readable(phase.seconds, 2)));
  }
  if (!long_phases.empty()) {
    chart.note = fmt::format("The shaded bands are phases. The longer ones, in order: {}.",
                             fmt::join(long_phases, ", "));
  }
  return chart;
}

/// Whether a chart of convergence has more than the one value of the final plan.
bool shows_progress(const Chart& chart) {
  const double last = chart.series.front().y.back();
  return std::ranges::any_of(chart.series, [&](const Series& series) {
    return std::ranges::any_of(series.y, [&](double y) { return readable(y) != readable(last); });
  });
}

void write_chart(const Chart& chart, std::ostream& out) {
  out << fmt::format(R"(<figure{}><figcaption>{}</figcaption>{}<p class="note">)",
                     chart.small ? R"( class="small")" : "", marked_up(chart.title), svg_of(chart));
  for (std::size_t s = 0;
       chart.kind < Chart::kHeatMap && chart.series.size() > 1 && s < chart.series.size(); ++s) {
    const Series& series = chart.series[s];
    const char* limit = chart.kind == Chart::kBars ? "|" : "- -";
    out << (series.style == Series::kLimit ? fmt::format(R"(<b class="limit">{}</b>)", limit)
                                           : fmt::format(R"(<b class="s{}">■</b>)", s + 1))
        << escaped(series.name);
  }
  out << R"(</p><p class="note">)" << escaped(chart.note) << "</p></figure>\n";
}

void write_cell(const ResultTable& table, std::size_t row, std::size_t column, bool numeric,
                std::ostream& out) {
  constexpr std::array kMarkClasses{"", " full", " short", " overload"};
  const std::string text = table.shown(row, column);
  const bool is_name = table.at(row, column).text() != nullptr && !text.starts_with(kIsolate);
  out << (numeric ? fmt::format(R"(<td class="n{}">)", kMarkClasses.at(table.mark(row, column)))
                  : "<td>")
      << marked_up(is_name ? isolated(text) : text) << "</td>";
}

/// Writes the head and the body of a table, with these columns under these `titles` in HTML.
void write_columns(const ResultTable& table, std::span<const std::size_t> columns,
                   const std::vector<std::string>& titles, std::ostream& out) {
  const std::size_t rows = std::min(table.rows(), kMaxRowsOnPage);
  std::vector<bool> numeric(table.columns().size());
  out << "<thead><tr>";
  for (const std::size_t column : columns) {
    for (std::size_t row = 0; row < rows; ++row)
      numeric[column] = numeric[column] || table.at(row, column).number().has_value();
    out << (numeric[column] ? R"(<th class="n">)" : "<th>") << titles[column] << "</th>";
  }
  out << "</tr></thead><tbody>\n";
  for (std::size_t row = 0; row < rows; ++row) {
    out << "<tr>";
    for (const std::size_t column : columns) write_cell(table, row, column, numeric[column], out);
    out << "</tr>\n";
  }
  out << "</tbody></table>\n";
}

void note_rows_left_out(const ResultTable& table, std::ostream& out) {
  if (table.rows() <= kMaxRowsOnPage) return;
  out << R"(<p class="note">And )" << readable(Cell(table.rows() - kMaxRowsOnPage))
      << " more rows, which the option --out writes to a workbook.</p>\n";
}

void write_html_table(const ResultTable& table, std::ostream& out) {
  const auto spaced = [](std::string name) {
    std::ranges::replace(name, '_', ' ');
    return escaped(name);
  };
  std::vector<std::size_t> columns;
  std::vector<std::string> titles;
  for (const std::string& name : table.columns()) {
    columns.push_back(columns.size());
    titles.push_back(spaced(name));
  }
  out << "<h2>" << spaced(table.name()) << "</h2>\n<table>";
  write_columns(table, columns, titles, out);
  note_rows_left_out(table, out);
}

/// Writes as many periods as fit across a printed page, and then the next ones, each time after the
/// names.
void write_html_grid(const Grid& grid, std::ostream& out) {
  constexpr std::size_t kLettersAcross = 116;
  const ResultTable& table = grid.table;
  std::vector<std::string> titles;
  std::vector<std::size_t> widths;
  for (const std::string& name : table.columns()) {
    std::size_t width = display_width(name);
    for (std::size_t row = 0; row < std::min(table.rows(), kMaxRowsOnPage); ++row)
      width = std::max(width, display_width(table.shown(row, titles.size())));
    widths.push_back(width + 1);
    titles.push_back(marked_up(isolated(name)));
  }
  out << "<h2>" << marked_up(grid.title) << "</h2>\n<p class=\"note\">" << escaped(grid.note)
      << "</p>\n";
  for (std::size_t next = 1; next < widths.size();) {
    std::vector<std::size_t> block{0};
    for (std::size_t width = widths[0]; next < widths.size(); block.push_back(next++)) {
      width += widths[next];
      if (width > kLettersAcross && block.size() > 1) break;
    }
    out << R"(<table class="periods">)";
    write_columns(table, block, titles, out);
  }
  note_rows_left_out(table, out);
}

void write_entry(std::string_view label, std::string_view text, std::ostream& out) {
  out << "<dt>" << escaped(label) << "</dt><dd>" << marked_up(text) << "</dd>\n";
}

void write_sources(const Report& report, std::ostream& out) {
  out << "<h2>What this is based on</h2>\n<dl>\n";
  for (const TableUse& input : report.inputs) write_entry(input.table, describe_input(input), out);
  std::vector<std::string> options;
  for (const std::string& option : report.options) options.push_back(isolated(option));
  write_entry("options",
              options.empty() ? "none: the defaults hold" : fmt::to_string(fmt::join(options, " ")),
              out);
  out << "</dl>\n";
}

void write_body(const Report& report, std::ostream& out) {
  out << "<h1>" << marked_up(decision_of(report)) << "</h1>\n<dl>\n";
  for (const auto& [label, sentence] : lead_lines(report)) write_entry(label, sentence, out);
  out << "</dl>\n";
  if (!report.warnings.empty()) {
    out << "<h2>Warnings</h2>\n<ul class=\"warnings\">\n";
    for (const std::string& warning : report.warnings)
      out << "<li>" << marked_up(warning) << "</li>\n";
    out << "</ul>\n";
  }
  const auto write_tables = [&](bool leading) {
    for (const ResultTable& table : report.tables) {
      if (table.rows() > 0 && table.in_text() && table.leads() == leading)
        write_html_table(table, out);
    }
  };
  write_tables(true);
  write_sources(report, out);
  out << "<div class=\"plots\">\n";
  for (const Chart& chart : report.charts) write_chart(chart, out);
  const auto objective = report.objective.number();
  if (objective && report.status != Status::kInfeasible && !report.phases.empty()) {
    if (const Chart chart = convergence(report, *objective); shows_progress(chart))
      write_chart(chart, out);
  }
  out << "</div>\n";
  for (const Grid& grid : report.grids) write_html_grid(grid, out);
  write_tables(false);
}

}  // namespace

void write_html(const Report& report, std::ostream& out) {
  std::ostringstream body;
  write_body(report, body);
  out << kHead
      << fmt::format("<title>fabevo {0}</title></head><body>\n<p class=\"note\">fabevo {0}</p>\n",
                     escaped(report.problem))
      << body.view() << "<h2>Terms</h2>\n<dl>\n";
  for (const auto& [term, meaning] : terms_in(body.view())) write_entry(term, meaning, out);
  out << "</dl>\n</body></html>\n";
}

}  // namespace fabevo
