#include "src/io/table/header.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "src/io/calendar/timeline.hpp"
#include "src/io/text.hpp"

namespace fabevo {
namespace {

using Titles = std::vector<std::string>;

std::string one_title(const std::string& upper, const std::string& lower) {
  if (upper.empty() || upper == lower) return lower;
  return lower.empty() ? upper : upper + ' ' + lower;
}

/// Whether a row, past its first cell, holds labels and no figures. Numbers are labels if they
/// count up by one, as weeks do, and start again only at one.
bool holds_labels(const Titles& row) {
  std::optional<double> previous;
  for (const std::string& cell : std::span(row).subspan(1)) {
    const auto value = parse_number(cell, DecimalMark::kPoint);
    if (!value && is_number(cell)) return false;
    if (value && previous && *value != *previous + 1 && (*value != 1 || *previous == 1))
      return false;
    if (value) previous = value;
  }
  return row.size() > 1;
}

/// Whether titles in the upper row stand over several columns, by being left out or repeated.
bool spans_columns(const Titles& upper, const Titles& lower) {
  std::size_t spanned = 0;
  for (std::size_t place = 2; place < lower.size(); ++place) {
    const bool continues =
        place >= upper.size() || upper[place].empty() || upper[place] == upper[place - 1];
    spanned += continues && !lower[place].empty() ? 1 : 0;
  }
  return spanned > 0 && 3 * spanned >= lower.size() - 1;
}

class HeaderFinder {
 public:
  HeaderFinder(const Sheet& sheet, const TableSpec& spec, const ReadOptions& options)
      : sheet_(sheet), spec_(spec), options_(options) {}

  Header find() {
    const u32 row = likeliest_row();
    header_ = {cells(row), row, row};
    if (spec_.is_grid() && known_in(header_.titles) < 2) {
      join_rows_of_labels();
      take_title_of_index();
    } else {
      join_rows_of_names();
    }
    if (has_row_names()) {
      header_.titles.emplace(header_.titles.begin());
      warn("every row has one cell more than the header, so the first was taken for R's row name");
    }
    return std::move(header_);
  }

 private:
  [[nodiscard]] Titles cells(u32 row) const {
    Titles found;
    for (u32 place = 0; place < sheet_.width(row); ++place)
      found.emplace_back(sheet_.cell(row, place));
    return found;
  }

  [[nodiscard]] u32 filled(u32 row) const {
    u32 count = 0;
    for (u32 place = 0; place < sheet_.width(row); ++place)
      count += sheet_.cell(row, place).empty() ? 0 : 1;
    return count;
  }

  [[nodiscard]] bool has_row_below(u32 row) const {
    return row + 1 < sheet_.rows() && sheet_.number(row + 1) == sheet_.number(row) + 1;
  }

  /// How many of the required columns the titles name or, in a grid, of any columns.
  [[nodiscard]] std::ptrdiff_t known_in(const Titles& titles) const {
    return std::ranges::count_if(spec_.columns, [&](const ColumnSpec& column) {
      return (column.required || (spec_.is_grid() && column.has_default)) &&
             !places_of(column, titles, options_).empty();
    });
  }

  [[nodiscard]] std::ptrdiff_t required() const {
    return std::ranges::count(spec_.columns, true, &ColumnSpec::required);
  }

  [[nodiscard]] bool is_ours(const std::string& title) const {
    return std::ranges::any_of(spec_.columns, [&](const ColumnSpec& column) {
      return !places_of(column, std::span(&title, 1), options_).empty();
    });
  }

  void warn(const std::string& message) const { options_.warn(sheet_.source() + ": " + message); }

