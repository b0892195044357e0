#pragma once

#include <limits>
#include <span>
#include <string>
#include <vector>

namespace fabevo::milp {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// A variable of a linear model.
struct Column {
  double lower = 0;
  double upper = 1;
  double cost = 0;
  bool integer = false;
  /// The name in an export, unique in its first 40 bytes. If it is empty, the export numbers the
  /// column.
  std::string name{};
};

/// One nonzero coefficient of a row.
struct Term {
  int column;
  double factor;
};

/// The limits of a constraint's sum.
struct Row {
  double lower;
  double upper;
};

/// A mixed-integer linear program: minimize offset + sum of cost * column, with each row's sum of
/// terms within its limits.
class LinearModel {
 public:
  int add_column(Column column) {
    columns_.push_back(std::move(column));
    return static_cast<int>(columns_.size()) - 1;
  }

  /// One of the limits must be infinite, or both the same. No column may occur twice in `terms`.
  int add_row(double lower, double upper, std::span<const Term> terms) {
    rows_.push_back({lower, upper});
    terms_.insert(terms_.end(), terms.begin(), terms.end());
    row_begin_.push_back(terms_.size());
    return static_cast<int>(rows_.size()) - 1;
  }
  int add_row(double lower, double upper, std::initializer_list<Term> terms) {
    return add_row(lower, upper, std::span(terms.begin(), terms.size()));
  }

  void name_column(int column, std::string name) { columns_[column].name = std::move(name); }

  void divide_costs(double divisor) {
    for (Column& column : columns_) column.cost /= divisor;
    offset_ /= divisor;
  }

  [[nodiscard]] Column& column(int index) { return columns_[index]; }
  [[nodiscard]] Row& row(int index) { return rows_[index]; }

  void add_offset(double cost) { offset_ += cost; }

  [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }
  [[nodiscard]] const std::vector<Row>& rows() const { return rows_; }
  [[nodiscard]] double offset() const { return offset_; }

  [[nodiscard]] std::span<const Term> terms(std::size_t row) const {
    return std::span(terms_).subspan(row_begin_[row], row_begin_[row + 1] - row_begin_[row]);
  }

 private:
  std::vector<Column> columns_;
  std::vector<Row> rows_;
  std::vector<Term> terms_;
  std::vector<std::size_t> row_begin_{0};
  double offset_ = 0;
};

}  // namespace fabevo::milp
