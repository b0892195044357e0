#include <fmt/format.h>

#include <algorithm>

#include "src/report/format.hpp"
#include "src/report/markup.hpp"
#include "src/report/writers.hpp"

namespace fabevo {
namespace {

constexpr std::size_t kMaxShownRows = 200;

constexpr const char* kHead = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2530; max-width: 800px; margin: 2em auto; padding: 0 1em; print-color-adjust: exact; -webkit-print-color-adjust: exact }
h1 { font-size: 1.7em; line-height: 1.2; margin: .1em 0 .5em; overflow-wrap: anywhere }
h2, figcaption { font-size: 1.05em; font-weight: 600; margin: 1.5em 0 .3em; break-after: avoid }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .2em 1.2em; margin: 0 }
dd { margin: 0; overflow-wrap: anywhere }
dt, .note { color: #5a6673 } .note { font-size: .87em; margin: .2em 0 }
.plots { display: grid; grid-template-columns: 1fr 1fr; column-gap: 1em }
figure { margin: 0; grid-column: span 2; break-inside: avoid; min-width: 0 } figure.small { grid-column: span 1 }
svg { width: 100%; font-size: 12px } text { fill: #46525f } path { fill: none; stroke: currentColor; stroke-width: 2; stroke-linejoin: round }
circle, rect[class] { fill: currentColor } rect { shape-rendering: crispEdges }
.s1 { color: #1f6fb2 } .s2 { color: #e08a1e } .s3 { color: #2a9d78 } .s4 { color: #9558a8 }
.grid { color: #dde2e7; stroke-width: 1 } .limit, .mark { color: #1c2530; stroke-width: 1.5 } .limit { stroke-dasharray: 5 4 }
.note b { margin: 0 .3em 0 .9em } .note b:first-child { margin-left: 0 }
table { border-collapse: collapse; font-size: .87em } tr { break-inside: avoid }
th, td { padding: .2em .7em; border-bottom: 1px solid #dde2e7; text-align: left; vertical-align: top } td { overflow-wrap: anywhere }
.n { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums }
</style>
)";

Chart convergence(const Report& report, double objective) {
  Chart chart{Chart::kLines, "Convergence", "seconds", report.summary.front().first};
  Series found{"best plan so far", Series::kSteps};
  for (const Progress& progress : report.stats.history) {
    found.x.push_back(progress.seconds);
    found.y.push_back(progress.objective.value_or(objective));
  }
  if (found.x.empty()) chart.note = "There was no single search to follow.";
  found.x.push_back(report.total_seconds);
  found.y.push_back(objective);
  chart.series = {std::move(found),
                  {"this plan", Series::kPoints, {objective}, {report.total_seconds}}};
  if (report.bound) {
    chart.series.push_back(
        {"bound", Series::kLimit, {*report.bound, *report.bound}, {0, report.total_seconds}});
  }
  return chart;
}

void write_chart(const Chart& chart, std::ostream& out) {
  out << fmt::format(R"(<figure{}><figcaption>{}</figcaption>{}<p class="note">)",
                     chart.small ? R"( class="small")" : "", escaped(chart.title), svg_of(chart));
  for (std::size_t s = 0;
       chart.kind != Chart::kHeatMap && chart.series.size() > 1 && s < chart.series.size(); ++s) {
    const Series& series = chart.series[s];
    const char* limit = chart.kind == Chart::kBars ? "|" : "- -";
    out << (series.style == Series::kLimit ? fmt::format(R"(<b class="limit">{}</b>)", limit)
                                           : fmt::format(R"(<b class="s{}">■</b>)", s + 1))
        << escaped(series.name);
  }
  out << R"(</p><p class="note">)" << escaped(chart.note) << "</p></figure>\n";
}

void write_table(const ResultTable& table, std::ostream& out) {
  const std::size_t rows = std::min(table.rows(), kMaxShownRows);
  const auto spaced = [](std::string name) {
    std::ranges::replace(name, '_', ' ');
    return escaped(name);
  };
  out << "<h2>" << spaced(table.name()) << "</h2>\n<table><thead><tr>";
  std::vector<const char*> classes;
  for (std::size_t column = 0; column < table.columns().size(); ++column) {
    bool numeric = false;
    for (std::size_t row = 0; row < rows; ++row)
      numeric |= table.at(row, column).number().has_value();
    out << "<th" << classes.emplace_back(numeric ? R"( class="n">)" : ">")
        << spaced(table.columns()[column]) << "</th>";
  }
  out << "</tr></thead><tbody>\n";
  for (std::size_t row = 0; row < rows; ++row) {
    out << "<tr>";
    for (std::size_t column = 0; column < classes.size(); ++column)
      out << "<td" << classes[column] << escaped(readable(table.at(row, column))) << "</td>";
    out << "</tr>\n";
  }
  out << "</tbody></table>\n";
  if (rows < table.rows()) {
    out << R"(<p class="note">And )" << readable(Cell(table.rows() - rows))
        << " more rows: --out DIR writes them all.</p>\n";
  }
}

}  // namespace

void write_html(const Report& report, std::ostream& out) {
  auto lines = lead_lines(report);
  if (report.status == Status::kInfeasible)
    lines.emplace(lines.begin(), "Infeasible", "a constraint is not met");
  out << kHead
      << fmt::format(
             "<title>fabevo {0}</title></head><body>\n<p class=\"note\">fabevo {0}</p>\n<h1>{1}: "
             "{2}</h1>\n<dl>\n",
             escaped(report.problem), escaped(lines.front().first), escaped(lines.front().second));
  for (const auto& [label, sentence] : std::span(lines).subspan(1))
    out << "<dt>" << escaped(label) << "</dt><dd>" << escaped(sentence) << "</dd>\n";
  out << "</dl>\n<div class=\"plots\">\n";
  for (const Chart& chart : report.charts) write_chart(chart, out);
  const auto objective = report.objective.number();
  if (objective && report.status != Status::kInfeasible && report.method != "evaluate")
    write_chart(convergence(report, *objective), out);
  out << "</div>\n";
  for (const ResultTable& table : report.tables) {
    if (table.rows() > 0 && table.in_text()) write_table(table, out);
  }
  out << "</body></html>\n";
}

}  // namespace fabevo
