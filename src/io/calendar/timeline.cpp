#include "src/io/calendar/timeline.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <numeric>
#include <set>
#include <tuple>

#include "src/io/number.hpp"
#include "src/io/text.hpp"
#include "src/io/unicode.hpp"

namespace fabevo {
namespace {

/// How many weeks, months or quarters a usual year has. Zero for other units.
i64 per_year(TimeUnit unit) {
  constexpr std::array<i64, 6> kCounts{0, 0, 52, 12, 4, 0};
  return kCounts[static_cast<std::size_t>(unit)];
}

bool is_year(i64 number) { return number >= 1950 && number <= 2150; }
i64 full_year(i64 year) { return year < 100 ? 2000 + year : year; }

/// The numbers and the words of a label.
struct LabelParts {
  std::vector<i64> numbers;
  TimeUnit unit = TimeUnit::kUnknown;
  std::size_t numbers_before_unit = 0;
  u32 month = 0;
  bool has_points = false;
};

std::optional<LabelParts> parts_of(std::string_view label) {
  const std::string text =
      caseless(label.substr(0, std::min(label.find(" 00:00"), label.find("T00:00"))));
  LabelParts parts{
      {}, TimeUnit::kUnknown, 0, 0, text.find('.') != std::string::npos && !text.starts_with('x')};
  const auto is_letter = [](unsigned char c) { return (c >= 'a' && c <= 'z') || c >= 0x80; };
  for (const char *at = text.data(), *end = at + text.size(); at != end;) {
    if (*at >= '0' && *at <= '9') {
      u32 number = 0;
      const auto [next, error] = std::from_chars(at, end, number);
      if (error != std::errc()) return std::nullopt;
      parts.numbers.push_back(number);
      at = next;
      continue;
    }
    const char* next = std::find_if_not(at, end, is_letter);
    const std::string_view word(at, next);
    at = std::max(next, at + 1);
    const TimeUnit unit = unit_named(word);
    if (unit != TimeUnit::kUnknown &&
        (unit != TimeUnit::kYear || parts.unit == TimeUnit::kUnknown)) {
      parts.unit = unit;
      parts.numbers_before_unit = parts.numbers.size();
    } else if (const u32 month = month_named(word)) {
      parts.month = month;
    } else if (!word.empty() && unit == TimeUnit::kUnknown && word != "x" && word != "p" &&
               word != "t" && word != "period") {
      return std::nullopt;
    }
  }
  return parts;
}

/// One label: a day since 1970, or a week, month or quarter within a year, which is zero if it is
/// not given.
struct Moment {
  TimeUnit unit;
  i64 year;
  i64 number;
};

std::optional<Moment> day_of(i64 year, i64 month, i64 day) {
  if (!is_year(full_year(year)) || month > 12 || day > 31) return std::nullopt;
  const auto date = std::chrono::year(static_cast<int>(full_year(year))) / static_cast<int>(month) /
                    static_cast<int>(day);
  if (!date.ok()) return std::nullopt;
  return Moment{TimeUnit::kDay, full_year(year),
                std::chrono::sys_days(date).time_since_epoch().count()};
}

std::optional<Moment> within_year(TimeUnit unit, i64 year, i64 number) {
  const i64 most = per_year(unit) + (unit == TimeUnit::kWeek ? 1 : 0);
  if (most == 0 || !is_year(full_year(year)) || number > most) return std::nullopt;
  return Moment{unit, full_year(year), number};
}

/// How to read what a label leaves open.
struct Reading {
  TimeUnit hint;
  TimeUnit part_of_year;  ///< What the 03 of 2024-03 is.
  bool day_first;         ///< Whether 3/4/2024 is in April, and Mar-24 is a day.
};

std::optional<Moment> with_month_name(const LabelParts& parts, const Reading& reading) {
  constexpr i64 kAnyLeapYear = 2000;
  const std::vector<i64>& n = parts.numbers;
  if (n.empty()) return Moment{TimeUnit::kMonth, 0, parts.month};
  if (n.size() == 2)
    return is_year(n[0]) ? day_of(n[0], parts.month, n[1]) : day_of(n[1], parts.month, n[0]);
  if (n.size() > 2) return std::nullopt;
  if (is_year(n[0]) || !reading.day_first) return within_year(TimeUnit::kMonth, n[0], parts.month);
  auto day = day_of(kAnyLeapYear, parts.month, n[0]);
  if (day) day->year = 0;
  return day;
}

std::optional<Moment> moment_of(const LabelParts& parts, const Reading& reading) {
  if (parts.month != 0) return with_month_name(parts, reading);
  const std::vector<i64>& n = parts.numbers;
  const TimeUnit part = parts.unit == TimeUnit::kUnknown || parts.unit == TimeUnit::kYear
                            ? reading.part_of_year
                            : parts.unit;
  if (n.size() == 3) {
    if (is_year(n[0])) return day_of(n[0], n[1], n[2]);
    return reading.day_first || parts.has_points ? day_of(n[2], n[1], n[0])
                                                 : day_of(n[2], n[0], n[1]);
  }
  if (n.size() == 2) {
    const bool two_digit_year_leads =
        parts.numbers_before_unit == 1 && (part != TimeUnit::kQuarter || n[1] <= 4);
    if (!is_year(n[0]) && !is_year(n[1]) && parts.unit == TimeUnit::kUnknown) return std::nullopt;
    return is_year(n[0]) || (!is_year(n[1]) && two_digit_year_leads)
               ? within_year(part, n[0], n[1])
               : within_year(part, n[1], n[0]);
  }
  if (n.size() != 1) return std::nullopt;
  if (is_year(n[0] / 10'000)) return day_of(n[0] / 10'000, n[0] / 100 % 100, n[0] % 100);
  if (is_year(n[0] / 100)) return within_year(part, n[0] / 100, n[0] % 100);
  return Moment{parts.unit == TimeUnit::kUnknown ? reading.hint : parts.unit, 0, n[0]};
}

std::vector<i64> gaps_in(const std::vector<i64>& index) {
  const std::set<i64> sorted(index.begin(), index.end());
  std::vector<i64> gaps(sorted.size());
  std::adjacent_difference(sorted.begin(), sorted.end(), gaps.begin());
  gaps.erase(gaps.begin());
  return gaps;
}

/// Dates that lie a week or a month apart stand for weeks or months.
void coarsen_dates(Timeline& line) {
  std::vector<i64> gaps = gaps_in(line.index);
  if (gaps.empty()) return;
  std::ranges::sort(gaps);
  const i64 first = std::ranges::min(line.index);
  std::vector<i64> weeks;
  std::vector<i64> months;
  std::set<unsigned> days_of_month;
  for (const i64 day : line.index) {
    const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(day))};
    weeks.push_back((day - first + 3) / 7);
    months.push_back((12 * i64{static_cast<int>(date.year())}) +
                     static_cast<unsigned>(date.month()));
    days_of_month.insert(date.day() == (date.year() / date.month() / std::chrono::last).day()
                             ? 0
                             : static_cast<unsigned>(date.day()));
  }
  const auto keeps_apart = [&](const std::vector<i64>& index) {
    return gaps_in(index).size() == gaps.size();
  };
  const i64 median = gaps[gaps.size() / 2];
  if (keeps_apart(months) && (days_of_month.size() == 1 || median == 30 || median == 31)) {
    line = {TimeUnit::kMonth, line.dated, std::move(months)};
  } else if (keeps_apart(weeks) && (line.step() % 7 == 0 || median == 7)) {
    line = {TimeUnit::kWeek, line.dated, std::move(weeks)};
  }
}

/// Labels without years may run over a new year, as W51, W52, W1 do. The year is then taken to
/// start after the longest gap.
void unwrap(Timeline& line) {
  const auto [least, most] = std::ranges::minmax(line.index);
  const i64 usual = per_year(line.unit == TimeUnit::kUnknown ? TimeUnit::kWeek : line.unit);
  if (most > usual + 1) return;
  const i64 length = std::max(usual, most - least + 1);
  const std::vector<i64> gaps = gaps_in(line.index);
  const auto longest = std::ranges::max_element(gaps);
  if (longest == gaps.end() || *longest <= least + length - most) return;
  const i64 year_end = std::accumulate(gaps.begin(), longest, least);
  for (i64& index : line.index) index += index <= year_end ? length : 0;
}

/// Counts weeks, months or quarters on from year to year. A year has a week 0 or 53 only if a label
/// says so, since calendars differ.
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

std::optional<Timeline> timeline_of(const std::vector<LabelParts>& labels, const Reading& reading) {
  std::vector<Moment> moments;
  Timeline line;
  bool has_dates = false;
  for (const LabelParts& parts : labels) {
    const auto moment = moment_of(parts, reading);
    if (!moment) return std::nullopt;
    if (moments.empty()) line = {moment->unit, moment->year != 0};
    if (moment->unit != line.unit || (moment->year != 0) != line.dated) return std::nullopt;
    has_dates |= line.unit == TimeUnit::kDay && (line.dated || parts.month != 0);
    line.index.push_back(moments.emplace_back(*moment).number);
  }
  if (has_dates) {
    coarsen_dates(line);
  } else if (line.dated) {
    line.index = count_through_years(moments);
  } else if (line.unit == TimeUnit::kUnknown &&
             std::ranges::all_of(line.index, [](i64 n) { return n > 1990 && n < 2060; })) {
    line = {TimeUnit::kYear, true, std::move(line.index)};
  } else {
    unwrap(line);
  }
  return line;
}

}  // namespace

