#include "src/io/calendar/moment.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>

#include "src/io/number.hpp"
#include "src/io/text.hpp"
#include "src/io/unicode.hpp"

namespace fabevo {
namespace {

constexpr std::string_view kDigits = "0123456789";

bool is_year(i64 number) { return number >= 1950 && number <= 2150; }
i64 full_year(i64 year) { return year < 100 ? 2000 + year : year; }

/// Takes a time of day off the end of a caseless label, and returns its seconds. A time zone is
/// passed over.
std::optional<double> take_time_of_day(std::string& text) {
  constexpr double kHalfDay = 12 * 3600;
  const std::size_t colon = text.find(':');
  if (colon == std::string::npos) return 0;
  const std::size_t before = text.find_last_of(" t", colon);
  if (before == std::string::npos) return std::nullopt;
  const std::size_t end = std::min(text.find_first_not_of("0123456789:.", colon), text.size());
  auto seconds = parse_time(std::string_view(text).substr(before + 1, end - before - 1));
  const std::string_view rest = trim(std::string_view(text).substr(end));
  const bool is_afternoon = rest.starts_with("pm");
  if (seconds && (is_afternoon || rest.starts_with("am")))
    *seconds += (is_afternoon ? kHalfDay : 0) - (*seconds >= kHalfDay ? kHalfDay : 0);
  text.resize(before);
  return seconds;
}

/// Splits a caseless label into its numbers and words.
class LabelScanner {
 public:
  std::optional<LabelParts> scan(std::string_view text) {
    const auto is_letter = [](unsigned char c) { return (c >= 'a' && c <= 'z') || c >= 0x80; };
    for (const char *at = text.data(), *end = at + text.size(); at != end;) {
      if (kDigits.find(*at) == std::string_view::npos) {
        const char* next = std::find_if_not(at, end, is_letter);
        if (next != at) add_word({at, next});
        at = std::max(next, at + 1);
        continue;
      }
      u32 number = 0;
      const auto [next, error] = std::from_chars(at, end, number);
      if (error != std::errc()) return std::nullopt;
      parts_.numbers.push_back(number);
      at = next;
    }
    take_fiscal_year();
    return parts_;
  }

 private:
  void add_word(std::string_view word) {
    const TimeUnit unit = unit_named(word);
    // In 2024年 the word follows its number.
    if (unit == TimeUnit::kYear && word.front() >= 'a' && word.front() <= 'z')
      year_place_ = parts_.numbers.size();
    if (unit == TimeUnit::kYear && parts_.unit != TimeUnit::kUnknown) return;
    if (unit != TimeUnit::kUnknown) {
      parts_.unit = unit;
      parts_.numbers_before_unit = parts_.numbers.size();
    } else if (const u32 month = month_named(word)) {
      parts_.month = month;
    } else if (word != "x" && word != "p" && word != "t" && word != "period") {
      parts_.other.append(word) += ' ';
    }
  }

  /// FY24 and FY24/25 are one year, if one more number or a month follows or precedes.
  void take_fiscal_year() {
    std::vector<i64>& numbers = parts_.numbers;
    const std::size_t others = parts_.month != 0 ? 0 : 1;
    if (year_place_ >= numbers.size() || numbers.size() <= others) return;
    const auto year = numbers.begin() + static_cast<std::ptrdiff_t>(year_place_);
    const bool is_span = numbers.size() == others + 2 && year + 1 != numbers.end() &&
                         year[1] % 100 == (year[0] + 1) % 100;
    if (numbers.size() != others + 1 && !is_span) return;
    parts_.fiscal_year = *year;
    numbers.erase(year, year + (is_span ? 2 : 1));
  }

