#include "src/io/xlsx/cell_formats.hpp"

#include <fmt/core.h>

#include <charconv>
#include <chrono>
#include <cmath>

namespace fabevo {

bool is_date_format(unsigned id, std::string_view code) {
  if (code.empty()) {
    return (id >= 14 && id <= 17) || id == 22 || (id >= 27 && id <= 31) || (id >= 50 && id <= 54) ||
           id == 36 || id == 57 || id == 58;
  }
  for (std::size_t i = 0; i < code.size(); ++i) {
    if (std::string_view("dDyY").find(code[i]) != std::string_view::npos) return true;
    if (code.substr(i).starts_with("mmm")) return true;
    if (code[i] == '"' || code[i] == '[') {
      i = std::min(code.find(code[i] == '"' ? '"' : ']', i + 1), code.size());
    } else if (code[i] == '\\' || code[i] == '_' || code[i] == '*') {
      ++i;
    }
  }
  return false;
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
  constexpr std::size_t kLength = 7;
  std::string result;
  std::size_t done = 0;
  for (std::size_t at = 0;
       (at = text.find("_x00", at)) != std::string::npos && at + kLength <= text.size(); ++at) {
    unsigned code = 0;
    const char* end = text.data() + at + kLength - 1;
    if (at < done || std::from_chars(end - 2, end, code, 16).ptr != end || *end != '_' ||
        code >= 0x80)
      continue;
    result.append(text, done, at - done).push_back(static_cast<char>(code));
    done = at + kLength;
  }
  if (done == 0) return text;
  return result.append(text, done);
}

}  // namespace fabevo
