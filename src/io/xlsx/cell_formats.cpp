#include "src/io/xlsx/cell_formats.hpp"

#include <fmt/core.h>

#include <charconv>
#include <chrono>
#include <cmath>

#include "src/io/text.hpp"
#include "src/io/unicode.hpp"

namespace fabevo {

namespace {

constexpr std::size_t kEscapeLength = 7;

NumberFormat::Kind kind_of_built_in(unsigned id) {
  const auto within = [id](unsigned first, unsigned last) { return id >= first && id <= last; };
  if (within(14, 17) || id == 22 || within(27, 31) || id == 36 || within(50, 54) || within(57, 58))
    return NumberFormat::kDate;
  return within(18, 21) || within(32, 35) || within(45, 47) ? NumberFormat::kTime
                                                            : NumberFormat::kGeneral;
}

/// A format code in lower case, without its literal text, colours and conditions. Elapsed time,
/// as in [h], keeps its letters.
std::string placeholders_of(std::string_view code) {
  std::string kept;
  for (std::size_t i = 0; i < code.size(); ++i) {
    if (code[i] == '"' || code[i] == '[') {
      const std::size_t end = std::min(code.find(code[i] == '"' ? '"' : ']', i + 1), code.size());
      const std::string_view inside = code.substr(i + 1, end - i - 1);
      if (code[i] == '[' && inside.find_first_not_of("hHmMsS") == std::string_view::npos)
        kept += inside;
      i = end;
    } else if (code[i] == '\\' || code[i] == '_' || code[i] == '*') {
      ++i;
    } else {
      kept += code[i];
    }
  }
  return lower(kept);
}

/// The code unit of the escape at the start of the text, if there is one.
std::optional<char32_t> escape_in(std::string_view text) {
  if (text.size() < kEscapeLength || !text.starts_with("_x") || text[kEscapeLength - 1] != '_')
    return std::nullopt;
  unsigned unit = 0;
  const char* end = &text[kEscapeLength - 1];
  if (std::from_chars(&text[2], end, unit, 16).ptr != end) return std::nullopt;
  return unit;
}

}  // namespace

NumberFormat NumberFormat::of(unsigned id, std::string_view code) {
  if (code.empty()) return {kind_of_built_in(id)};
  if (code.find_first_not_of('0') == std::string_view::npos) return {kGeneral, code.size()};
  const std::string letters = placeholders_of(code);
  if (letters.find_first_of("dy") != std::string::npos || letters.find("mmm") != std::string::npos)
    return {kDate};
  return {letters.find_first_of("hms") != std::string::npos ? kTime : kGeneral};
}

std::optional<std::string> time_text(double days) {
  constexpr double kMaxDays = 1e9;
  if (days < 0 || days > kMaxDays) return std::nullopt;
  const auto milliseconds = std::llround(days * 86'400'000);
  const auto seconds = milliseconds / 1000;
  return fmt::format("{}:{:02}:{:02}{}", seconds / 3600, seconds / 60 % 60, seconds % 60,
                     milliseconds % 1000 == 0 ? "" : fmt::format(".{:03}", milliseconds % 1000));
}

std::optional<std::string> date_text(double serial, bool from_1904) {
  using namespace std::chrono;
  constexpr double kYear10000 = 2'958'466;
  if (serial < 0 || serial >= kYear10000) return std::nullopt;
  // Spreadsheets count a 29 February 1900 that never was.
  const sys_days origin =
      from_1904 ? 1904y / January / 1 : 1899y / December / (serial < 60 ? 31 : 30);
  const seconds since(std::llround(serial * 86'400));
  const year_month_day date(origin + floor<days>(since));
  const hh_mm_ss time(since % days(1));
  std::string text =
      fmt::format("{}-{:02}-{:02}", static_cast<int>(date.year()),
                  static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
  if (time.to_duration() == 0s) return text;
  return fmt::format("{} {:02}:{:02}:{:02}", text, time.hours().count(), time.minutes().count(),
                     time.seconds().count());
}

std::string unescaped(std::string text) {
  if (text.find("_x") == std::string::npos) return text;
  const auto is_surrogate = [](char32_t unit, char32_t first) { return (unit & 0xFC00U) == first; };
  std::string result;
  for (std::string_view rest = text; !rest.empty();) {
    const auto unit = escape_in(rest);
    if (!unit) {
      result += rest.front();
      rest.remove_prefix(1);
      continue;
    }
    rest.remove_prefix(kEscapeLength);
    const char32_t next = escape_in(rest).value_or(0);
    const bool pair = is_surrogate(*unit, 0xD800) && is_surrogate(next, 0xDC00);
    result += to_utf8(pair ? 0x10000 + ((*unit - 0xD800) << 10) + (next - 0xDC00) : *unit);
    if (pair) rest.remove_prefix(kEscapeLength);
  }
  return result;
}

}  // namespace fabevo
