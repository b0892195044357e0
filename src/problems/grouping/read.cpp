#include "src/problems/grouping/tables.hpp"

#include <fmt/format.h>

#include <utility>

#include <numeric>

#include "fabevo/error.hpp"
#include "host/problems/grouping/model.hpp"
#include "host/support/memory.hpp"
#include "src/io/text.hpp"
#include "src/problems/grouping/period_labels.hpp"

namespace fabevo::grouping {
namespace {

std::string some_of(const std::vector<std::string>& names) {
  constexpr std::size_t kShown = 4;
  std::string text;
  for (std::size_t i = 0; i < std::min(names.size(), kShown); ++i)
    text.append(i == 0 ? "" : ", ").append(quote(names[i]));
  return names.size() > kShown ? fmt::format("{} and {} more", text, names.size() - kShown) : text;
}

/// The places of FIRST and of what follows LAST. Labels may have colons of their own.
std::pair<u32, u32> find_range(const std::vector<std::string>& labels, const std::string& range) {
  for (std::size_t colon = 0; (colon = range.find(':', colon)) != std::string::npos; ++colon) {
    const auto first = std::ranges::find(labels, trim(std::string_view(range).substr(0, colon)));
    const auto last =
        std::find(first, labels.end(), trim(std::string_view(range).substr(colon + 1)));
    if (last != labels.end()) return {first - labels.begin(), last - labels.begin() + 1};
  }
  throw InputError(fmt::format("--periods: expected FIRST:LAST among {}, found {}", some_of(labels),
                               quote(range)));
}

class Reader {
 public:
  Reader(const Table& table, std::optional<std::string> range)
      : table_(table), range_(std::move(range)) {}

  DemandGrid read() {
    const int named =
        int{table_.has("product")} + int{table_.has("period")} + int{table_.has("demand")};
    if (named == 3) {
      read_long();
    } else if (named == 2) {
      table_.fail(
          "demand with a row per product and period needs the columns product, period and demand; "
          "name yours with --column NAME=HEADER");
    } else {
      read_wide();
    }
    if (missing_ > 0)
      table_.warn(fmt::format("empty or NA cells were taken as zero demand: {}", missing_));
    return std::move(grid_);
  }

 private:
  void allocate() {
    if (grid_.products.size() > partition::kMaxItems || grid_.periods.size() > kMaxPeriods) {
      table_.fail(fmt::format(
          "there may be at most {} products and {} periods, and there are {} and {}",
          partition::kMaxItems, kMaxPeriods, grid_.products.size(), grid_.periods.size()));
    }
    if (grid_.products.size() == 0 || grid_.periods.empty())
      table_.fail("there is no column of demand");
    const std::size_t cells = grid_.products.size() * grid_.periods.size();
    require_memory(3.0 * sizeof(double) * static_cast<double>(cells), "that much demand");
    grid_.units.resize(cells);
  }

  std::vector<double> units_in(u32 index) {
    for (u32 row = 0; row < table_.rows(); ++row) missing_ += table_.is_missing(row, index) ? 1 : 0;
    return table_.numbers(index, {}, 0);
  }

  void read_long() {
    const u32 product_place = table_.column_index("product");
    const u32 period_place = table_.column_index("period");
    NameIndex labels;
    std::vector<std::pair<u32, u32>> cells(table_.rows(), {kNone, kNone});
    for (u32 row = 0; row < table_.rows(); ++row) {
      if (is_left_out(row, product_place) || is_left_out(row, period_place)) continue;
      cells[row] = {grid_.products.add(table_.name(row, product_place)),
                    labels.add(table_.name(row, period_place))};
    }
    std::vector<std::string> ordered = labels.list();
    // Day-first dates and month names would sort wrongly, so those keep the file's order.
    const auto sorts_well = [](const std::string& label) {
      return label.find_first_of("/.") == std::string::npos &&
             pattern_of(label).find('@') == std::string::npos;
    };
    if (std::ranges::all_of(ordered, sorts_well))
      std::ranges::stable_sort(ordered, naturally_before);
    const auto [first, end] =
        range_ ? find_range(ordered, *range_) : std::pair<u32, u32>(0, labels.size());
    grid_.periods.assign(ordered.begin() + first, ordered.begin() + end);
    std::vector<u32> period_of(labels.size(), kNone);
    for (u32 period = 0; period < grid_.periods.size(); ++period)
      period_of[labels.find(grid_.periods[period])] = period;
    allocate();
    const std::vector<double> units = units_in(table_.column_index("demand"));
    for (u32 row = 0; row < table_.rows(); ++row) {
      const auto [product, label] = cells[row];
      if (product != kNone && period_of[label] != kNone)
        grid_.units[(product * grid_.periods.size()) + period_of[label]] += units[row];
    }
  }

  [[nodiscard]] bool is_left_out(u32 row, u32 index) const {
    if (!is_total(table_.text(row, index))) return false;
    if (!std::exchange(warned_of_totals_, true)) {
      table_.warn(fmt::format("row {} and any like it were taken for totals, and left out",
                              table_.row_number(row)));
    }
    return true;
  }