TimeUnit unit_named(std::string_view word) {
  constexpr std::array<std::pair<TimeUnit, std::string_view>, 5> kWords{{
      {TimeUnit::kDay, " d day days tag jour día dia 日 "},
      {TimeUnit::kWeek,
       " w ww wk cw kw fw week weeks workweek woche kalenderwoche semaine semana settimana 週 周 "
       "주 "},
      {TimeUnit::kMonth, " m mo month months monat mois mes mese maand 月 월 "},
      {TimeUnit::kQuarter, " q qtr quarter quartal trimestre "},
      {TimeUnit::kYear, " y fy cy year jahr année año anno 年 년 "},
  }};
  const std::string wanted = ' ' + fold(caseless(word)) + ' ';
  for (const auto& [unit, words] : kWords) {
    if (words.find(wanted) != std::string_view::npos) return unit;
  }
  return TimeUnit::kUnknown;
}

u32 month_named(std::string_view word) {
  constexpr std::array<std::string_view, 12> kNames{
      " january januari jänner janvier enero gennaio janeiro",
      " february februari février fevrier febrero febbraio fevereiro",
      " march märz maerz mrz mars marzo março maart mrt marts",
      " april avril abril aprile",
      " mayo maio maggio mei maj",
      " june juni juin junio giugno junho",
      " july juli juillet julio luglio julho",
      " augustus augusti août aout agosto",
      " september septembre septiembre settembre setembro",
      " october oktober octobre octubre ottobre outubro",
      " november novembre noviembre novembro",
      " december dezember décembre decembre diciembre dicembre dezembro desember"};
  if (word.size() < 3) return 0;
  const std::string wanted = ' ' + std::string(word);
  for (u32 month = 0; month < kNames.size(); ++month) {
    if (kNames[month].find(wanted) != std::string_view::npos) return month + 1;
  }
  return 0;
}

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

