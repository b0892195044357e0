#include "src/io/table/total_rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "src/io/text.hpp"

namespace fabevo {
namespace {

constexpr const char* kHowToKeep = "; --totals none keeps all";

bool is_given_total(const Table& table, std::string_view label) {
  const auto& totals = table.options().totals;
  return totals && std::ranges::count(*totals, label) != 0;
}

std::string how_to_leave_out(std::string_view label) {
  return fmt::format("if it is a total, give --totals \"{}\"", printable(label));
}

void leave_out_given_totals(Table& table, std::span<const u32> figures) {
  std::vector<bool> marked(table.rows());
  for (u32 place = 0; place < table.width(); ++place) {
    if (std::ranges::count(figures, place) != 0) continue;
    for (u32 row = 0; row < table.rows(); ++row) {
      if (!is_given_total(table, table.text(row, place))) continue;
      marked[row] = true;
      table.record_total(table.text(row, place));
    }
  }
  table.leave_out(marked);
}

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
    for (const ColumnSpec& column : table_.spec().columns) {
      if (column.kind == ColumnSpec::kPeriod) judge_periods(table_.column_index(column.name));
    }
    const auto first = std::ranges::find(left_out_, true);
    if (first == left_out_.end()) return;
    std::vector<std::string> names;
    for (u32 row = 0; row < table_.rows(); ++row) {
      if (left_out_[row]) names.emplace_back(likeliest_label(row));
    }
    table_.warn(fmt::format(
        "row {} {}, and left out: {}{}{}",
        table_.row_number(static_cast<u32>(first - left_out_.begin())),
        names.size() == 1 ? "was taken for a total" : "and others were taken for totals",
        some_of(names), kHowToKeep, table_.spec().advice_on_totals));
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

  [[nodiscard]] std::string_view likeliest_label(u32 row) const {
    std::string_view label = first_text(row);
    for (u32 place = 0; place < table_.width(); ++place) {
      if (total_label(table_.text(row, place)) > total_label(label))
        label = table_.text(row, place);
    }
    return label;
  }

  [[nodiscard]] bool has_keys(u32 row) const {
    return std::ranges::none_of(keys_, [&](u32 place) { return table_.text(row, place).empty(); });
  }

  /// Whether a row leaves out keys as a subtotal does. One that names a product and its operation
  /// has only lost a cell.
  [[nodiscard]] bool has_gaps(u32 row) const {
    const auto filled =
        std::ranges::count_if(keys_, [&](u32 place) { return !table_.text(row, place).empty(); });
    return filled < std::ssize(keys_) && (filled <= 1 || table_.spec().has_amounts);
  }

  /// Whether the row's first text is a name in one of our columns, such as that of a scenario.
  [[nodiscard]] bool starts_with_name(u32 row) const {
    u32 place = 0;
    while (place < table_.width() && table_.text(row, place) != first_text(row)) ++place;
    return has_keys(row) && (table_.is_used(place) || std::ranges::count(keys_, place) != 0);
  }

  /// A row that fills several keys is data, unless one of them is certainly a total's label.
  [[nodiscard]] TotalLabel label_of(u32 row) const {
    const bool first_is_key = !keys_.empty() && keys_.front() == 0 && has_keys(row);
    TotalLabel label = first_is_key ? TotalLabel::kName : total_label(first_text(row));
    if (label != TotalLabel::kName && starts_with_name(row)) label = TotalLabel::kName;
    const bool is_data = keys_.size() > 1 && has_keys(row);
    for (const u32 place : keys_) {
      const std::string_view key = table_.text(row, place);
      // No certain label has a digit, and most names do, so this saves looking them up.
      if (!is_data || key.find_first_of("0123456789") == std::string_view::npos)
        label = std::max(label, total_label(key));
    }
    return label != TotalLabel::kCertain && is_data ? TotalLabel::kName : label;
  }

  [[nodiscard]] bool is_marked(u32 row) const {
    return labels_[row] != TotalLabel::kName || has_gaps(row);
  }

