// What a problem asks of a table, and what the user says of it.
#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "kernels/backends/backend.hpp"
#include "src/io/calendar/moment.hpp"
#include "src/io/number.hpp"

namespace fabevo {

/// One column that a problem reads.
struct ColumnSpec {
  /// What its cells hold.
  enum Kind : std::uint8_t {
    kText,      ///< Names.
    kPeriod,    ///< The labels of periods.
    kFreeText,  ///< Anything, such as SQL.
    kYesNo,
    kNumber,
    kShare,  ///< A number of which one is the whole, so that a header may give it in percent.
    kHours,  ///< A number, or a time such as 120:30.
    kMinutes,
  };

  std::string_view name;
  Kind kind;
  bool required = true;
  std::string_view help{};  ///< Its meaning and its unit, for templates.
  /// False if nothing stands in for it, as only some option needs it. Its lack is then not remarked
  /// on.
  bool has_default = true;
  std::string_view
      needed{};  ///< When a column that is not required is needed after all, for templates.

  [[nodiscard]] bool holds_names() const { return kind == kText || kind == kPeriod; }
  [[nodiscard]] bool is_numeric() const { return kind >= kNumber; }
};

/// The column that may stand beside one of periods.
inline constexpr ColumnSpec kYearColumn{"year", ColumnSpec::kText, false,
                                        "The period's year or fiscal year, if its label has none.",
                                        false};

/// One table that a problem reads.
struct TableSpec {
  std::string_view name;
  std::vector<ColumnSpec> columns;
  bool required = true;
  /// Whether columns that are not read are usual, as in a plan with its figures.
  bool has_other_columns = false;
  /// Whether only fabevo writes it, so that it has no option and no place in a template.
  bool is_internal = false;
  /// Whether its figures are amounts and not rates, so that it may have subtotals at any level.
  bool has_amounts = false;
  std::string_view advice_on_totals{};  ///< Ends the warning that a total was left out.
  /// The table that stands for it in the folder or the workbook of a result, if one may be given.
  std::string_view in_result{};

  /// Whether no column is required, because the user's own labels may head the columns.
  [[nodiscard]] bool is_grid() const {
    return std::ranges::none_of(columns, &ColumnSpec::required);
  }
};

/// The values of --period-order.
enum class PeriodOrder : std::uint8_t { kCalendar, kListed, kAscending };

/// How to read the user's files, where they do not say for themselves.
struct ReadOptions {
  std::optional<std::string> encoding;
  std::optional<char> delimiter;
  std::optional<DecimalMark> decimal_mark;
  /// Our column's name to the user's header, which may differ from table to table.
  std::multimap<std::string, std::string, std::less<>> headers;
  /// Our table's name to the user's sheet.
  std::map<std::string, std::string, std::less<>> sheets;
  /// The labels of the totals, if the user gives them. Nothing else is then taken for one.
  std::optional<std::vector<std::string>> totals;
  PeriodOrder period_order = PeriodOrder::kCalendar;
  TimeUnit period_length = TimeUnit::kUnknown;
  Warn warn = [](const std::string& /*message*/) {};
};

}  // namespace fabevo
