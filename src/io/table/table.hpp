#pragma once

#include <map>
#include <memory>
#include <span>

#include "kernels/backends/backend.hpp"
#include "src/io/number.hpp"
#include "src/io/sheet.hpp"

namespace fabevo {

/// A header is looked for in this many rows.
inline constexpr u32 kMaxTitleRows = 50;

/// One column that a problem reads.
struct ColumnSpec {
  enum Kind : std::uint8_t { kText, kNumber };

  std::string_view name;
  Kind kind;
  bool required = true;
};

/// One table that a problem reads.
struct TableSpec {
  std::string_view name;
  std::vector<ColumnSpec> columns;
  bool required = true;
};

/// How to read the user's files, where they do not say for themselves.
struct ReadOptions {
  std::optional<std::string> encoding;
  std::optional<char> delimiter;
  std::optional<DecimalMark> decimal_mark;
  std::map<std::string, std::string, std::less<>> headers;  ///< Our column's name to the user's.
  /// Our table's name to the user's sheet.
  std::map<std::string, std::string, std::less<>> sheets;
  Warn warn = [](const std::string& /*message*/) {};
};

/// A column, by its name in the TableSpec or by its place.
struct ColumnId {
  ColumnId(const char* column_name) : name(column_name) {}         // NOLINT(*-explicit-*)
  ColumnId(u32 column_index_given) : index(column_index_given) {}  // NOLINT(*-explicit-*)

  std::string_view name;
  u32 index = kNone;
};

/// The rows of a sheet under its header. Whatever is wrong with them is thrown as an InputError
/// that names the file, the row and the column.
class Table {
 public:
  /// Finds the header: the first row with every required column. Leaves out rows of totals.
  Table(Sheet sheet, TableSpec spec, ReadOptions options);

  [[nodiscard]] const std::string& source() const { return sheet_.source(); }
  [[nodiscard]] u64 digest() const { return sheet_.digest(); }
  [[nodiscard]] u32 rows() const { return static_cast<u32>(rows_.size()); }
  [[nodiscard]] u32 width() const { return sheet_.width(header_); }
  [[nodiscard]] std::string_view header(u32 index) const { return sheet_.cell(header_, index); }
  [[nodiscard]] u32 row_number(u32 row) const { return sheet_.number(rows_[row]); }

  /// The index of a column, or kNone if the table lacks it.
  [[nodiscard]] u32 column_index(ColumnId column) const;
  [[nodiscard]] bool has(ColumnId column) const { return column_index(column) != kNone; }

  /// A cell's text, which is empty if the table lacks the column.
  [[nodiscard]] std::string_view text(u32 row, ColumnId column) const {
    return sheet_.cell(rows_[row], column_index(column));
  }

  /// A cell's text, which must not be empty.
  [[nodiscard]] std::string_view name(u32 row, ColumnId column) const;

  /// `if_missing` stands in for a column that is not there, and for an empty or NA cell. A
  /// warning counts those, if the column is given by name and the stand-in is within the range.
  [[nodiscard]] std::vector<double> numbers(ColumnId column, const Range& range,
                                            std::optional<double> if_missing = {}) const;

  [[nodiscard]] bool is_missing(u32 row, ColumnId column) const;

  void require_rows() const;
  /// Refuses `row` unless it agrees with `earlier`, which is about the same thing, in our columns.
  void require_same(u32 earlier, u32 row, ColumnId key) const;
  [[noreturn]] void fail(u32 row, ColumnId column, const std::string& cause) const;
  [[noreturn]] void fail(const std::string& cause) const;
  void warn(const std::string& message) const;

 private:
  /// Which decimal marks some cell can be read with, and with no other.
  struct Evidence {
    bool point = false;
    bool comma = false;
  };

  [[nodiscard]] std::vector<u32> indices_in(u32 sheet_row, const ColumnSpec& column) const;
  void find_header();
  void map_columns();
  void list_rows();
  [[nodiscard]] Evidence evidence_in(u32 index) const;
  [[nodiscard]] DecimalMark decimal_mark(u32 index, const Range& range) const;

  Sheet sheet_;
  TableSpec spec_;
  ReadOptions options_;
  u32 header_ = 0;
  std::vector<u32> indices_;  // Per column of the spec.
  std::vector<u32> rows_;
  mutable std::optional<Evidence> table_evidence_;
};

}  // namespace fabevo