  [[nodiscard]] std::vector<Sum> sums() const {
    return find_sums({.lines = table_.rows(),
                      .places = static_cast<u32>(figures_.size()),
                      .at = [&](u32 row, u32 place) { return table_.figure(row, figures_[place]); },
                      .is_suspect = [&](u32 row) { return is_marked(row); },
                      .has_rates = !table_.is_grid(),
                      .only_suspects = !rows_are_items_});
  }

  /// Whether a sum of one row may be chance: in a list, neighbours often share their figures. A
  /// subtotal of one row names something in that row, as "A Total" does under "A".
  [[nodiscard]] bool may_be_chance(const Sum& sum) const {
    if (sum.terms != 1 || table_.is_grid() || !has_keys(sum.line) ||
        labels_[sum.line] == TotalLabel::kCertain)
      return false;
    for (u32 place = 0; place < table_.width(); ++place) {
      if (first_text(sum.line).starts_with(std::string(table_.text(sum.first, place)) + ' '))
        return false;
    }
    return true;
  }

  void judge(const Sum& sum) {
    const u32 row = sum.line;
    if (sum.terms <= 1 && labels_[row] < TotalLabel::kLikely) return;
    if (is_marked(row) && !may_be_chance(sum)) {
      left_out_[row] = true;
    } else {
      table_.warn_once(
          Table::kUnnamedTotals,
          fmt::format("row {}, {}, is the sum of rows {} to {}, and was read like them; {}",
                      table_.row_number(row), quote(first_text(row)), table_.row_number(sum.first),
                      table_.row_number(sum.last), how_to_leave_out(first_text(row))));
    }
  }

  /// No period is called anything like Total, unless all are.
  void judge_periods(u32 place) {
    std::unordered_map<std::string_view, bool> is_total;
    for (u32 row = 0; place != kNone && row < table_.rows(); ++row) {
      const auto [entry, is_new] = is_total.try_emplace(table_.text(row, place));
      if (is_new) entry->second = total_label(entry->first) != TotalLabel::kName;
    }
    if (std::ranges::all_of(is_total, [](const auto& entry) { return entry.second; })) return;
    for (u32 row = 0; row < table_.rows(); ++row) {
      if (is_total[table_.text(row, place)]) left_out_[row] = true;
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
      table_.warn(fmt::format(
          "row {}, {}, is named like a total but is not the sum of its neighbours, so "
          "it was read like them; {}",
          table_.row_number(row), quote(first_text(row)), how_to_leave_out(first_text(row))));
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
  if (table.options().totals) return leave_out_given_totals(table, figures);
  TotalRows(table, keys, figures, rows_are_items).leave_out();
}

std::vector<bool> find_totals(const Table& table, std::span<const std::string> labels,
                              const Figures& figures) {
  const bool is_given = table.options().totals.has_value();
  std::vector<bool> is_total;
  for (const std::string& label : labels) {
    is_total.push_back(is_given ? is_given_total(table, label)
                                : total_label(label) == TotalLabel::kCertain);
  }
  for (const Sum& sum : is_given ? std::vector<Sum>() : find_sums(figures)) {
    const std::string& label = labels[sum.line];
    if (figures.is_suspect(sum.line) &&
        (sum.terms > 1 || total_label(label) >= TotalLabel::kLikely)) {
      is_total[sum.line] = true;
    } else if (sum.terms > 1) {
      table.warn_once(
          Table::kUnnamedTotals,
          fmt::format("{} is the sum of {} to {}, and was read like them; {}", quote(label),
                      quote(labels[sum.first]), quote(labels[sum.last]), how_to_leave_out(label)));
    }
  }
  std::vector<std::string> totals;
  for (std::size_t line = 0; line < labels.size(); ++line) {
    if (is_total[line]) table.record_total(totals.emplace_back(labels[line]));
  }
  if (!totals.empty() && !is_given)
    table.warn("these were taken for totals, and left out: " + some_of(totals) + kHowToKeep);
  return is_total;
}

}  // namespace fabevo