  /// Returns the column of names, and whether they are products.
  [[nodiscard]] std::pair<u32, bool> orientation() const {
    if (table_.has("product")) return {table_.column_index("product"), true};
    if (table_.has("period")) return {table_.column_index("period"), false};
    u32 index = 0;
    while (table_.text(0, index).empty()) ++index;
    const std::string_view header = table_.header(index);
    if (heads_products(header) != heads_periods(header)) return {index, heads_products(header)};
    const bool across = looks_like_period(table_.header(index + 1));
    if (across != looks_like_period(table_.text(0, index))) return {index, across};
    table_.fail(fmt::format(
        "cannot tell whether a row is a product or a period; give --column \"product={0}\" or "
        "--column \"period={0}\", or, if there is a row for each pair, a --column for each of "
        "product, period and demand",
        header.empty() ? "HEADER" : printable(header)));
  }

  /// The columns that hold demand: not the names, totals, or text.
  [[nodiscard]] std::vector<u32> figure_columns(u32 names) const {
    std::vector<u32> indices;
    std::vector<std::string> ignored;
    for (u32 index = 0; index < table_.width(); ++index) {
      bool has_text = false;
      bool has_number = false;
      for (u32 row = 0; row < table_.rows() && !has_number; ++row) {
        const std::string_view cell = table_.text(row, index);
        has_number =
            parse_number(cell, DecimalMark::kPoint) || parse_number(cell, DecimalMark::kComma);
        has_text |= !table_.is_missing(row, index);
      }
      const std::string_view header = table_.header(index);
      if (index == names || (header.empty() && !has_text)) continue;
      const bool is_note = has_text && !has_number && !looks_like_period(header);
      if (is_total(header) || header.empty() || is_note) {
        ignored.push_back(header.empty() ? fmt::format("column {}", index + 1)
                                         : std::string(header));
      } else {
        indices.push_back(index);
      }
    }
    if (!ignored.empty()) table_.warn(fmt::format("not taken for demand: {}", some_of(ignored)));
    return indices;
  }

  /// Refuses labels that break the pattern of the rest, such as MIN after W0 to W51.
  void require_one_series(const std::vector<std::string>& labels) const {
    std::map<std::string, std::size_t> uses;
    for (const std::string& label : labels) ++uses[pattern_of(label)];
    const std::string usual = pattern_of(std::ranges::max(
        labels, {}, [&](const std::string& label) { return uses[pattern_of(label)]; }));
    const bool is_series = uses[usual] > 1 && 3 * uses[usual] >= labels.size();
    std::vector<std::string> series;
    std::vector<std::string> odd;
    for (const std::string& label : labels) {
      const bool fits = !is_statistic(label) && (!is_series || pattern_of(label) == usual);
      (fits ? series : odd).push_back(label);
    }
    if (odd.empty() || series.empty()) return;
    table_.fail(
        fmt::format("these are not named like the other periods: {}; say which are periods, as in "
                    "--periods \"{}:{}\"",
                    some_of(odd), printable(series.front()), printable(series.back())));
  }

  /// Refuses a name that occurs twice: in a grid that is a mistake, or a long table misread.
  void require_distinct(const std::vector<std::string>& labels, const char* thing) const {
    NameIndex seen;
    for (const std::string& label : labels) {
      const u32 before = seen.size();
      if (seen.add(label) == before) continue;
      table_.fail(fmt::format(
          "the {} {} occurs twice; if there is a row per product and period, name the columns "
          "with --column product=HEADER, period=HEADER and demand=HEADER",
          thing, quote(label)));
    }
  }

  void read_wide() {
    const auto [names, by_product] = orientation();
    std::vector<u32> rows;
    std::vector<std::string> down;
    for (u32 row = 0; row < table_.rows(); ++row) {
      if (is_left_out(row, names)) continue;
      rows.push_back(row);
      down.emplace_back(table_.name(row, names));
    }
    require_distinct(down, by_product ? "product" : "period");
    std::vector<u32> indices = figure_columns(names);
    std::vector<std::string> across;
    across.reserve(indices.size());
    for (const u32 index : indices) across.emplace_back(table_.header(index));
    require_distinct(across, by_product ? "period" : "product");

    grid_.products = NameIndex(by_product ? down : across);
    grid_.periods = by_product ? across : down;
    if (range_) {
      const auto [first, end] = find_range(grid_.periods, *range_);
      std::vector<u32>& kept = by_product ? indices : rows;
      kept = {kept.begin() + first, kept.begin() + end};
      grid_.periods = {grid_.periods.begin() + first, grid_.periods.begin() + end};
    } else if (!grid_.periods.empty()) {
      require_one_series(grid_.periods);
    }
    allocate();
    for (std::size_t c = 0; c < indices.size(); ++c) {
      const std::vector<double> units = units_in(indices[c]);
      for (std::size_t r = 0; r < rows.size(); ++r) {
        grid_.units[by_product ? (r * indices.size()) + c : (c * rows.size()) + r] = units[rows[r]];
      }
    }
  }

  const Table& table_;
  std::optional<std::string> range_;
  DemandGrid grid_;
  std::size_t missing_ = 0;
  mutable bool warned_of_totals_ = false;
};

}  // namespace

DemandGrid read_demand(const Table& table, const std::optional<std::string>& period_range) {
  return Reader(table, period_range).read();
}

}  // namespace fabevo::grouping
