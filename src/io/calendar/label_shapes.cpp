#include "src/io/calendar/label_shapes.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "src/io/calendar/timeline.hpp"
#include "src/io/text.hpp"
#include "src/io/unicode.hpp"

namespace fabevo {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

/// Takes off the leading run of digits, or of anything else.
std::string_view take_run(std::string_view& text) {
  const auto* const end = std::ranges::find(text, !is_digit(text.front()), is_digit);
  const std::string_view run(text.begin(), end);
  text.remove_prefix(run.size());
  return run;
}

}  // namespace

std::string pattern_of(std::string_view label) {
  std::string pattern;
  while (!label.empty()) {
    const std::string word = fold(caseless(take_run(label)));
    if (!word.empty() && is_digit(word.front())) {
      pattern += '#';
    } else {
      pattern += month_named(word) != 0 ? "@" : word;
    }
  }
  return pattern;
}

bool looks_like_period(std::string_view label) {
  std::string pattern = pattern_of(label);
  const auto numbers = std::erase(pattern, '#');
  if (pattern.empty()) return numbers > 1 || label.size() == 4 || label.size() <= 2;
  if (pattern == "@" || (numbers > 0 && is_among(pattern, {"t", "period"}))) return true;
  // D1 and M1 are as likely to be a device and a module.
  return numbers > 0 && (unit_named(pattern) == TimeUnit::kWeek || pattern == "q" ||
                         (pattern.size() > 1 && unit_named(pattern) != TimeUnit::kUnknown));
}

bool heads_periods(std::string_view header) {
  const std::string word = fold(header);
  return (word.size() > 1 && unit_named(word) != TimeUnit::kUnknown) ||
         is_among(word, {"time", "datum"}) || word.starts_with("week") || word.ends_with("week") ||
         word.ends_with("date") || word.starts_with("month") || word.starts_with("period");
}

bool heads_products(std::string_view header) {
  const std::string word = fold(header);
  return std::ranges::any_of(std::array{"product", "sku", "item", "part", "device", "article",
                                        "produkt", "produit", "artikel", "material"},
                             [&](const char* start) { return word.starts_with(start); });
}

bool is_statistic(std::string_view header) {
  return is_among(fold(header), {"min", "max", "minimum", "maximum", "mean", "average", "avg",
                                 "median", "stdev"});
}

bool naturally_before(std::string_view a, std::string_view b) {
  while (!a.empty() && !b.empty()) {
    const auto key = [](std::string_view run) {
      const bool number = is_digit(run.front());
      if (number) run.remove_prefix(std::min(run.find_first_not_of('0'), run.size()));
      return std::tuple(!number, number ? run.size() : 0, run);
    };
    const auto left = key(take_run(a));
    const auto right = key(take_run(b));
    if (left != right) return left < right;
  }
  return a.empty() && !b.empty();
}

}  // namespace fabevo
