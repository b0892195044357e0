#include "src/io/table/total_rows.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "src/io/table/totals.hpp"
#include "src/io/text.hpp"

namespace fabevo {
namespace {

class TotalRows {
 public:
  TotalRows(Table& table, std::span<const u32> keys, std::span<const u32> figures,
            bool rows_are_items)
      : rows_are_items_(rows_are_items),
        table_(table),
        keys_(keys),
        figures_(figures),
        left_out_(table.rows()) {
    for (u32 row = 0; row < table.rows(); ++row) labels_.push_back(label_of(row));
  }

  void leave_out() {
    for (const Sum& sum : sums()) judge(sum);
    for (u32 row = 0; row < table_.rows(); ++row) {
      if (!left_out_[row]) judge_by_label(row);
    }
    const auto first = std::ranges::find(left_out_, true);
    if (first == left_out_.end()) return;
    std::vector<std::string> names;
    for (u32 row = 0; row < table_.rows(); ++row) {
      if (left_out_[row]) names.emplace_back(first_text(row));
    }
    const u32 number = table_.row_number(static_cast<u32>(first - left_out_.begin()));
    table_.warn(
        names.size() == 1
            ? fmt::format("row {} was taken for a total, and left out: {}", number, some_of(names))
            : fmt::format("row {} and others were taken for totals, and left out: {}", number,
                          some_of(names)));
    table_.leave_out(left_out_);
  }

 private:
  /// The row's first cell that is no number.
  [[nodiscard]] std::string_view first_text(u32 row) const {
    for (u32 place = 0; place < table_.width(); ++place) {
      const std::string_view cell = table_.text(row, place);
      if (!cell.empty() && (!is_number(cell) || std::ranges::count(keys_, place) != 0)) return cell;
    }
    return {};
  }

  [[nodiscard]] bool has_keys(u32 row) const {
    return std::ranges::none_of(keys_, [&](u32 place) { return table_.text(row, place).empty(); });
  }

  /// A row that fills several keys is data, unless one of them is certainly a total's label.
  [[nodiscard]] TotalLabel label_of(u32 row) const {
    const bool first_is_key = !keys_.empty() && keys_.front() == 0 && has_keys(row);
    TotalLabel label = first_is_key ? TotalLabel::kName : total_label(first_text(row));
    const bool is_data = keys_.size() > 1 && has_keys(row);
    for (const u32 place : keys_) {
      const std::string_view key = table_.text(row, place);
      // No certain label has a digit, and most names do, so this saves looking them up.
      if (!is_data || key.find_first_of("0123456789") == std::string_view::npos)
        label = std::max(label, total_label(key));
    }
    return label != TotalLabel::kCertain && is_data ? TotalLabel::kName : label;
  }

  [[nodiscard]] std::vector<Sum> sums() const {
    return find_sums(
        {.lines = table_.rows(),
         .places = static_cast<u32>(figures_.size()),
         .at = [&](u32 row, u32 place) { return table_.figure(row, figures_[place]); },
         .is_suspect = [&](u32 row) { return labels_[row] != TotalLabel::kName || !has_keys(row); },
         .has_rates = !table_.is_grid(),
         .only_suspects = !rows_are_items_});
  }

  /// Whether a sum of one row may be chance: in a list, neighbours often share their only figure.
  /// A subtotal of one row names that row, as "A Total" does under "A".
  [[nodiscard]] bool may_be_chance(const Sum& sum) const {
    return sum.terms == 1 && figures_.size() == 1 && !table_.is_grid() && has_keys(sum.line) &&
           labels_[sum.line] != TotalLabel::kCertain &&
           !first_text(sum.line).starts_with(std::string(first_text(sum.first)) + ' ');
  }

  void judge(const Sum& sum) {
    const u32 row = sum.line;
    if (sum.terms <= 1 && labels_[row] < TotalLabel::kLikely) return;
    const bool marked = labels_[row] != TotalLabel::kName || !has_keys(row);
    if (marked && !may_be_chance(sum)) {
      left_out_[row] = true;
    } else {
      table_.warn_once(Table::kUnnamedTotals,
                       fmt::format("row {}, {}, is the sum of rows {} to {}, and was read like "
                                   "them; if it is a total, delete it and any like it",
                                   table_.row_number(row), quote(first_text(row)),
                                   table_.row_number(sum.first), table_.row_number(sum.last)));
    }
  }

  /// Anywhere else in a table of names, "Total" could be one of them.
  void judge_by_label(u32 row) {
    const bool last = row > 0 && row + 1 == table_.rows();
    const TotalLabel label = labels_[row];
    if ((label == TotalLabel::kCertain &&
         (table_.is_grid() || (last && total_label(first_text(row)) == label))) ||
        (label != TotalLabel::kName && !has_keys(row))) {
      left_out_[row] = true;
    } else if (label == TotalLabel::kLikely && table_.is_grid()) {
      table_.warn(
          fmt::format("row {}, {}, is named like a total but is not the sum of its neighbours, so "
                      "it was read like them",
                      table_.row_number(row), quote(first_text(row))));
    }
  }

  bool rows_are_items_;
  Table& table_;
  std::span<const u32> keys_;
  std::span<const u32> figures_;
  std::vector<TotalLabel> labels_;
  std::vector<bool> left_out_;
};

}  // namespace

void leave_out_totals(Table& table, std::span<const u32> keys, std::span<const u32> figures,
                      bool rows_are_items) {
  TotalRows(table, keys, figures, rows_are_items).leave_out();
}

}  // namespace fabevo