std::optional<Timeline> read_timeline(std::span<const std::string> labels, TimeUnit hint) {
  std::vector<LabelParts> all;
  for (const std::string& label : labels) {
    auto parts = parts_of(label);
    if (!parts) return std::nullopt;
    all.push_back(std::move(*parts));
  }
  if (all.empty()) return std::nullopt;
  const auto doubt = [](const Timeline& line) {
    return std::tuple(line.missing(line.step()), line.step() != 1, line.unit != TimeUnit::kWeek,
                      line.unit != TimeUnit::kMonth);
  };
  for (const TimeUnit part_of_year :
       {hint == TimeUnit::kWeek || hint == TimeUnit::kQuarter ? hint : TimeUnit::kMonth,
        TimeUnit::kWeek}) {
    auto month_first = timeline_of(all, {hint, part_of_year, false});
    auto day_first = timeline_of(all, {hint, part_of_year, true});
    if (month_first && (!day_first || doubt(*month_first) <= doubt(*day_first))) return month_first;
    if (day_first) return day_first;
  }
  return std::nullopt;
}

std::optional<double> parse_date_time(std::string_view text) {
  const std::size_t end = std::min(text.find_first_of(" T"), text.size());
  const auto parts = parts_of(text.substr(0, end));
  if (!parts || parts->numbers.size() != 3 ||
      (!is_year(parts->numbers[0]) && !(parts->has_points && is_year(parts->numbers[2]))))
    return std::nullopt;
  const auto day = moment_of(*parts, {TimeUnit::kDay, TimeUnit::kMonth, true});
  const auto seconds = end == text.size() ? 0.0 : parse_time(text.substr(end + 1));
  if (!day || !seconds) return std::nullopt;
  return (24 * static_cast<double>(day->number)) + (*seconds / 3600);
}

}  // namespace fabevo
