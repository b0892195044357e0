// Demand with a row for each product and a column for each period, or the other way round.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "src/io/calendar/label_shapes.hpp"
#include "src/io/table/name_checks.hpp"
#include "src/io/table/total_rows.hpp"
#include "src/io/table/totals.hpp"
#include "src/io/text.hpp"
#include "src/problems/common/reading.hpp"
#include "src/problems/grouping/demand_grid.hpp"
#include "src/problems/grouping/wide_layout.hpp"

namespace fabevo::grouping {
namespace {

/// The rows or the columns of a grid that are read, with their labels.
struct Lines {
  std::vector<u32> places;
  std::vector<std::string> labels;

  void keep(const std::vector<bool>& kept) {
    Lines rest;
    for (std::size_t i = 0; i < places.size(); ++i) {
      if (!kept[i]) continue;
      rest.places.push_back(places[i]);
      rest.labels.push_back(std::move(labels[i]));
    }
    *this = std::move(rest);
  }
};

class WideReader {
 public:
  WideReader(Table& table, std::optional<bool> by_product)
      : table_(table), layout_(find_layout(table, by_product)) {}

  DemandGrid read(const std::optional<std::string>& range) {
    Lines& products = layout_.by_product ? rows_ : columns_;
    Lines& periods = layout_.by_product ? columns_ : rows_;
    list_columns();
    if (range && layout_.by_product) keep_range(columns_, *range);
    record_use();
    leave_out_totals(table_, std::array{layout_.names}, columns_.places, layout_.by_product);
    list_rows();
    if (range && !layout_.by_product) keep_range(rows_, *range);
    leave_out_sums(periods, true);
    if (!layout_.by_product) leave_out_sums(products, false);
    require_distinct(products.labels, "product");
    require_distinct(layout_.by_product ? periods.labels : with_years(periods), "period");
    check_series(periods.labels, range.has_value());
    warn_of_statistics(products.labels);

    DemandGrid grid{NameIndex(products.labels), periods.labels};
    place_in_time(grid, periods);
    fill(grid);
    return grid;
  }

 private:
  void record_use() {
    table_.record_use({layout_.names, table_.column_index("year")}, columns_.places);
  }

  void list_columns() {
    columns_.places = layout_.figures;
    for (const u32 index : layout_.figures) {
      const std::string& label = columns_.labels.emplace_back(table_.header(index));
      if (is_error_value(label) || label.starts_with('=')) {
        table_.fail(
            fmt::format("column {} is headed by {}, which is no name", index + 1, quote(label)));
      }
    }
    warn_of_lookalikes(table_, columns_.labels.size(),
                       [&](u32 i) -> std::string_view { return columns_.labels[i]; });
  }

  void list_rows() {
    check_names(table_, layout_.names);
    for (u32 row = 0; row < table_.rows(); ++row) {
      rows_.places.push_back(row);
      rows_.labels.emplace_back(table_.name(row, layout_.names));
    }
  }

  static void keep_range(Lines& lines, const std::string& range) {
    const auto [first, end] = find_range(lines.labels, range);
    std::vector<bool> kept(lines.places.size());
    std::fill(kept.begin() + first, kept.begin() + end, true);
    lines.keep(kept);
  }

  /// Leaves out the periods, or the columns of products, that are totals: by their labels, or by
  /// being named unlike the rest, as Q1 after Mar, and adding up.
  void leave_out_sums(Lines& lines, bool are_periods) {
    const auto count = static_cast<u32>(lines.labels.size());
    std::vector<bool> suspect = are_periods ? odd_labels(lines.labels) : std::vector<bool>(count);
    for (u32 i = 0; i < count; ++i) {
      suspect[i] = (suspect[i] && !is_statistic(lines.labels[i])) ||
                   total_label(lines.labels[i]) != TotalLabel::kName;
    }
    if (are_periods && std::ranges::count(suspect, true) == 0 && !table_.options().totals) return;
    const bool are_rows = &lines == &rows_;
    const auto at = [&](u32 line, u32 place) {
      return table_.figure(rows_.places[are_rows ? line : place],
                           columns_.places[are_rows ? place : line]);
    };
    const auto places = static_cast<u32>((are_rows ? columns_ : rows_).places.size());
    std::vector<bool> kept = find_totals(
        table_, lines.labels,
        {count, places, at, [&](u32 i) -> bool { return suspect[i]; }, false, are_periods});
    kept.flip();
    lines.keep(kept);
  }