  LabelParts parts_;
  std::size_t year_place_ = std::string::npos;  // Among the numbers.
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

std::optional<Moment> with_month_name(const LabelParts& parts, const Convention& convention) {
  constexpr i64 kAnyLeapYear = 2000;
  const std::vector<i64>& n = parts.numbers;
  if (parts.fiscal_year) return within_year(TimeUnit::kMonth, *parts.fiscal_year, parts.month);
  if (n.empty()) return Moment{TimeUnit::kMonth, 0, parts.month};
  if (n.size() == 2)
    return is_year(n[0]) ? day_of(n[0], parts.month, n[1]) : day_of(n[1], parts.month, n[0]);
  if (n.size() > 2) return std::nullopt;
  if (is_year(n[0]) || !convention.day_first)
    return within_year(TimeUnit::kMonth, n[0], parts.month);
  auto day = day_of(kAnyLeapYear, parts.month, n[0]);
  if (day) day->year = 0;
  return day;
}

/// A year and a number in it, either way round.
std::optional<Moment> with_two_numbers(const LabelParts& parts, TimeUnit part) {
  const std::vector<i64>& n = parts.numbers;
  if (is_year(n[0])) return within_year(part, n[0], n[1]);
  if (is_year(n[1])) return within_year(part, n[1], n[0]);
  if (parts.unit == TimeUnit::kUnknown) return std::nullopt;
  const bool year_leads =
      parts.numbers_before_unit == 1 && (part != TimeUnit::kQuarter || n[1] <= 4);
  return year_leads ? within_year(part, n[0], n[1]) : within_year(part, n[1], n[0]);
}

std::optional<Moment> with_one_number(const LabelParts& parts, TimeUnit part, TimeUnit bare) {
  constexpr i64 kLastFiscalPeriod = 13;
  const i64 n = parts.numbers.front();
  if (parts.fiscal_year) {
    // Some fiscal years have thirteen periods of four weeks.
    auto moment = within_year(part, *parts.fiscal_year,
                              part == TimeUnit::kMonth && n == kLastFiscalPeriod ? 1 : n);
    if (moment) moment->number = n;
    return moment;
  }
  if (is_year(n / 10'000)) return day_of(n / 10'000, n / 100 % 100, n % 100);
  if (is_year(n / 100)) return within_year(part, n / 100, n % 100);
  return Moment{parts.unit == TimeUnit::kUnknown ? bare : parts.unit, 0, n};
}

std::optional<Moment> date_or_number(const LabelParts& parts, const Convention& convention) {
  if (parts.month != 0) return with_month_name(parts, convention);
  const std::vector<i64>& n = parts.numbers;
  if (parts.unit == TimeUnit::kUnknown && !parts.other.empty() && !parts.fiscal_year)
    return n.size() == 1 ? std::optional(Moment{convention.bare_number, 0, n[0]}) : std::nullopt;
  const bool names_part = parts.unit != TimeUnit::kUnknown && parts.unit != TimeUnit::kYear;
  const TimeUnit part = names_part ? parts.unit : convention.part_of_year;
  if (n.size() == 1) return with_one_number(parts, part, convention.bare_number);
  if (n.size() == 2) return with_two_numbers(parts, part);
  if (n.size() != 3) return std::nullopt;
  if (is_year(n[0])) return day_of(n[0], n[1], n[2]);
  return convention.day_first || parts.has_points ? day_of(n[2], n[1], n[0])
                                                  : day_of(n[2], n[0], n[1]);
}

}  // namespace

const char* name_of(TimeUnit unit) {
  constexpr std::array kNames{"period", "shift", "day", "week", "month", "quarter", "year"};
  return kNames[static_cast<std::size_t>(unit)];
}

i64 per_year(TimeUnit unit) {
  constexpr std::array<i64, 7> kCounts{0, 0, 0, 52, 12, 4, 0};
  return kCounts[static_cast<std::size_t>(unit)];
}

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

std::optional<LabelParts> parts_of(std::string_view label) {
  std::string text = caseless(code_of(label).value_or(label));
  const auto seconds = take_time_of_day(text);
  auto parts = seconds ? LabelScanner().scan(text) : std::nullopt;
  if (!seconds || !parts) return std::nullopt;
  parts->seconds = *seconds;
  parts->has_points = text.find('.') != std::string::npos && !text.starts_with('x');
  // The sign tells T-1 from T+1.
  const std::size_t sign = text.find_first_of("+-");
  if (parts->numbers.size() == 1 && parts->month == 0 && !parts->fiscal_year &&
      sign != std::string::npos && (parts->unit == TimeUnit::kUnknown || text[sign] == '+'))
    parts->other += text[sign];
  return parts;
}

std::optional<Moment> moment_of(const LabelParts& parts, const Convention& convention) {
  auto moment = date_or_number(parts, convention);
  if (moment) moment->seconds = parts.seconds;
  return moment;
}

}  // namespace fabevo
