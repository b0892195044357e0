// A result as tables. Text, JSON, CSV and HTML are all written from this, and know no problem.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "fabevo/table.hpp"
#include "host/solve/solve_context.hpp"
#include "src/io/table/table_use.hpp"
#include "src/report/chart.hpp"

namespace fabevo {

/// Nothing, a yes or no, a count, a real number or a name.
class Cell {
 public:
  // NOLINTBEGIN(*-explicit-*): rows are written as plain lists of values.
  Cell() = default;
  Cell(bool value) : value_(value) {}
  Cell(double value) : value_(value) {}
  Cell(std::string value) : value_(std::move(value)) {}
  Cell(const char* value) : value_(std::string(value)) {}
  template <std::integral Integer>
  Cell(Integer value) : value_(static_cast<i64>(value)) {}
  template <class T>
  Cell(const std::optional<T>& value) : Cell(value ? Cell(*value) : Cell()) {}
  // NOLINTEND(*-explicit-*)

  /// A count if the value is whole and fits, else a real number.
  static Cell exact(long double value);

  [[nodiscard]] const Value& value() const { return value_; }
  [[nodiscard]] const std::string* text() const { return std::get_if<std::string>(&value_); }
  [[nodiscard]] std::optional<double> number() const;

 private:
  Value value_;
};

/// A named table of a result.
class ResultTable {
 public:
  /// How people are shown the numbers of a column. JSON and CSV keep every digit.
  enum Format : std::uint8_t { kPlain, kWhole, kPercent };

  /// What a cell is set off for.
  enum Mark : std::uint8_t {
    kUnmarked,
    kFull,      ///< It is at its limit.
    kShort,     ///< It is less than was asked for.
    kOverload,  ///< It is over its limit.
  };

  ResultTable(std::string name, std::vector<std::string> columns)
      : name_(std::move(name)), columns_(std::move(columns)), formats_(columns_.size(), kPlain) {}

  /// Appends cells, which fill one row after another.
  void add(std::initializer_list<Cell> cells) { cells_.insert(cells_.end(), cells); }

  void reserve(std::size_t rows) { cells_.reserve(rows * columns_.size()); }

  /// Appends a cell that people are shown in another form than readable() would give.
  void add(Cell cell, std::string shown) {
    shown_[cells_.size()] = std::move(shown);
    cells_.push_back(std::move(cell));
  }

  /// Sets off the last cell.
  void mark_last(Mark mark) {
    if (mark != kUnmarked) marks_[cells_.size() - 1] = mark;
  }

  /// Sets the format of those of these columns that the table has.
  void set_format(Format format, std::initializer_list<std::string_view> columns);
  void set_format(Format format, std::size_t column) { formats_[column] = format; }

  /// Has people shown the table straight after the answer.
  void lead() { leads_ = true; }

  [[nodiscard]] bool leads() const { return leads_; }
  [[nodiscard]] Format format(std::size_t column) const { return formats_[column]; }
  [[nodiscard]] Mark mark(std::size_t row, std::size_t column) const;

  /// A cell for people.
  [[nodiscard]] std::string shown(std::size_t row, std::size_t column) const;

  /// Hides the table from the text output, where another gives its gist.
  void leave_out_of_text() { in_text_ = false; }

  /// Hides these columns from a terminal, where there is no room for them.
  void leave_off_terminal(std::vector<std::string> columns) { off_terminal_ = std::move(columns); }

  [[nodiscard]] bool is_on_terminal(std::size_t column) const;
  [[nodiscard]] bool in_text() const { return in_text_; }
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::vector<std::string>& columns() const { return columns_; }
  [[nodiscard]] std::size_t rows() const { return cells_.size() / columns_.size(); }
  [[nodiscard]] const Cell& at(std::size_t row, std::size_t column) const {
    return cells_[(row * columns_.size()) + column];
  }

 private:
  std::string name_;
  std::vector<std::string> columns_;
  std::vector<std::string> off_terminal_;
  std::vector<Format> formats_;
  std::vector<Cell> cells_;
  std::map<std::size_t, std::string> shown_;  // These two go by the place in `cells_`.
  std::map<std::size_t, Mark> marks_;
  bool in_text_ = true;
  bool leads_ = false;
};

/// Figures of a result's tables again, laid out for people: names in the first column, and then a
/// column for each period. No writer leaves out a column.
struct Grid {
  std::string title;
  std::string note;   ///< What the marks mean.
  ResultTable table;  ///< Its name is that of its sheet in a workbook.
};

/// What is known of a plan.
enum class Status : std::uint8_t { kOptimal, kFeasible, kInfeasible };

const char* name_of(Status status);

/// Named values, in order.
using Fields = std::vector<std::pair<std::string, Cell>>;

/// The result of a job.
struct Report {
  // What a problem fills in.
  Status status = Status::kFeasible;
  bool maximized = false;
  Cell objective;
  std::optional<double> bound;
  Fields metrics;
  std::string decision;  ///< What to do, in a sentence for someone who never saw the command.
  /// For people, as (label, sentence). The first is the answer.
  std::vector<std::pair<std::string, std::string>> summary;
  std::vector<std::string> violations;  ///< Why the status is kInfeasible.
  std::vector<std::string> warnings;    ///< The program adds its own.
  std::vector<ResultTable> tables;      ///< The first is the plan itself.
  std::vector<Grid> grids;
  std::vector<Chart> charts;
  /// SQL scripts, by the option that says where each goes.
  std::map<std::string, std::string> documents;

  // What the program adds.
  std::string problem;
  std::string method;
  u64 seed = 1;
  SearchStats stats;
  std::vector<PhaseRecord> phases;      ///< Of the run that found the plan.
  std::vector<PhaseRecord> job_phases;  ///< The reading of the input, and then those of every run.
  bool interrupted = false;
  double total_seconds = 0;
  std::vector<TableUse> inputs;
  std::vector<std::string> options;  ///< As they would be typed.
  Fields runs;                       ///< Statistics, if there were several.

  [[nodiscard]] std::optional<double> gap() const;

  /// Sets the status and the bound of a feasible plan, once the objective is set.
  void set_proof(bool optimal, std::optional<double> proven_bound);

  /// Everything in one row but the tables, as `summary.csv` has it.
  [[nodiscard]] Fields facts() const;
};

}  // namespace fabevo