  [[nodiscard]] std::vector<std::string> with_years(const Lines& rows) const {
    std::vector<std::string> labels = rows.labels;
    if (table_.column_index("year") == layout_.names || !table_.varies("year")) return labels;
    for (std::size_t i = 0; i < labels.size(); ++i)
      labels[i] = fmt::format("{} {}", table_.text(rows.places[i], "year"), labels[i]);
    return labels;
  }

  /// Refuses a name that occurs twice: in a grid that is a mistake, or a long table misread.
  void require_distinct(const std::vector<std::string>& labels, const char* thing) const {
    NameIndex seen;
    for (const std::string& label : labels) {
      const u32 before = seen.size();
      if (seen.add(label) != before)
        table_.fail(fmt::format("the {} {} occurs twice; {}", thing, quote(label), kLongHint));
    }
  }

  /// Refuses periods that are named unlike the rest, unless the user has chosen them.
  void check_series(const std::vector<std::string>& labels, bool chosen) const {
    const std::vector<bool> is_odd = odd_labels(labels);
    std::vector<std::string> odd;
    for (std::size_t i = 0; i < labels.size(); ++i) {
      if (is_odd[i]) odd.push_back(labels[i]);
      if (!chosen && unit_named(labels[i]) != TimeUnit::kUnknown && labels[i].size() > 1) {
        table_.fail(
            fmt::format("{} would be a period of its own; {}", quote(labels[i]), kLongHint));
      }
    }
    if (odd.empty()) return;
    if (chosen) {
      return table_.warn(
          "these are not named like the other periods, but are within --periods, and count: " +
          some_of(odd));
    }
    const auto first = std::ranges::find(is_odd, false);
    const auto end = std::ranges::find(is_odd.rbegin(), is_odd.rend(), false).base();
    const auto range = [](const std::string& from, const std::string& to) {
      return fmt::format("--periods \"{}:{}\"", printable(from), printable(to));
    };
    const std::string without =
        std::find(first, end, true) != end
            ? "delete them"
            : "give " + range(labels[first - is_odd.begin()], labels[end - is_odd.begin() - 1]);
    table_.fail(
        fmt::format("these are not named like the other periods: {}; to leave them out, {}; if "
                    "they are periods, give {}",
                    some_of(odd), without, range(labels.front(), labels.back())));
  }

  void warn_of_statistics(const std::vector<std::string>& products) const {
    const auto found = std::ranges::find_if(products, is_statistic);
    if (found != products.end()) {
      table_.warn(
          fmt::format("{} was read as a product; if it is worked out from the others, delete it",
                      quote(*found)));
    }
  }

  /// A grid keeps its own order, and a line for each label.
  void place_in_time(DemandGrid& grid, const Lines& lines) const {
    PeriodLabels labels(table_, layout_.names);
    std::vector<u32> numbers;
    for (std::size_t line = 0; line < lines.places.size(); ++line) {
      numbers.push_back(layout_.by_product ? labels.add(0, lines.labels[line])
                                           : labels.add_row(0, lines.places[line]));
    }
    const Periods periods(labels, true);
    if (const auto& line = periods.timeline()) {
      Timeline& own = grid.timeline.emplace(*line);
      own.index.clear();
      for (const u32 label : numbers) own.index.push_back(line->index[periods.of(label)]);
    }
    const bool adds_up = table_.options().period_length != TimeUnit::kUnknown;
    if (periods.names().size() == grid.periods.size()) grid.periods = periods.names();
    table_.describe(fmt::format("{} by {}", span_of(grid.products.list(), "product"),
                                periods.describe(adds_up ? periods.names() : grid.periods)));
  }

  void fill(DemandGrid& grid) {
    record_use();
    grid.allocate(table_);
    std::vector<bool> unread(table_.rows(), true);
    for (const u32 row : rows_.places) unread[row] = false;
    table_.leave_out(unread);
    std::size_t returns = 0;
    for (std::size_t column = 0; column < columns_.places.size(); ++column) {
      const std::vector<double> units =
          table_.numbers(columns_.places[column], {-Range::kLargest}, 0);
      returns += std::ranges::count_if(units, [](double cell) { return cell < 0; });
      for (std::size_t row = 0; row < units.size(); ++row)
        (layout_.by_product ? grid.at(row, column) : grid.at(column, row)) = units[row];
    }
    warn_of_empty_cells(table_, columns_.places);
    if (table_.options().period_length != TimeUnit::kUnknown) put_in_time(table_, false, grid);
    net_returns(table_, returns, grid);
  }

  Table& table_;
  WideLayout layout_;
  Lines rows_;
  Lines columns_;
};

}  // namespace

DemandGrid read_wide_demand(Table& table, std::optional<bool> by_product,
                            const std::optional<std::string>& range) {
  return WideReader(table, by_product).read(range);
}

}  // namespace fabevo::grouping
