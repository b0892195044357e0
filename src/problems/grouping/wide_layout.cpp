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

bool is_text(const Table& table, u32 index) {
  return has_text(table, index) && !has_number(table, index);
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

bool titles_names(std::string_view header) {
  return !looks_like_period(header) &&
         header.find_first_of("0123456789") == std::string_view::npos &&
         (heads_products(header) || heads_periods(header));
}

/// Whether a column numbers the rows or sorts them into families, beside one of products.
bool only_precedes_products(const Table& table, u32 index) {
  const bool is_family =
      table.rows() > 1 && table.text(0, index).empty() != table.text(1, index).empty();
  const bool is_counter = is_digits(table.text(0, index)) && !heads_products(table.header(index)) &&
                          !heads_periods(table.header(index));
  return (is_family || is_counter) && heads_products(table.header(index + 1)) &&
         looks_like_period(table.header(table.width() - 1));
}

bool stands_between_index_and_periods(const Table& table, u32 index) {
  return table.is_index(index - 1) && !table.header(index).empty() &&
         !looks_like_period(table.header(index)) && looks_like_period(table.header(index + 1));
}

/// Among the columns after `first` and before the figures, one that names the rows: by its title or
/// its place, or else because it is text. kNone if there is none.
u32 later_names_column(const Table& table, u32 first) {
  u32 text = kNone;
  for (u32 index = first + 1; index < table.width(); ++index) {
    const bool is_titled = titles_names(table.header(index));
    if ((is_titled || stands_between_index_and_periods(table, index)) &&
        could_name_rows(table, index))
      return index;
    if (has_number(table, index) && !is_titled && !table.is_index(index)) break;
    if (text == kNone && is_text(table, index) && !looks_like_period(table.header(index)) &&
        could_name_rows(table, index))
      text = index;
  }
  return text;
}

/// The column of periods that follows one of years, or kNone.
u32 periods_after_years(const Table& table) {
  const u32 year = table.column_index("year");
  return year != kNone && titles_names(table.header(year + 1)) &&
                 heads_periods(table.header(year + 1))
             ? year + 1
             : kNone;
}

/// The first column, unless that only numbers the rows or sorts them into families, and another
/// before the figures names them.
u32 names_column(const Table& table) {
  if (const u32 periods = periods_after_years(table); periods != kNone) return periods;
  u32 first = 0;
  while (first + 1 < table.width() && !has_text(table, first)) ++first;
  if (!table.is_index(first) && could_name_rows(table, first) &&
      !only_precedes_products(table, first))
    return first;
  const u32 later = later_names_column(table, first);
  return later != kNone ? later : first;
}

/// Whether a column holds no demand, though it is not empty.
bool is_note(const Table& table, u32 index, u32 names) {
  const bool is_period = looks_like_period(table.header(index));
  const bool is_counter =
      index == 0 && names == 1 && heads_products(table.header(names)) && !is_period;
  return is_counter || (is_text(table, index) && (index < names || !is_period));
}

std::vector<u32> figure_columns(const Table& table, u32 names) {
  std::vector<u32> indices;
  std::vector<std::string> ignored;
  for (u32 index = 0; index < table.width(); ++index) {
    const std::string_view header = table.header(index);
    const bool is_year = index == table.column_index("year") && heads_periods(table.header(names));
    if (index == names || is_year || (header.empty() && !has_text(table, index)) ||
        (index < names && table.is_index(index)))
      continue;
    const bool is_unread = is_note(table, index, names);
    if (is_unread && total_label(header) == TotalLabel::kName) table.check_cells(index);
    if (header.empty() || is_unread) {
      ignored.push_back(header.empty() ? fmt::format("column {}", index + 1) : std::string(header));
    } else {
      indices.push_back(index);
    }
  }
  if (!ignored.empty()) table.warn("not taken for demand: " + some_of(ignored));
  return indices;
}

/// Whether the corner of a grid is a title. "Product A" over "Product B" is a name.
bool has_title(const Table& table, u32 names) {
  return titles_names(table.header(names)) && !heads_products(table.text(0, names));
}

/// Numbers head the columns of a grid if they count periods or are codes under a known title.
/// Otherwise they are the first row of a table that has no header.
void require_header(const Table& table, const WideLayout& layout) {
  const std::string_view corner = table.header(layout.names);
  const std::string_view name = table.text(0, layout.names);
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
  if (has_title(table, layout.names) || !std::ranges::all_of(labels, is_number) ||
      (looks_like_period(name) && !looks_like_period(corner)))
    return;
  const auto line = read_timeline(labels);
  if (!line || std::ranges::adjacent_find(line->index, std::greater_equal()) != line->index.end())
    table.fail(no_header);
  const bool is_like_names = pattern_of(corner) == pattern_of(name) || corner.size() == name.size();
  if (is_like_names || (!line->dated && line->missing(1) > 0))
    table.warn(doubt + ", and was taken for the header; if it is data, add a header above it");
}

/// The evidence that at least half of some labels give, so that a total or a stray one does not
/// count.
PeriodEvidence evidence_of(std::size_t count, const auto& label_at) {
  constexpr std::size_t kEnoughLabels = 64;
  std::vector<PeriodEvidence> all;
  for (u32 i = 0; i < std::min(count, kEnoughLabels); ++i)
    all.push_back(period_evidence(label_at(i)));
  std::ranges::sort(all);
  return all.empty() ? PeriodEvidence::kAbsent : all[all.size() / 2];
}

[[noreturn]] void ask_for_layout(const Table& table) {
  table.fail(
      fmt::format("cannot tell whether a row is a product or a period; give --layout {} or "
                  "--layout {}, or, {}",
                  kRowPerProduct, kRowPerPeriod, kLongHint));
}

/// The title in the corner decides, unless the labels plainly say otherwise: it may be the title of
/// the row beside it. With no title, the labels that look more like periods are those.
bool rows_are_products(const Table& table, const WideLayout& layout) {
  const auto across =
      evidence_of(layout.figures.size(), [&](u32 i) { return table.header(layout.figures[i]); });
  const auto down =
      evidence_of(table.rows(), [&](u32 row) { return table.text(row, layout.names); });
  const std::string_view title = table.header(layout.names);
  const bool says_products = heads_products(title);
  if (says_products == heads_periods(title)) {
    if (across == down) ask_for_layout(table);
    return across > down;
  }
  const PeriodEvidence as_titled = says_products ? across : down;
  const PeriodEvidence other_way = says_products ? down : across;
  // Codes make years and dates too often to outweigh a title that says they are products.
  const bool outweighs = other_way == PeriodEvidence::kPlain ||
                         (other_way == PeriodEvidence::kStrong &&
                          as_titled == PeriodEvidence::kAbsent && !says_products);
  if (!outweighs || other_way <= as_titled) return says_products;
  if (as_titled != PeriodEvidence::kAbsent) ask_for_layout(table);
  table.warn(
      fmt::format("by the labels, each row was taken for a {}, in spite of the title {}; "
                  "--layout {} reads it the other way",
                  says_products ? "period" : "product", quote(title),
                  says_products ? kRowPerProduct : kRowPerPeriod));
  return !says_products;
}

/// Refuses what is a long table whose columns have other names than ours.
void require_no_repeated_names(const Table& table, u32 names) {
  for (u32 index = names + 1; table.is_index(names) && index < table.width(); ++index) {
    if (is_text(table, index) && titles_names(table.header(index)))
      table.fail(fmt::format("the names in {} repeat; {}", quote(table.header(index)), kLongHint));
  }
}

}  // namespace

WideLayout find_layout(const Table& table, std::optional<bool> by_product) {
  const u32 named = std::min(table.column_index("product"), table.column_index("period"));
  const u32 names = named != kNone ? named : names_column(table);
  WideLayout layout{names, table.has("product"), figure_columns(table, names)};
  const bool is_mapped =
      named != kNone && table.options().headers.contains(layout.by_product ? "product" : "period");
  if (named == kNone) require_no_repeated_names(table, names);
  if (named == kNone && !by_product) require_header(table, layout);
  if (by_product) {
    layout.by_product = *by_product;
  } else if (!is_mapped) {
    layout.by_product = rows_are_products(table, layout);
  }
  return layout;
}

}  // namespace fabevo::grouping
