// Reading the labels of a series of periods.
#pragma once

#include <span>

#include "src/io/calendar/moment.hpp"

namespace fabevo {

/// What is known of some labels from elsewhere.
struct CalendarHints {
  /// The unit of labels that name none, as their header says.
  TimeUnit unit = TimeUnit::kUnknown;
  /// Whether `unit` is the length of a period, so that dates are counted in it. Times of day are
  /// then kept only in shifts.
  bool is_length = false;
  /// Whether labels without years may run over a new year, as W51, W52, W1 do.
  bool may_wrap = true;
};

/// Labels as places in time.
struct Timeline {
  TimeUnit unit = TimeUnit::kUnknown;
  bool dated = false;        ///< Whether the labels have years, so that their order is certain.
  std::vector<i64> index{};  ///< Per label, in units. Two spellings of one period have the same.
  bool wraps = false;        ///< Whether labels without years were taken to run over a new year.
  /// Whether the labels only number things of an unknown kind, as "Lot 5" does. A gap says nothing.
  bool only_numbers = false;
  std::vector<Moment> moments{};  ///< Per label.
  Convention convention{};

  /// The greatest number of units that divides the time between any two labels, or one.
  [[nodiscard]] i64 step() const;

  /// How many periods of `step` units between the first and the last have no label.
  [[nodiscard]] i64 missing(i64 step) const;
};

/// Reads dates, weeks, months, quarters, years or plain numbers, in the order in which they were
/// listed. Nothing unless all are of one kind. Where day and month could be either way round, it
/// takes the way with fewer gaps.
std::optional<Timeline> read_timeline(std::span<const std::string> labels,
                                      const CalendarHints& hints = {});

}  // namespace fabevo
