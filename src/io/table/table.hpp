#pragma once

#include <memory>
#include <set>
#include <span>

#include "src/io/sheet.hpp"
#include "src/io/table/header.hpp"
#include "src/io/table/table_use.hpp"

namespace fabevo {

/// A column, by its name in the TableSpec or by its place.
struct ColumnId {
  ColumnId(const char* column_name) : name(column_name) {}         // NOLINT(*-explicit-*)
  ColumnId(std::string_view column_name) : name(column_name) {}    // NOLINT(*-explicit-*)
  ColumnId(u32 column_index_given) : index(column_index_given) {}  // NOLINT(*-explicit-*)

  std::string_view name;
  u32 index = kNone;
};

/// The rows of a sheet under its header. Whatever is wrong with them is thrown as an InputError
/// that names the file, the row and the column.
class Table {
 public:
  /// Takes the steps find_header(), map_columns(), find_body(), leave_out_totals() and
  /// check_names(). The reader of a grid takes the last two, once it knows the grid's layout.
  Table(Sheet sheet, TableSpec spec, ReadOptions options);

  [[nodiscard]] const std::string& source() const { return sheet_.source(); }
  [[nodiscard]] u64 digest() const { return sheet_.digest(); }
  [[nodiscard]] u32 rows() const { return static_cast<u32>(rows_.size()); }
  [[nodiscard]] u32 width() const { return static_cast<u32>(header_.titles.size()); }
  [[nodiscard]] std::string_view header(u32 index) const {
    return index < width() ? std::string_view(header_.titles[index]) : std::string_view();
  }
  [[nodiscard]] u32 row_number(u32 row) const { return sheet_.number(rows_[row]); }

  [[nodiscard]] const TableSpec& spec() const { return spec_; }
  [[nodiscard]] bool is_grid() const { return spec_.is_grid(); }

  [[nodiscard]] const ReadOptions& options() const { return options_; }

  /// Says in plain words what the table was understood to hold.
  void describe(std::string reading) const { use_->reading = std::move(reading); }

  /// What has been read of the table. It follows later calls of leave_out() and record_use().
  [[nodiscard]] std::shared_ptr<const TableUse> use() const { return use_; }

  /// The index of a column, or kNone if the table lacks it.
  [[nodiscard]] u32 column_index(ColumnId column) const;
  [[nodiscard]] bool has(ColumnId column) const { return column_index(column) != kNone; }

  /// Our column at an index, or null.
  [[nodiscard]] const ColumnSpec* spec_at(u32 index) const;

  /// Whether some reader takes the column at this index.
  [[nodiscard]] bool is_used(u32 index) const { return spec_at(index) != nullptr; }

  /// Whether a column has different text in some two rows.
  [[nodiscard]] bool varies(ColumnId column) const;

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

  /// A column of yes and no, or true and false, or 1 and 0. `if_missing` stands in for a column
  /// that is not there, and for an empty cell.
  [[nodiscard]] std::vector<bool> flags(ColumnId column, bool if_missing) const;

  [[nodiscard]] bool is_missing(u32 row, ColumnId column) const;

  /// A cell's number under the likeliest decimal mark, or zero. It serves to find totals, before
  /// numbers() can be asked.
  [[nodiscard]] double figure(u32 row, u32 index) const;

  /// Whether a column only numbers the rows.
  [[nodiscard]] bool is_index(u32 index) const;

  /// Drops the rows that are marked. Later rows move up.
  void leave_out(const std::vector<bool>& marked);

  /// Notes the label of a total that is left out.
  void record_total(std::string_view label) const { use_->totals.emplace_back(label); }

  /// Says which columns of a grid are read.
  void record_use(std::vector<u32> names, std::span<const u32> figures);

  /// Refuses a formula that has no value, and warns of one whose value may be a placeholder, and of
  /// a hidden column.
  void check_cells(u32 index) const;

  void require_rows() const;
  /// Refuses `row` unless it agrees in our columns with `earlier`, which is about the same thing.
  /// Warns that it is passed over.
  void require_same(u32 earlier, u32 row, ColumnId key) const;
  [[noreturn]] void fail(u32 row, ColumnId column, const std::string& cause) const;
  [[noreturn]] void fail(const std::string& cause) const;
  void warn(const std::string& message) const;

  /// What a table is warned of only the first time.
  enum Topic : std::uint8_t {
    kUnpaddedCodes,
    kOpenDecimalMark,
    kPlaceholders,
    kUnnamedTotals,
    kHiddenColumns,
    kOperationsByNumber,
    kLateStock,
    kScenarioOverPeriod
  };
  void warn_once(Topic topic, const std::string& message) const;

 private:
  /// Which decimal marks some cell can be read with, and with no other.
  struct Evidence {
    bool point = false;
    bool comma = false;
  };

  [[nodiscard]] std::optional<double> time_in(u32 row, u32 index) const;
  [[nodiscard]] bool mixes_thousands_points(u32 index) const;
  [[nodiscard]] bool is_plain(u32 row, u32 index) const {
    return sheet_.is_plain(rows_[row], index);
  }
  /// A cell's text without any currency.
  [[nodiscard]] std::string_view digits(u32 row, u32 index) const;
  [[nodiscard]] Evidence evidence_in(std::span<const u32> indices) const;
  [[nodiscard]] Evidence evidence_in_figures() const;
  [[nodiscard]] DecimalMark decimal_mark(u32 index, const Range& range) const;
  [[nodiscard]] std::optional<DecimalMark> mark_within(u32 index, const Range& range) const;
  [[nodiscard]] DecimalMark likelier_mark(u32 row, u32 index, const Range& range) const;
  [[nodiscard]] bool has_unused_decimal_commas() const;
  [[nodiscard]] bool is_in_percent(u32 index) const;
  void warn_of_mixed_currencies(u32 index) const;
  [[noreturn]] void refuse_number(u32 row, u32 index, DecimalMark mark, const Range& range) const;
  std::vector<u32> sort_columns();
  void warn_of_hidden_rows() const;
  void record_columns(std::span<const u32> indices);

  Sheet sheet_;
  TableSpec spec_;
  ReadOptions options_;
  Header header_;
  std::vector<u32> indices_;  // Per column of the spec.
  std::vector<u32> rows_;
  std::shared_ptr<TableUse> use_;
  std::vector<u32> figures_;  // The columns that are read as numbers.
  mutable std::optional<Evidence> figures_evidence_;
  mutable std::optional<bool> grid_mixes_points_;
  mutable u32 repeats_ = 0;
  mutable std::set<Topic> warned_of_;
};

}  // namespace fabevo
