// Demand with a row for each product and period.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "src/io/calendar/label_shapes.hpp"
#include "src/io/calendar/timeline.hpp"
#include "src/io/table/name_checks.hpp"
#include "src/io/table/total_rows.hpp"
#include "src/io/table/totals.hpp"
#include "src/io/text.hpp"
#include "src/problems/grouping/demand_grid.hpp"

namespace fabevo::grouping {
namespace {

class LongReader {
 public:
  explicit LongReader(Table& table)
      : table_(table),
        product_(table.column_index("product")),
        period_(table.column_index("period")),
        demand_(table.column_index("demand")) {}

  DemandGrid read(const std::optional<std::string>& range) {
    leave_out_totals(table_, std::array{product_, period_}, std::array{demand_}, false);
    check_names(table_, product_);
    check_names(table_, period_);
    warn_of_empty_cells(table_, std::array{demand_});
    fill(range);
    if (leave_out_sums()) fill(range);
    net_returns();
    warn_of_labels();
    grid_.period_header = table_.header(period_);
    return std::move(grid_);
  }

 private:
  /// Lists the periods in order, and returns the place of each label among them. Labels that spell
  /// one period in two ways get the same.
  std::vector<u32> order_periods(const std::vector<std::string>& labels) {
    std::vector<u32> order(labels.size());
    std::iota(order.begin(), order.end(), 0);
    const auto line = read_timeline(labels, unit_named(table_.header(period_)));
    // Month names would sort wrongly, so those keep the file's order unless they have years.
    const auto sorts_well = [](const std::string& label) {
      return label.find_first_of("/.") == std::string::npos &&
             pattern_of(label).find('@') == std::string::npos;
    };
    if (line && line->dated) {
      std::ranges::stable_sort(order, {}, [&](u32 label) { return line->index[label]; });
    } else if (std::ranges::all_of(labels, sorts_well)) {
      std::ranges::stable_sort(order, naturally_before,
                               [&](u32 label) -> const std::string& { return labels[label]; });
    }
    std::vector<u32> places(labels.size());
    std::map<i64, u32> place_at;
    for (const u32 label : order) {
      const auto [entry, is_new] =
          place_at.emplace(line ? line->index[label] : label, grid_.periods.size());
      places[label] = entry->second;
      if (is_new) {
        grid_.periods.push_back(labels[label]);
      } else if (respelled_.empty()) {
        respelled_ =
            fmt::format("{} and {}", quote(grid_.periods[entry->second]), quote(labels[label]));
      }
    }
    return places;
  }

  void fill(const std::optional<std::string>& range) {
    grid_ = {};
    NameIndex labels;
    std::vector<std::pair<u32, u32>> cells;
    for (u32 row = 0; row < table_.rows(); ++row) {
      const u32 product = grid_.products.add(table_.name(row, product_));
      cells.emplace_back(product, labels.add(table_.name(row, period_)));
    }
    const std::vector<u32> places = order_periods(labels.list());
    const auto [first, end] =
        range ? find_range(grid_.periods, *range) : std::pair<u32, u32>(0, grid_.periods.size());
    grid_.periods = {grid_.periods.begin() + first, grid_.periods.begin() + end};
    grid_.allocate(table_);
    const std::vector<double> units = table_.numbers(demand_, {-Range::kLargest}, 0);
    returns_ = 0;
    for (u32 row = 0; row < table_.rows(); ++row) {
      const u32 place = places[cells[row].second];
      if (place < first || place >= end) continue;
      grid_.at(cells[row].first, place - first) += units[row];
      returns_ += units[row] < 0 ? 1 : 0;
    }
  }

  /// Leaves out the rows of each product that is named as a total and adds up as one, and of each
  /// such period. Returns whether there were any.
  bool leave_out_sums() {
    const std::vector<std::string>& products = grid_.products.list();
    std::vector<std::string> totals;
    const auto is_named = [&](u32 product) {
      return total_label(products[product]) != TotalLabel::kName;
    };
    const auto periods = static_cast<u32>(grid_.periods.size());
    for (const Sum& sum : find_sums(
             {grid_.products.size(), periods,
              [&](u32 product, u32 period) { return grid_.at(product, period); }, is_named})) {
      if (is_named(sum.line) &&
          (sum.terms > 1 || total_label(products[sum.line]) >= TotalLabel::kLikely)) {
        totals.push_back(products[sum.line]);
      } else if (sum.terms > 1) {
        table_.warn_once(Table::kUnnamedTotals,
                         fmt::format("the demand for {} is the sum of that for {} to {}, and was "
                                     "read like it; if it is a total, delete its rows",
                                     quote(products[sum.line]), quote(products[sum.first]),
                                     quote(products[sum.last])));
      }
    }
    for (const std::string& period : grid_.periods) {
      if (total_label(period) != TotalLabel::kName) totals.push_back(period);
    }
    if (totals.empty()) return false;
    table_.warn("these were taken for totals, and left out: " + some_of(totals));
    const NameIndex names(totals);
    std::vector<bool> marked(table_.rows());
    for (u32 row = 0; row < table_.rows(); ++row) {
      marked[row] = names.find(table_.text(row, product_)) != kNone ||
                    names.find(table_.text(row, period_)) != kNone;
    }
    table_.leave_out(marked);
    return true;
  }

  void net_returns() {
    if (returns_ == 0) return;
    const auto below_zero =
        std::ranges::count_if(grid_.units, [](double units) { return units < 0; });
    for (double& units : grid_.units) units = std::max(units, 0.0);
    table_.warn(fmt::format(
        "negative lines were taken for returns, and subtracted in their periods: {}{}", returns_,
        below_zero == 0 ? ""
                        : fmt::format("; sums below zero were taken as zero: {}", below_zero)));
  }

  void warn_of_labels() const {
    if (!respelled_.empty())
      table_.warn(respelled_ + " were taken for one period, as were any like them");
    if (read_timeline(grid_.periods)) return;
    const std::vector<bool> is_odd = odd_labels(grid_.periods);
    std::vector<std::string> odd;
    for (std::size_t i = 0; i < is_odd.size(); ++i) {
      if (is_odd[i]) odd.push_back(grid_.periods[i]);
    }
    if (!odd.empty()) {
      table_.warn("these are not named like the other periods, and each counts as one more: " +
                  some_of(odd));
    }
  }

  Table& table_;
  u32 product_;  // These three are places of columns.
  u32 period_;
  u32 demand_;
  DemandGrid grid_;
  std::size_t returns_ = 0;
  std::string respelled_;  // Two labels of one period.
};

}  // namespace

DemandGrid read_long_demand(Table& table, const std::optional<std::string>& range) {
  return LongReader(table).read(range);
}

}  // namespace fabevo::grouping
