#include "src/io/table/table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "fabevo/error.hpp"
#include "src/io/text.hpp"

namespace fabevo {

Table::Table(Sheet sheet, TableSpec spec, ReadOptions options)
    : sheet_(std::move(sheet)), spec_(std::move(spec)), options_(std::move(options)) {
  if (sheet_.rows() == 0) fail("the table is empty");
  find_header();
  map_columns();
  list_rows();
}

/// A header that --column names outranks our own name for the column.
std::vector<u32> Table::indices_in(u32 sheet_row, const ColumnSpec& column) const {
  const auto headed = [&](std::string_view name) {
    const std::string wanted = fold(name);
    std::vector<u32> indices;
    for (u32 index = 0; index < sheet_.width(sheet_row); ++index) {
      const std::string_view cell = sheet_.cell(sheet_row, index);
      if (wanted.empty() ? cell == name : fold(cell) == wanted) indices.push_back(index);
    }
    return indices;
  };
  const auto mapped = options_.headers.find(column.name);
  if (mapped != options_.headers.end()) {
    if (auto indices = headed(mapped->second); !indices.empty()) return indices;
  }
  return headed(column.name);
}

void Table::find_header() {
  // Failing a row with all the required columns, take the likeliest, for the message's sake. A
  // table with none required has its header in the first of its widest rows.
  const u32 rows = std::min(sheet_.rows(), kMaxTitleRows);
  const auto required = std::ranges::count(spec_.columns, true, &ColumnSpec::required);
  u32 widest = 0;
  for (u32 row = 0; row < rows; ++row) widest = std::max(widest, sheet_.width(row));
  std::pair<std::ptrdiff_t, bool> best{-1, false};
  for (u32 row = 0; row < rows; ++row) {
    const auto found = std::ranges::count_if(spec_.columns, [&](const ColumnSpec& column) {
      return (column.required || required == 0) && !indices_in(row, column).empty();
    });
    const bool wide = 2 * sheet_.width(row) > widest;
    const std::pair likeness{required == 0 ? std::ptrdiff_t{found > 0 && wide} : found, wide};
    if (likeness > best) {
      best = likeness;
      header_ = row;
    }
    if (required > 0 && found == required) return;
  }
}

void Table::map_columns() {
  std::vector<std::string> headers;
  for (u32 index = 0; index < width(); ++index) headers.emplace_back(header(index));
  for (const ColumnSpec& column : spec_.columns) {
    const std::vector<u32> indices = indices_in(header_, column);
    if (indices.size() > 1) {
      fail(fmt::format("row {} has {} in both column {} and column {}", sheet_.number(header_),
                       quote(header(indices[0])), indices[0] + 1, indices[1] + 1));
    }
    indices_.push_back(indices.empty() ? kNone : indices.front());
  }
  for (const u32 index : indices_) {
    if (index != kNone) headers[index].clear();
  }
  for (std::size_t c = 0; c < indices_.size(); ++c) {
    if (indices_[c] != kNone) continue;
    const std::string_view name = spec_.columns[c].name;
    const auto near = near_match(name, headers);
    const std::string remedy =
        near ? fmt::format("if {} is meant, give --column \"{}={}\"", quote(*near), name,
                           printable(*near))
             : fmt::format("--column {}=HEADER says which column holds it", name);
    if (spec_.columns[c].required) {
      fail(fmt::format("no column '{}' in the header, row {}; {}", name, sheet_.number(header_),
                       remedy));
    }
    if (near)
      warn(fmt::format("there is no column '{}', so its default is used; {}", name, remedy));
  }
}

void Table::list_rows() {
  for (u32 row = header_ + 1; row < sheet_.rows(); ++row) {
    u32 first = 0;
    while (sheet_.cell(row, first).empty()) ++first;
    // Anywhere but at the end, "Total" could be a name.
    if (row + 1 == sheet_.rows() && !rows_.empty() && is_total(sheet_.cell(row, first))) {
      warn(fmt::format("row {} was taken for a total, and left out", sheet_.number(row)));
      return;
    }
    if (sheet_.width(row) > width() && sheet_.delimiter() != 0) {
      throw InputError(
          fmt::format("{}, row {}, column {}: {} has no header; if a cell holds the delimiter, put "
                      "it in quotes",
                      source(), sheet_.number(row), sheet_.width(row),
                      quote(sheet_.cell(row, sheet_.width(row) - 1))));
    }
    rows_.push_back(row);
  }
}

u32 Table::column_index(ColumnId column) const {
  if (column.name.empty()) return column.index;
  const auto found = std::ranges::find(spec_.columns, column.name, &ColumnSpec::name);
  return indices_.at(found - spec_.columns.begin());
}

std::string_view Table::name(u32 row, ColumnId column) const {
  const std::string_view cell = text(row, column);
  if (cell.empty()) fail(row, column, "expected a name, found an empty cell");
  return cell;
}

void Table::require_rows() const {
  if (rows() == 0) fail("the table has a header but no rows");
}

void Table::require_same(u32 earlier, u32 row, ColumnId key) const {
  for (const u32 index : indices_) {
    if (text(earlier, index) == text(row, index)) continue;
    fail(row, index,
         fmt::format("{} is also in row {}, with {} here", quote(text(row, key)),
                     row_number(earlier), quote(text(earlier, index))));
  }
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

}  // namespace fabevo