  /// A grid has its header in the first of its fullest rows, unless a later one names a column.
  [[nodiscard]] u32 likeliest_row() const {
    const u32 rows = std::min(sheet_.rows(), kMaxTitleRows + 1);
    u32 fullest = 0;
    for (u32 row = 0; row < rows; ++row) fullest = std::max(fullest, filled(row));
    u32 likeliest = 0;
    std::pair<std::ptrdiff_t, bool> best{-1, false};
    for (u32 row = 0; row < rows; ++row) {
      const std::ptrdiff_t found = known_in(cells(row));
      if (!spec_.is_grid() && found == required()) return row;
      const bool full = 2 * filled(row) > fullest;
      const std::pair likeness{spec_.is_grid() ? std::ptrdiff_t{found > 0 && full} : found, full};
      if (likeness > best) {
        best = likeness;
        likeliest = row;
      }
    }
    return likeliest;
  }

  /// Each column gets whichever of its two titles is one of ours, or else both.
  [[nodiscard]] Titles joined_names(u32 upper_row) const {
    Titles titles(std::max(sheet_.width(upper_row), sheet_.width(upper_row + 1)));
    for (u32 place = 0; place < titles.size(); ++place) {
      const std::string upper(sheet_.cell(upper_row, place));
      const std::string lower(sheet_.cell(upper_row + 1, place));
      titles[place] = one_title(upper, lower);
      if (is_ours(titles[place])) continue;
      if (is_ours(upper)) titles[place] = upper;
      if (is_ours(lower)) titles[place] = lower;
    }
    return titles;
  }

  /// Whether the row under a whole header says more of its columns, such as their units: it has no
  /// name where one belongs, and text where a number does.
  [[nodiscard]] bool is_subtitle(u32 row) const {
    if (row + 1 == sheet_.rows()) return false;  // It is the only row of data, and a bad one.
    bool has_unit = false;
    for (const ColumnSpec& column : spec_.columns) {
      for (const u32 place : places_of(column, header_.titles, options_)) {
        const std::string_view cell = sheet_.cell(row, place);
        if (cell.empty() || cell == header_.titles[place]) continue;
        if (!column.is_numeric() && cell.front() != '[' && cell.front() != '(') return false;
        has_unit |= column.is_numeric();
      }
    }
    return has_unit;
  }

  void join_rows_of_names() {
    const u32 row = header_.first_row;
    const bool whole = known_in(header_.titles) >= required();
    for (const u32 upper : {row, row - 1}) {
      if (upper == kNone || !has_row_below(upper) ||
          std::ranges::any_of(cells(upper + 1), is_number))
        continue;
      Titles titles = joined_names(upper);
      if (whole ? upper != row || !is_subtitle(row + 1) : known_in(titles) < required()) continue;
      Titles unread = cells(upper + 1);
      std::erase_if(unread, [&](const std::string& cell) { return cell.empty() || is_ours(cell); });
      if (!unread.empty()) {
        warn(fmt::format(
            "row {} was taken for part of the header, and no unit in it was converted: {}",
            sheet_.number(upper + 1), some_of(unread)));
      }
      header_ = {std::move(titles), upper, upper + 1};
      return;
    }
  }

  /// Whether two rows of a grid are one header. `row` is whichever of them was taken for it.
  [[nodiscard]] bool are_labels_in_two_rows(u32 upper_row, u32 row) const {
    const Titles upper = cells(upper_row);
    Titles lower = cells(upper_row + 1);
    if (upper.size() < 2 || is_number(lower[0]) || !holds_labels(lower)) return false;
    const bool no_name = lower[0].empty() || lower[0] == upper[0];
    const bool spans = spans_columns(upper, lower);
    if (upper_row == row) return spans || (no_name && std::ranges::none_of(lower, is_number));
    std::ranges::sort(lower);
    return spans && (no_name || std::ranges::adjacent_find(lower) != lower.end());
  }

