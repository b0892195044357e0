#pragma once

#include <algorithm>
#include <filesystem>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "kernels/common/portable.hpp"

namespace fabevo {

/// The most text that one table may hold, and the most cells.
inline constexpr std::size_t kMaxTableBytes = std::size_t{1} << 31;

/// Where a cell's text came from.
enum class CellKind : std::uint8_t {
  kText,
  kNumber,        ///< A number as programs write it, whatever the locale.
  kPaddedNumber,  ///< A whole number that its format shows with zeros in front.
  kUncalculated,  ///< A formula that was saved without a value. The text is the formula.
  kPlaceholder,   ///< A formula saved with the 0 that some writers put in place of its value.
};

/// What a spreadsheet does not show. Rows and columns count from one.
struct Hidden {
  bool is_whole_sheet = false;
  std::set<u32> rows;
  std::vector<std::pair<u32, u32>> columns;  ///< The first and the last of each run.

  [[nodiscard]] bool has_column(u32 column) const {
    return std::ranges::any_of(
        columns, [&](const auto& run) { return run.first <= column && column <= run.second; });
  }
};

/// Rows of text cells as a file has them, before anyone has looked for a header. Empty rows are
/// left out.
class Sheet {
 public:
  /// `source` names the file in messages. `delimiter` is zero if the cells did not come from text.
  Sheet(std::string source, char delimiter) : source_(std::move(source)), delimiter_(delimiter) {}

  /// Trims the text.
  void add_cell(std::string_view text, CellKind kind = CellKind::kText);

  /// `number` is what the user's editor calls the row.
  void end_row(u32 number);

  [[nodiscard]] Hidden& hidden() { return hidden_; }
  [[nodiscard]] const Hidden& hidden() const { return hidden_; }

  [[nodiscard]] const std::string& source() const { return source_; }
  [[nodiscard]] char delimiter() const { return delimiter_; }
  [[nodiscard]] u32 rows() const { return static_cast<u32>(numbers_.size()); }
  [[nodiscard]] u32 number(u32 row) const { return numbers_[row]; }

  /// A row's cells, up to the last that is not empty.
  [[nodiscard]] u32 width(u32 row) const { return row_begin_[row + 1] - row_begin_[row]; }

  /// A row's cells, with the empty ones at its end.
  [[nodiscard]] u32 fields(u32 row) const { return fields_[row]; }

  /// A cell's text, which is empty past the row's width.
  [[nodiscard]] std::string_view cell(u32 row, u32 column) const {
    if (column >= width(row)) return {};
    const u32 i = row_begin_[row] + column;
    return std::string_view(text_).substr(cell_begin_[i], cell_begin_[i + 1] - cell_begin_[i]);
  }

  [[nodiscard]] CellKind kind(u32 row, u32 column) const {
    return column < width(row) ? kinds_[row_begin_[row] + column] : CellKind::kText;
  }

  /// Whether a cell is a number with a decimal point, whatever the marks in the text cells mean.
  [[nodiscard]] bool is_plain(u32 row, u32 column) const {
    return kind(row, column) != CellKind::kText;
  }

  /// A hash of the cells and their positions. It does not depend on the form of the file.
  [[nodiscard]] u64 digest() const;

 private:
  std::string source_;
  char delimiter_;
  std::string text_;
  std::vector<u32> cell_begin_{0};
  std::vector<CellKind> kinds_;
  std::vector<u32> row_begin_{0};
  std::vector<u32> numbers_;
  std::vector<u32> fields_;
  Hidden hidden_;
};

/// A file, or cells that a program has given.
using TableSource = std::variant<std::filesystem::path, std::shared_ptr<const Sheet>>;

}  // namespace fabevo
