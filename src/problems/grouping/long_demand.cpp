// Demand with a row for each product and period.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "src/io/table/name_checks.hpp"
#include "src/io/table/total_rows.hpp"
#include "src/io/table/totals.hpp"
#include "src/io/text.hpp"
#include "src/problems/common/reading.hpp"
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
    net_returns(table_, returns_, grid_);
    if (periods_ && labels_) {
      periods_->warn_of_labels(*labels_);
      table_.describe(fmt::format("{} by {}", span_of(grid_.products.list(), "product"),
                                  periods_->describe(grid_.periods)));
    }
    return std::move(grid_);
  }

 private:
  void fill(const std::optional<std::string>& range) {
    grid_ = {};
    PeriodLabels& labels = labels_.emplace(table_, period_);
    std::vector<std::pair<u32, u32>> cells;
    for (u32 row = 0; row < table_.rows(); ++row) {
      const u32 product = grid_.products.add(table_.name(row, product_));
      cells.emplace_back(product, labels.add_row(product, row));
    }
    const Periods& periods = periods_.emplace(labels);
    const std::vector<std::string>& names = periods.names();
    const auto [first, end] =
        range ? find_range(names, *range) : std::pair<u32, u32>(0, names.size());
    grid_.periods = {names.begin() + first, names.begin() + end};
    grid_.timeline = periods.timeline();
    if (auto& line = grid_.timeline)
      line->index = {line->index.begin() + first, line->index.begin() + end};
    grid_.allocate(table_);
    const std::vector<double> units = table_.numbers(demand_, {-Range::kLargest}, 0);
    returns_ = 0;
    for (u32 row = 0; row < table_.rows(); ++row) {
      const u32 period = periods.of(cells[row].second);
      if (period < first || period >= end) continue;
      grid_.at(cells[row].first, period - first) += units[row];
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

  Table& table_;
  u32 product_;  // These three are places of columns.
  u32 period_;
  u32 demand_;
  DemandGrid grid_;
  std::size_t returns_ = 0;
  std::optional<PeriodLabels> labels_;
  std::optional<Periods> periods_;
};

}  // namespace

DemandGrid read_long_demand(Table& table, const std::optional<std::string>& range) {
  return LongReader(table).read(range);
}

}  // namespace fabevo::grouping
