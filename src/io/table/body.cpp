#include "src/io/table/body.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "fabevo/error.hpp"
#include "src/io/text.hpp"

namespace fabevo {
namespace {

class BodyFinder {
 public:
  BodyFinder(const Sheet& sheet, const Header& header, const TableSpec& spec,
             std::span<const u32> places, const Warn& warn)
      : sheet_(sheet), header_(header), spec_(spec), places_(places), warn_(warn) {}

  std::vector<u32> find() {
    std::vector<u32> rows;
    for (u32 row = header_.last_row + 1; row < sheet_.rows(); ++row) {
      if (is_ruled_line(row) || repeats_header(row)) continue;
      (is_outside(row) || is_comment(row) ? notes_ : rows).push_back(row);
    }
    take_footnotes(rows);
    check_cells_beside(rows);
    if (!notes_.empty()) {
      const u32 first = std::ranges::min(notes_);
      warn(fmt::format("rows that were taken for notes, and left out: {}, such as row {}, {}",
                       notes_.size(), sheet_.number(first), quote(first_text(first))));
    }
    return rows;
  }

 private:
  [[nodiscard]] u32 first_place(u32 row) const {
    u32 place = 0;
    while (sheet_.cell(row, place).empty()) ++place;
    return place;
  }

  [[nodiscard]] std::string_view first_text(u32 row) const {
    return sheet_.cell(row, first_place(row));
  }

  [[nodiscard]] bool has_title(u32 place) const {
    return place < header_.titles.size() && !header_.titles[place].empty();
  }

  [[nodiscard]] bool every_cell(u32 row, auto test) const {
    for (u32 place = 0; place < sheet_.width(row); ++place) {
      if (!sheet_.cell(row, place).empty() && !test(sheet_.cell(row, place), place)) return false;
    }
    return true;
  }

  void warn(const std::string& message) const { warn_(sheet_.source() + ": " + message); }

  /// SAP lists, psql and Markdown rule or fence their tables.
  [[nodiscard]] bool is_ruled_line(u32 row) const {
    return every_cell(row, [](std::string_view cell, u32 /*place*/) {
      return cell.starts_with("```") ||
             (cell.size() >= 3 && cell.find_first_not_of("-=_+|: ") == std::string_view::npos);
    });
  }

  /// A header comes again on each page of a list, in files that were joined, and where its cells
  /// are merged with those below.
  [[nodiscard]] bool repeats_header(u32 row) const {
    return sheet_.width(row) > first_place(row) + 1 &&
           every_cell(row, [&](std::string_view cell, u32 place) {
             return cell == sheet_.cell(header_.last_row, place) ||
                    cell == sheet_.cell(header_.first_row, place);
           });
  }

  /// Whether a row has nothing under any title. A grid's names may have none.
  [[nodiscard]] bool is_outside(u32 row) const {
    const bool may_be_name = spec_.is_grid() && first_place(row) == 0 && sheet_.delimiter() != '|';
    return !may_be_name &&
           every_cell(row, [&](std::string_view /*cell*/, u32 place) { return !has_title(place); });
  }

  /// Whether a row has no figure, and could not be read as one of the table's.
  [[nodiscard]] bool lacks_data(u32 row) const {
    const u32 first = first_place(row);
    if (spec_.is_grid()) {
      // A full row of marks such as NA is a product with no demand.
      constexpr std::size_t kLongestMark = 4;
      const bool is_marks = sheet_.width(row) >= header_.titles.size() &&
                            sheet_.cell(row, sheet_.width(row) - 1).size() <= kLongestMark;
      return !is_marks && every_cell(row, [&](std::string_view cell, u32 place) {
        return place == first || !is_number(cell);
      });
    }
    bool unreadable = false;
    for (std::size_t c = 0; c < places_.size(); ++c) {
      const ColumnSpec& column = spec_.columns[c];
      const std::string_view cell = sheet_.cell(row, places_[c]);
      if (column.is_numeric() && (is_number(cell) || parse_time(cell))) return false;
      unreadable |= column.required && (column.is_numeric() || cell.empty());
    }
    return unreadable;
  }

  [[nodiscard]] bool is_comment(u32 row) const {
    return first_text(row).starts_with("# ") && lacks_data(row);
  }

  /// Whether a row starts as no name does: with a mark, a caption or a sentence.
  [[nodiscard]] bool is_prose(u32 row) const {
    constexpr std::ptrdiff_t kMostBlanksInName = 3;
    const std::string_view text = first_text(row);
    return std::string_view("#*(").find(text.front()) != std::string_view::npos ||
           text.ends_with(':') || text.find(": ") != std::string_view::npos ||
           std::ranges::count(text, ' ') > kMostBlanksInName;
  }

  /// Footnotes are the last rows without data, from one that is prose or that follows an empty row.
  void take_footnotes(std::vector<u32>& rows) {
    std::size_t first = rows.size();
    while (first > 1 && lacks_data(rows[first - 1])) --first;
    const auto is_set_apart = [&](u32 row) {
      const bool short_row = sheet_.width(row) < std::max<std::size_t>(header_.titles.size(), 3);
      return short_row && sheet_.number(row) > sheet_.number(row - 1) + 1;
    };
    while (first < rows.size() && !is_prose(rows[first]) && !is_set_apart(rows[first])) ++first;
    notes_.insert(notes_.end(), rows.begin() + static_cast<std::ptrdiff_t>(first), rows.end());
    rows.resize(first);
  }

  /// Text to the right of the header is a note, unless it could be the end of a cell that was cut
  /// at a delimiter.
  void check_cells_beside(std::span<const u32> rows) const {
    const auto width = static_cast<u32>(header_.titles.size());
    bool warned = false;
    for (const u32 row : rows) {
      if (sheet_.width(row) <= width) continue;
      const std::string cell =
          fmt::format("row {}, column {}: {}", sheet_.number(row), sheet_.width(row),
                      quote(sheet_.cell(row, sheet_.width(row) - 1)));
      if (sheet_.delimiter() != 0 && sheet_.fields(row) > sheet_.fields(header_.last_row) &&
          !sheet_.cell(row, width).empty()) {
        throw InputError(
            fmt::format("{}, {} has no header; if a cell holds the delimiter, put it in quotes, "
                        "and if this is a note, give it a header",
                        sheet_.source(), cell));
      }
      if (!std::exchange(warned, true))
        warn("cells to the right of the header were left out, such as " + cell);
    }
  }

  const Sheet& sheet_;
  const Header& header_;
  const TableSpec& spec_;
  std::span<const u32> places_;
  const Warn& warn_;
  std::vector<u32> notes_;
};

}  // namespace

std::vector<u32> find_body(const Sheet& sheet, const Header& header, const TableSpec& spec,
                           std::span<const u32> places, const Warn& warn) {
  return BodyFinder(sheet, header, spec, places, warn).find();
}

}  // namespace fabevo
