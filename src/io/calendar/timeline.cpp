#include "src/io/calendar/timeline.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <numeric>
#include <set>
#include <tuple>

namespace fabevo {
namespace {

std::vector<i64> gaps_in(const std::vector<i64>& index) {
  const std::set<i64> sorted(index.begin(), index.end());
  std::vector<i64> gaps(sorted.size());
  std::adjacent_difference(sorted.begin(), sorted.end(), gaps.begin());
  gaps.erase(gaps.begin());
  return gaps;
}

std::chrono::year_month_day date_of(i64 day) {
  return {std::chrono::sys_days(std::chrono::days(day))};
}

/// Numbers the days, weeks, months, quarters or years that hold the days since 1970. Weeks start on
/// Mondays.
std::vector<i64> counted_in(TimeUnit unit, std::vector<i64> days) {
  constexpr i64 kDaysSinceAMonday = 3 + (7 * 10'000);
  for (i64& day : days) {
    const auto date = date_of(day);
    const i64 month =
        (12 * i64{static_cast<int>(date.year())}) + static_cast<unsigned>(date.month()) - 1;
    if (unit == TimeUnit::kWeek) day = (day + kDaysSinceAMonday) / 7;
    if (unit > TimeUnit::kWeek) day = month * std::max<i64>(per_year(unit), 1) / 12;
  }
  return days;
}

/// Dates that lie a week or a month apart stand for weeks or months.
void coarsen_dates(Timeline& line) {
  std::vector<i64> gaps = gaps_in(line.index);
  if (gaps.empty()) return;
  std::ranges::sort(gaps);
  const i64 first = std::ranges::min(line.index);
  std::vector<i64> weeks;
  std::set<unsigned> days_of_month;
  for (const i64 day : line.index) {
    const auto date = date_of(day);
    weeks.push_back((day - first + 3) / 7);
    const bool is_last = date.day() == (date.year() / date.month() / std::chrono::last).day();
    days_of_month.insert(is_last ? 0 : static_cast<unsigned>(date.day()));
  }
  std::vector<i64> months = counted_in(TimeUnit::kMonth, line.index);
  const auto keeps_apart = [&](const std::vector<i64>& index) {
    return gaps_in(index).size() == gaps.size();
  };
  const i64 median = gaps[gaps.size() / 2];
  if (keeps_apart(months) && (days_of_month.size() == 1 || median == 30 || median == 31)) {
    line.unit = TimeUnit::kMonth;
    line.index = std::move(months);
  } else if (keeps_apart(weeks) && (line.step() % 7 == 0 || median == 7)) {
    line.unit = TimeUnit::kWeek;
    line.index = std::move(weeks);
  }
}

/// Numbers the instants, in steps of the shortest shift.
void count_shifts(Timeline& line) {
  constexpr i64 kSecondsPerDay = 86'400;
  for (std::size_t label = 0; label < line.index.size(); ++label) {
    line.index[label] =
        (line.index[label] * kSecondsPerDay) + std::llround(line.moments[label].seconds);
  }
  const i64 step = line.step();
  const i64 first = std::ranges::min(line.index);
  for (i64& index : line.index) index = (index - first) / step;
}

void count_dates(Timeline& line, const CalendarHints& hints) {
  if (!hints.is_length) return coarsen_dates(line);
  line.unit = hints.unit;
  if (hints.unit == TimeUnit::kShift) return count_shifts(line);
  line.index = counted_in(hints.unit, std::move(line.index));
}

/// Numbers that come round again each year. A gap of over a quarter of the year is long.
class Cycle {
 public:
  Cycle(const std::vector<i64>& listed, i64 usual_length)
      : listed_(listed),
        least_(std::ranges::min(listed)),
        length_(std::max(usual_length, std::ranges::max(listed) - least_ + 1)) {}

  /// The numbers in a run that begins at `start`.
  [[nodiscard]] std::vector<i64> from(i64 start) const {
    std::vector<i64> run = listed_;
    for (i64& number : run) number += number < start ? length_ : 0;
    return run;
  }

  /// Whether the numbers are listed in order, and leave no long gap that the rest of the year would
  /// not match.
  [[nodiscard]] bool is_listed_as_a_run() const {
    const std::vector<i64> run = from(listed_.front());
    const i64 longest = std::max(length_ - (run.back() - run.front()), length_ / 4);
    return std::ranges::is_sorted(run) &&
           std::ranges::all_of(gaps_in(run), [&](i64 gap) { return gap <= longest; });
  }

  /// Where the numbers start if they are not listed as a run: after their longest gap, if that is
  /// long. Numbers that were sorted must also close up at the new year.
  [[nodiscard]] i64 likeliest_start() const {
    std::vector<i64> gaps = gaps_in(listed_);
    const i64 new_year_gap = least_ + length_ - std::ranges::max(listed_);
    const auto longest = std::ranges::max_element(gaps);
    if (longest == gaps.end() || *longest <= std::max(new_year_gap, length_ / 4)) return least_;
    const i64 start = std::accumulate(gaps.begin(), longest + 1, least_);
    *longest = 1;
    const i64 next_longest = std::ranges::max(gaps);
    const bool closes_up = new_year_gap <= next_longest && next_longest <= length_ / 4;
    return closes_up || !std::ranges::is_sorted(listed_) ? start : least_;
  }

 private:
  const std::vector<i64>& listed_;
  i64 least_;
  i64 length_;
};

void count_over_new_year(Timeline& line, bool are_dates) {
  constexpr i64 kDaysOfLeapYear = 366;
  const i64 most = std::ranges::max(line.index);
  i64 length = are_dates ? kDaysOfLeapYear : per_year(line.unit);
  if (line.unit == TimeUnit::kUnknown) {
    // Plain numbers are taken for weeks, unless they are listed as a run of months or of periods.
    const bool is_run = (most == 12 || most == 13) && Cycle(line.index, most).is_listed_as_a_run();
    length = is_run ? most : per_year(TimeUnit::kWeek);
  }
  if (length == 0 || (!are_dates && most > length + 1)) return;
  const Cycle cycle(line.index, length);
  const i64 start = cycle.is_listed_as_a_run() ? line.index.front() : cycle.likeliest_start();
  line.wraps = start != std::ranges::min(line.index);
  line.index = cycle.from(start);
}

/// Counts weeks, months or quarters on from year to year. A year has a week 0 or 53, or a period
/// 13, only if a label says so, since calendars differ.
std::vector<i64> count_through_years(const std::vector<Moment>& moments) {
  const i64 usual = per_year(moments.front().unit);
  std::set<std::pair<i64, i64>> extra;
  for (const Moment& moment : moments) {
    if (moment.number == 0 || moment.number > usual) extra.emplace(moment.year, moment.number);
  }
  std::vector<i64> index;
  for (const Moment& moment : moments) {
    const auto earlier = std::distance(extra.begin(), extra.upper_bound({moment.year, 0}));
    index.push_back((moment.year * usual) + moment.number + earlier);
  }
  return index;
}

/// A fiscal year may start in any month. It does so where that makes the list a run without gaps.
void find_start_of_fiscal_year(Timeline& line) {
  for (i64 start = 1; start <= 12; ++start) {
    std::vector<i64> index;
    for (const Moment& moment : line.moments)
      index.push_back((12 * moment.year) + ((moment.number + 12 - start) % 12));
    if (std::ranges::adjacent_find(index, [](i64 a, i64 b) { return b != a + 1; }) == index.end()) {
      line.index = std::move(index);
      return;
    }
  }
}

/// The moments of the labels, with their numbers for an index. Nothing unless all are of one kind.
std::optional<Timeline> moments_of(std::span<const LabelParts> labels,
                                   const Convention& convention) {
  Timeline line{.convention = convention};
  for (const LabelParts& parts : labels) {
    const auto moment = moment_of(parts, convention);
    if (!moment || parts.other != labels.front().other) return std::nullopt;
    const Moment& first = line.moments.empty() ? *moment : line.moments.front();
    if (moment->unit != first.unit || (moment->year != 0) != (first.year != 0)) return std::nullopt;
    line.index.push_back(line.moments.emplace_back(*moment).number);
  }
  line.unit = line.moments.front().unit;
  line.dated = line.moments.front().year != 0;
  line.only_numbers = line.unit == TimeUnit::kUnknown && !labels.front().other.empty();
  return line;
}

/// Turns the numbers of the moments into places in time.
void count_units(Timeline& line, const LabelParts& first, const CalendarHints& hints) {
  const bool are_dates = line.unit == TimeUnit::kDay && (line.dated || first.month != 0);
  const auto is_recent_year = [](i64 number) { return number > 1990 && number < 2060; };
  if (!line.dated && hints.may_wrap) count_over_new_year(line, are_dates);
  if (are_dates) {
    count_dates(line, hints);
  } else if (line.dated) {
    line.index = count_through_years(line.moments);
    if (first.fiscal_year && first.month != 0) find_start_of_fiscal_year(line);
  } else if (line.unit == TimeUnit::kUnknown && std::ranges::all_of(line.index, is_recent_year)) {
    line.unit = TimeUnit::kYear;
    line.dated = true;
  }
}

}  // namespace

i64 Timeline::step() const {
  i64 divisor = 0;
  for (const i64 place : index) divisor = std::gcd(divisor, place - index.front());
  return std::max<i64>(divisor, 1);
}

i64 Timeline::missing(i64 step) const {
  i64 count = 0;
  for (const i64 gap : gaps_in(index)) count += (gap / step) - 1;
  return count;
}

std::optional<Timeline> read_timeline(std::span<const std::string> labels,
                                      const CalendarHints& hints) {
  std::vector<LabelParts> all;
  for (const std::string& label : labels) {
    auto parts = parts_of(label);
    if (!parts) return std::nullopt;
    all.push_back(std::move(*parts));
  }
  if (all.empty()) return std::nullopt;
  const auto doubt = [](const Timeline& line) {
    return std::tuple(line.missing(line.step()), line.step() != 1, line.unit != TimeUnit::kWeek,
                      line.unit != TimeUnit::kMonth, !std::ranges::is_sorted(line.index));
  };
  std::optional<Timeline> best;
  for (const TimeUnit part_of_year :
       {per_year(hints.unit) != 0 ? hints.unit : TimeUnit::kMonth, TimeUnit::kWeek}) {
    for (const bool day_first : {false, true}) {
      auto line = moments_of(all, {hints.unit, part_of_year, day_first});
      if (line) count_units(*line, all.front(), hints);
      if (line && (!best || doubt(*line) < doubt(*best))) best = std::move(line);
    }
    if (best) break;
  }
  return best;
}

}  // namespace fabevo
