#include "src/report/chart.hpp"

#include <fmt/core.h>

#include <numeric>

#include "src/report/format.hpp"

namespace fabevo {

Chart Chart::bars(std::string title, std::string unit, const ResultTable& table,
                  const std::string& label, const std::vector<std::string>& values,
                  const std::string& limit) {
  constexpr std::size_t kMaxBars = 40;
  const auto cell = [&](std::size_t row, const std::string& column) -> const Cell& {
    return table.at(row, static_cast<std::size_t>(std::ranges::find(table.columns(), column) -
                                                  table.columns().begin()));
  };
  Chart chart{kBars, std::move(title), std::move(unit)};
  std::vector<std::size_t> rows(table.rows());
  std::iota(rows.begin(), rows.end(), 0);
  if (rows.size() > kMaxBars) {
    std::ranges::stable_sort(rows, std::greater(),
                             [&](std::size_t row) { return cell(row, values.back()).number(); });
    rows.resize(kMaxBars);
    chart.note = fmt::format("The {} greatest of {}.", kMaxBars, readable(Cell(table.rows())));
  }
  for (const std::size_t row : rows) chart.labels.push_back(readable(cell(row, label)));
  const auto add = [&](const std::string& column, const std::string& name, Series::Style style) {
    Series& series = chart.series.emplace_back(Series{name, style});
    std::ranges::replace(series.name, '_', ' ');
    for (const std::size_t row : rows) series.y.push_back(cell(row, column).number().value_or(0));
  };
  for (const std::string& column : values) add(column, column, Series::kPlain);
  if (!limit.empty()) add(limit, "available", Series::kLimit);
  return chart;
}

}  // namespace fabevo
