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

  /// Leaves out the rows of each product that is a total. Returns whether there were any.
  bool leave_out_sums() {
    const NameIndex& products = grid_.products;
    const std::vector<bool> is_total = find_totals(
        table_, products.list(),
        {products.size(), static_cast<u32>(grid_.periods.size()),
         [&](u32 product, u32 period) { return grid_.at(product, period); },
         [&](u32 product) { return total_label(products[product]) != TotalLabel::kName; }});
    if (std::ranges::count(is_total, true) == 0) return false;
    std::vector<bool> marked;
    for (u32 row = 0; row < table_.rows(); ++row)
      marked.push_back(is_total[products.find(table_.text(row, product_))]);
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
