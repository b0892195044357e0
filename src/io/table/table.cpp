#include "src/io/table/table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "fabevo/error.hpp"
#include "src/io/table/body.hpp"
#include "src/io/table/columns.hpp"
#include "src/io/table/name_checks.hpp"
#include "src/io/table/total_rows.hpp"
#include "src/io/table/unused_columns.hpp"
#include "src/io/text.hpp"

namespace fabevo {

Table::Table(Sheet sheet, TableSpec spec, ReadOptions options)
    : sheet_(std::move(sheet)), spec_(std::move(spec)), options_(std::move(options)) {
  if (sheet_.rows() == 0) fail("the table is empty");
  header_ = find_header(sheet_, spec_, options_);
  indices_ = map_columns(sheet_, header_, spec_, options_);
  rows_ = find_body(sheet_, header_, spec_, indices_, options_.warn);
  if (!is_grid()) unmap_empty_columns(sheet_, rows_, spec_, indices_);
  use_ = std::make_shared<TableUse>(TableUse{std::string(spec_.name), source(), rows()});
  record_columns(indices_);
  const std::vector<u32> keys = sort_columns();
  if (!spec_.has_other_columns) warn_of_dividing_columns(*this);
  warn_of_hidden_rows();
  if (is_grid()) return;
  if (!keys.empty()) leave_out_totals(*this, keys, figures_, keys.size() == 1);
  for (std::size_t c = 0; c < indices_.size(); ++c) {
    if (indices_[c] != kNone && spec_.columns[c].holds_names()) check_names(*this, indices_[c]);
  }
  warn_of_defaults(sheet_, header_, rows_, spec_, indices_, options_.warn);
}

/// Notes the columns of figures and those that took their default, and returns the keys.
std::vector<u32> Table::sort_columns() {
  std::vector<u32> keys;
  for (std::size_t c = 0; c < indices_.size(); ++c) {
    const ColumnSpec& column = spec_.columns[c];
    if (indices_[c] == kNone) {
      if (column.has_default && !is_grid()) use_->defaulted.emplace_back(column.name);
    } else if (column.is_numeric()) {
      figures_.push_back(indices_[c]);
    } else if (column.required && column.kind != ColumnSpec::kFreeText) {
      keys.push_back(indices_[c]);
    }
  }
  return keys;
}

bool Table::is_index(u32 index) const { return is_index_column(sheet_, header_, rows_, index); }

void Table::leave_out(const std::vector<bool>& marked) {
  std::vector<u32> kept;
  for (u32 row = 0; row < rows(); ++row) {
    if (!marked[row]) kept.push_back(rows_[row]);
  }
  rows_ = std::move(kept);
  use_->rows = rows();
}

void Table::record_use(std::vector<u32> names, std::span<const u32> figures) {
  figures_.assign(figures.begin(), figures.end());
  figures_evidence_.reset();
  grid_mixes_points_.reset();
  names.insert(names.end(), figures.begin(), figures.end());
  record_columns(names);
}

void Table::record_columns(std::span<const u32> indices) {
  std::vector<bool> used(width());
  for (const u32 index : indices) {
    if (index != kNone) used[index] = true;
  }
  use_->used.clear();
  use_->ignored.clear();
  for (u32 index = 0; index < width(); ++index) {
    if (!header(index).empty())
      (used[index] ? use_->used : use_->ignored).emplace_back(header(index));
  }
}

void Table::warn_of_hidden_rows() const {
  const auto is_hidden = [&](u32 row) { return sheet_.hidden().rows.contains(sheet_.number(row)); };
  if (sheet_.hidden().is_whole_sheet)
    warn("this sheet is hidden, and was read; --sheet TABLE=SHEET chooses another");
  if (const auto first = std::ranges::find_if(rows_, is_hidden); first != rows_.end()) {
    warn(fmt::format("rows that are hidden or filtered out were read too: {}, from row {} on",
                     std::ranges::count_if(rows_, is_hidden), sheet_.number(*first)));
  }
}

void Table::check_cells(u32 index) const {
  if (sheet_.delimiter() != 0) return;
  if (sheet_.hidden().has_column(index + 1))
    warn_once(kHiddenColumns, "hidden columns were read too, such as " + quote(header(index)));
  for (u32 row = 0; row < rows(); ++row) {
    const CellKind kind = sheet_.kind(rows_[row], index);
    if (kind == CellKind::kUncalculated) {
      fail(row, index,
           "this formula was saved without its value; open the workbook in a spreadsheet, and save "
           "it again");
    }
    if (kind == CellKind::kPlaceholder) {
      warn_once(kPlaceholders, fmt::format("the formula in row {}, column {}, was read as 0, but "
                                           "may never have been calculated; open the workbook in a "
                                           "spreadsheet, recalculate it, and save it again",
                                           row_number(row), quote(header(index))));
    }
  }
}

const ColumnSpec* Table::spec_at(u32 index) const {
  const auto found = std::ranges::find(indices_, index);
  return found == indices_.end() ? nullptr : &spec_.columns[found - indices_.begin()];
}

u32 Table::column_index(ColumnId column) const {
  if (column.name.empty()) return column.index;
  const auto found = std::ranges::find(spec_.columns, column.name, &ColumnSpec::name);
  return found == spec_.columns.end() ? kNone : indices_[found - spec_.columns.begin()];
}

bool Table::varies(ColumnId column) const {
  const u32 index = column_index(column);
  for (u32 row = 1; index != kNone && row < rows(); ++row) {
    if (text(row, index) != text(0, index)) return true;
  }
  return false;
}

std::string_view Table::name(u32 row, ColumnId column) const {
  const std::string_view cell = text(row, column);
  if (cell.empty()) fail(row, column, "expected a name, found an empty cell");
  return cell;
}

std::vector<bool> Table::flags(ColumnId column, bool if_missing) const {
  const u32 index = column_index(column);
  std::vector<bool> values(rows(), if_missing);
  for (u32 row = 0; index != kNone && row < rows(); ++row) {
    if (is_missing(row, index)) continue;
    const std::string word = ' ' + lower(text(row, index)) + ' ';
    values[row] =
        std::string_view(" yes y true 1 1.0 ja wahr oui ").find(word) != std::string_view::npos;
    if (!values[row] &&
        std::string_view(" no n false 0 0.0 nein falsch non ").find(word) == std::string_view::npos)
      fail(row, index, "expected yes or no, found " + quote(text(row, index)));
  }
  return values;
}

void Table::require_rows() const {
  if (rows() == 0) fail("the table has a header but no rows");
}

void Table::require_same(u32 earlier, u32 row, ColumnId key) const {
  for (const u32 index : indices_) {
    // The caller has found the periods to be one, however they are spelled.
    if (text(earlier, index) == text(row, index) || spec_at(index)->kind == ColumnSpec::kPeriod)
      continue;
    fail(row, index,
         fmt::format("{} is also in row {}, with {} here", quote(text(row, key)),
                     row_number(earlier), quote(text(earlier, index))));
  }
  constexpr u32 kMaxNamedRepeats = 3;
  if (earlier == row || ++repeats_ > kMaxNamedRepeats + 1) return;
  if (repeats_ > kMaxNamedRepeats)
    return warn("more rows repeat an earlier one, and were passed over");
  u32 other = 0;
  while (other < width() && (text(earlier, other) == text(row, other) || is_index(other))) ++other;
  warn(fmt::format("row {} repeats row {} for {}, and was passed over{}", row_number(row),
                   row_number(earlier), quote(text(row, key)),
                   other == width() ? ""
                                    : fmt::format("; they differ in the unused column {}, so if "
                                                  "both count, add them up or name them apart",
                                                  quote(header(other)))));
}

void Table::fail(u32 row, ColumnId column, const std::string& cause) const {
  const u32 index = column_index(column);
  const std::string label =
      header(index).empty() ? std::to_string(index + 1) : quote(header(index));
  throw InputError(fmt::format("{}, row {}, column {}: {}", source(), row_number(row),
                               index == kNone ? quote(column.name) : label, cause));
}

void Table::fail(const std::string& cause) const { throw InputError(source() + ": " + cause); }

void Table::warn(const std::string& message) const { options_.warn(source() + ": " + message); }

void Table::warn_once(Topic topic, const std::string& message) const {
  if (warned_of_.insert(topic).second) warn(message);
}

}  // namespace fabevo