  /// Joins the likes of years over weeks, where an upper title holds until the next. Upper titles
  /// that tell the columns apart by themselves are enough.
  void join_rows_of_labels() {
    const u32 row = header_.first_row;
    for (const u32 upper_row : {row, row - 1}) {
      if (upper_row == kNone || !has_row_below(upper_row) ||
          !are_labels_in_two_rows(upper_row, row))
        continue;
      const Titles lower = cells(upper_row + 1);
      header_ = {joined_names(upper_row), upper_row, upper_row + 1};
      const bool spans = spans_columns(cells(upper_row), lower);
      const std::string& last = lower.back();
      if (spans && std::ranges::count(lower, last) > 1 && !read_timeline(std::span(&last, 1))) {
        warn(
            fmt::format("each column under a title is read on its own, such as those headed {}; "
                        "delete any that are not demand",
                        quote(last)));
      }
      std::string upper;
      for (u32 place = 1; place < lower.size(); ++place) {
        if (!sheet_.cell(upper_row, place).empty()) upper = sheet_.cell(upper_row, place);
        if (!lower[place].empty() && !is_ours(lower[place]))
          header_.titles[place] = spans ? one_title(upper, lower[place]) : upper;
      }
      return;
    }
  }

  /// Under a header of several levels, pandas gives the title of the first column a row of its own.
  void take_title_of_index() {
    const u32 row = header_.last_row + 1;
    if (!has_row_below(row - 1) || sheet_.width(row) != 1 || !is_ours(cells(row).front())) return;
    header_.titles.front() = sheet_.cell(row, 0);
    header_.last_row = row;
  }

  /// R's write.table puts a row name before each row, and no title over it. The names count up,
  /// unless they are the products of a grid.
  [[nodiscard]] bool has_row_names() const {
    const u32 first = header_.last_row + 1;
    if (sheet_.delimiter() == 0 || first == sheet_.rows()) return false;
    bool counts_up = true;
    bool has_number = false;
    double previous = 0;
    for (u32 row = first; row < sheet_.rows(); ++row) {
      if (sheet_.fields(row) != sheet_.fields(header_.last_row) + 1) return false;
      const double number = parse_number(sheet_.cell(row, 0), DecimalMark::kPoint).value_or(0);
      counts_up &= number > std::exchange(previous, number);
      has_number |= is_number(sheet_.cell(row, sheet_.fields(row) - 1));
      if (row == first && sheet_.width(row) != sheet_.fields(row)) return false;
    }
    const auto letters = [](std::string title) {
      std::erase_if(title, [](char c) { return c >= '0' && c <= '9'; });
      return title;
    };
    const Titles& titles = header_.titles;
    return counts_up || (spec_.is_grid() && has_number && titles.size() > 1 &&
                         letters(titles[0]) == letters(titles[1]));
  }

  const Sheet& sheet_;
  const TableSpec& spec_;
  const ReadOptions& options_;
  Header header_;
};

}  // namespace

std::vector<u32> places_of(const ColumnSpec& column, std::span<const std::string> titles,
                           const ReadOptions& options) {
  std::vector<u32> places;
  const auto add_titled = [&](std::string_view name) {
    const std::string wanted = fold(name);
    for (u32 place = 0; place < titles.size(); ++place) {
      const bool matches = wanted.empty() ? titles[place] == name : fold(titles[place]) == wanted;
      if (matches && std::ranges::count(places, place) == 0) places.push_back(place);
    }
  };
  const auto [first, end] = options.headers.equal_range(column.name);
  for (auto mapped = first; mapped != end; ++mapped) add_titled(mapped->second);
  // A header that the user has given to another column is not also an optional one of that name.
  const bool is_taken =
      !column.required && std::ranges::any_of(options.headers, [&](const auto& mapping) {
        return mapping.first != column.name && fold(mapping.second) == fold(column.name);
      });
  if (places.empty() && !is_taken) add_titled(column.name);
  return places;
}

Header find_header(const Sheet& sheet, const TableSpec& spec, const ReadOptions& options) {
  return HeaderFinder(sheet, spec, options).find();
}

}  // namespace fabevo
