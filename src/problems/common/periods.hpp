// The one calendar of all problems: which labels are which period, and in what order.
#pragma once

#include "src/app/options.hpp"
#include "src/io/calendar/timeline.hpp"
#include "src/io/table/name_index.hpp"
#include "src/problems/common/listed_order.hpp"

namespace fabevo {

OptionSpec period_length_option();
OptionSpec period_order_option();

/// The labels of periods as a table lists them.
class PeriodLabels {
 public:
  /// The labels are in the column at `index`, with any years in the column `year`. If they are in
  /// the header, it is the column whose title stands beside them. The table must outlive this.
  PeriodLabels(const Table& table, u32 index);

  /// Takes the label of the next row or column of a series, such as a product. Returns its number.
  u32 add_row(u32 series, u32 row);
  u32 add(u32 series, std::string_view label, std::string_view year = {});

  [[nodiscard]] const Table& table() const { return table_; }
  [[nodiscard]] const ListedOrder& listed() const { return listed_; }
  [[nodiscard]] const std::string& text(u32 label) const { return texts_[label]; }
  [[nodiscard]] const std::string& text_with_year(u32 label) const { return keys_[label]; }

  /// The calendar's reading of the labels, which are given and returned in the order of `listed`.
  [[nodiscard]] std::optional<Timeline> read_calendar(std::span<const u32> listed) const;

 private:
  [[nodiscard]] bool are_shifts(const Timeline& line, std::span<const u32> listed) const;
  void warn_of_unused_years() const;

  const Table& table_;
  u32 index_;
  u32 year_index_;  // kNone if it is the same in all rows.
  bool is_column_ = false;
  NameIndex keys_;  // Each label, after any year.
  std::vector<std::string> texts_;
  std::vector<std::string> years_;
  ListedOrder listed_;
};

/// The periods that some labels name.
class Periods {
 public:
  /// If it `keeps_listed_order`, the order is the table's whatever the calendar says. Throws
  /// InputError if the labels contradict --period-length.
  explicit Periods(const PeriodLabels& labels, bool keeps_listed_order = false);

  /// A name for each period, in order. It is a label, after its year if that is needed.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_.list(); }

  /// The period of a label, by the number that PeriodLabels gave it.
  [[nodiscard]] u32 of(u32 label) const { return period_of_[label]; }

  /// The place in time of each period, if the calendar knows the labels.
  [[nodiscard]] const std::optional<Timeline>& timeline() const { return line_; }

  /// What to call a period: "week", or else "period".
  [[nodiscard]] const char* noun() const;

  /// The periods in plain words, as in "52 weeks (W40 to W39)", and whether they were put in order.
  [[nodiscard]] std::string describe(std::span<const std::string> names) const;

  /// Warns of labels that were taken for one period, or that are unlike the rest.
  void warn_of_labels(const PeriodLabels& labels) const;

  /// Warns if the order is a guess, or differs from that of some series.
  void warn_of_order(const PeriodLabels& labels) const;

  /// The period that a cell of another table names, however it is spelled. kNone if there is none,
  /// or several.
  [[nodiscard]] u32 find(const Table& table, u32 row, ColumnId column) const;

 private:
  void number_periods(const PeriodLabels& labels, std::span<const u32> order,
                      std::span<const i64> index);
  [[nodiscard]] u32 find_moment(const std::string& label) const;

  std::optional<Timeline> line_;
  std::vector<Moment> moments_;  // These two are per label.
  std::vector<u32> period_of_;
  NameIndex names_;
  bool is_as_listed_ = true;
};

}  // namespace fabevo
