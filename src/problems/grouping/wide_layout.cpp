#include "src/problems/grouping/wide_layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "src/io/calendar/label_shapes.hpp"
#include "src/io/calendar/timeline.hpp"
#include "src/io/table/totals.hpp"
#include "src/io/text.hpp"

namespace fabevo::grouping {
namespace {

bool has_number(const Table& table, u32 index) {
  for (u32 row = 0; row < table.rows(); ++row) {
    if (is_number(table.text(row, index))) return true;
  }
  return false;
}

bool has_text(const Table& table, u32 index) {
  for (u32 row = 0; row < table.rows(); ++row) {
    if (!table.is_missing(row, index)) return true;
  }
  return false;
}

/// Whether a column fills at least half of the rows, and none twice with the same.
bool could_name_rows(const Table& table, u32 index) {
  std::set<std::string_view> seen;
  for (u32 row = 0; row < table.rows(); ++row) {
    const std::string_view cell = table.text(row, index);
    if (!cell.empty() && !seen.insert(cell).second) return false;
  }
  return 2 * seen.size() >= table.rows();
}

/// The first column, unless that only numbers the rows or sorts them into families, and another
/// before the figures names them.
u32 names_column(const Table& table) {
  u32 first = 0;
  while (first + 1 < table.width() && !has_text(table, first)) ++first;
  if (!table.is_index(first) && could_name_rows(table, first)) {
    const bool is_family =
        table.rows() > 1 && table.text(0, first).empty() != table.text(1, first).empty();
    const bool is_counter = is_digits(table.text(0, first)) &&
                            !heads_products(table.header(first)) &&
                            !heads_periods(table.header(first));
    if (!(is_family || is_counter) || !heads_products(table.header(first + 1)) ||
        !looks_like_period(table.header(table.width() - 1)))
      return first;
  }

  u32 other = kNone;
  for (u32 index = first + 1; index < table.width(); ++index) {
    const std::string_view header = table.header(index);
    const bool is_titled = !looks_like_period(header) &&
                           header.find_first_of("0123456789") == std::string_view::npos &&
                           (heads_products(header) || heads_periods(header));
    const bool precedes_periods = table.is_index(index - 1) && !header.empty() &&
                                  !looks_like_period(header) &&
                                  looks_like_period(table.header(index + 1));
    if ((is_titled || precedes_periods) && could_name_rows(table, index)) return index;
    if (!has_number(table, index)) {
      if (other == kNone && !looks_like_period(header) && has_text(table, index) &&
          could_name_rows(table, index))
        other = index;
    } else if (!is_titled && !table.is_index(index)) {
      break;
    }
  }
  return other != kNone ? other : first;
}

std::vector<u32> figure_columns(const Table& table, u32 names) {
  std::vector<u32> indices;
  std::vector<std::string> ignored;
  for (u32 index = 0; index < table.width(); ++index) {
    const std::string_view header = table.header(index);
    if (index == names || (header.empty() && !has_text(table, index)) ||
        (index < names && table.is_index(index)))
      continue;
    const bool is_text = has_text(table, index) && !has_number(table, index);
    const bool is_counter = index == 0 && names == 1 && heads_products(table.header(names)) &&
                            !looks_like_period(header);
    const bool is_note = is_counter || (is_text && (index < names || !looks_like_period(header)));
    if (is_note && total_label(header) == TotalLabel::kName) table.check_formulas(index);
    if (header.empty() || is_note) {
      ignored.push_back(header.empty() ? fmt::format("column {}", index + 1) : std::string(header));
    } else {
      indices.push_back(index);
    }
  }
  if (!ignored.empty()) table.warn("not taken for demand: " + some_of(ignored));
  return indices;
}

/// Numbers head the columns of a grid if they count periods or are codes under a known title.
/// Otherwise they are the first row of a table that has no header.
void require_header(const Table& table, const WideLayout& layout) {
  const std::string_view corner = table.header(layout.names);
  std::vector<std::string> labels;
  for (const u32 index : layout.figures) labels.emplace_back(table.header(index));
  const std::string doubt =
      fmt::format("the row of {} has numbers where the labels belong", quote(corner));
  const std::string no_header = doubt +
                                ", so the table seems to have no header; add a row such as "
                                "product,W1,W2 or product,period,demand";
  if (corner.empty() || std::ranges::none_of(labels, is_number)) return;
  for (u32 row = 0; row < table.rows(); ++row) {
    if (table.text(row, layout.names) == corner) table.fail(no_header);
  }
  // "Product A" over "Product B" is a name, and no title.
  const std::string_view name = table.text(0, layout.names);
  const bool known = (heads_products(corner) || heads_periods(corner)) && !heads_products(name) &&
                     corner.find_first_of("0123456789") == std::string_view::npos;
  if (known || !std::ranges::all_of(labels, is_number)) return;

  const bool below_are_periods = looks_like_period(table.text(0, layout.names));
  if (below_are_periods && !looks_like_period(corner)) return;
  const auto line = read_timeline(labels);
  const bool counts_up =
      line && std::ranges::adjacent_find(line->index, std::greater_equal()) == line->index.end();
  if (!counts_up) table.fail(no_header);
  const bool is_like_names = pattern_of(corner) == pattern_of(name) || corner.size() == name.size();
  if (is_like_names || (!line->dated && line->missing(1) > 0))
    table.warn(doubt + ", and was taken for the header; if it is data, add a header above it");
}

bool rows_are_products(const Table& table, const WideLayout& layout) {
  const std::string_view header = table.header(layout.names);
  if (heads_products(header) != heads_periods(header)) return heads_products(header);
  const bool across =
      !layout.figures.empty() && looks_like_period(table.header(layout.figures.front()));
  if (across != looks_like_period(table.text(0, layout.names))) return across;
  // Codes are numbers as often as periods are, and W1 is less doubtful than either.
  if (across && is_digits(table.text(0, layout.names)) &&
      !is_digits(table.header(layout.figures.front())))
    return true;
  if (header.empty()) {
    table.fail(
        "cannot tell whether a row is a product or a period; title the column of names product or "
        "period");
  }
  table.fail(fmt::format(
      "cannot tell whether a row is a product or a period; give --column \"product={0}\" or "
      "--column \"period={0}\", or, if there is a row for each pair, a --column for each of "
      "product, period and demand",
      printable(header)));
}

}  // namespace

WideLayout find_layout(const Table& table) {
  const u32 named = std::min(table.column_index("product"), table.column_index("period"));
  const u32 names = named != kNone ? named : names_column(table);
  WideLayout layout{names, table.has("product"), figure_columns(table, names)};
  if (named != kNone) return layout;
  for (u32 index = names + 1; table.is_index(names) && index < table.width(); ++index) {
    if (has_text(table, index) && !has_number(table, index) &&
        (heads_products(table.header(index)) || heads_periods(table.header(index))))
      table.fail(fmt::format("the names in {} repeat; {}", quote(table.header(index)), kLongHint));
  }
  require_header(table, layout);
  layout.by_product = rows_are_products(table, layout);
  return layout;
}

}  // namespace fabevo::grouping
