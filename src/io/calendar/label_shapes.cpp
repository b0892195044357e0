#include "src/io/calendar/label_shapes.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "src/io/calendar/timeline.hpp"
#include "src/io/text.hpp"
#include "src/io/unicode.hpp"

namespace fabevo {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

bool has_other_words(std::string_view label) {
  return !parts_of(label).value_or(LabelParts()).other.empty();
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
    const std::string_view run = take_run(label);
    if (is_digit(run.front())) {
      pattern += '#';
      continue;
    }
    for (const std::string& word : words_of(caseless(run)))
      pattern += month_named(word) != 0 ? "@" : word;
  }
  return pattern;
}

std::vector<bool> odd_labels(const std::vector<std::string>& labels) {
  std::vector<std::string> patterns;
  std::map<std::string, std::size_t> uses;
  for (const std::string& label : labels) ++uses[patterns.emplace_back(pattern_of(label))];
  std::vector<bool> odd(labels.size());
  if (labels.empty()) return odd;
  const std::string usual =
      std::ranges::max(patterns, {}, [&](const std::string& pattern) { return uses[pattern]; });
  const bool is_series = uses[usual] > 1 && 3 * uses[usual] >= labels.size();
  for (std::size_t i = 0; i < labels.size(); ++i)
    odd[i] = is_statistic(labels[i]) || (is_series && patterns[i] != usual);
  if (std::ranges::count(odd, false) == 0) odd.flip();
  return odd;
}

PeriodEvidence period_evidence(std::string_view label) {
  using enum PeriodEvidence;
  const std::string text(label);
  const auto line = read_timeline({&text, 1});
  if (!line) return kAbsent;
  if (code_of(label)) {
    if (line->dated) return kStrong;
    return line->index.front() < 100 && label.size() <= 4 && !label.starts_with("00") ? kWeak
                                                                                      : kAbsent;
  }
  // D1, M1 and P1 are as likely to be a device, a module and a product.
  const std::string pattern = pattern_of(label);
  if (is_among(pattern, {"d#", "m#", "y#"})) return kAbsent;
  if (has_other_words(label)) {
    return line->unit == TimeUnit::kWeek || pattern.find('@') != std::string::npos ? kStrong
                                                                                   : kAbsent;
  }
  return line->unit != TimeUnit::kUnknown || is_among(pattern, {"t#", "period#"}) ? kPlain
                                                                                  : kAbsent;
}

bool looks_like_period(std::string_view label) {
  return period_evidence(label) != PeriodEvidence::kAbsent && !has_other_words(label);
}

bool heads_periods(std::string_view header) {
  const std::string word = fold(header);
  const auto starts = [&](const char* start) { return word.starts_with(start); };
  const auto ends = [&](const char* end) { return word.ends_with(end); };
  return (word.size() > 1 && unit_named(word) != TimeUnit::kUnknown) ||
         is_among(word, {"time", "datum"}) ||
         std::ranges::any_of(std::array{"week", "month", "period"}, starts) ||
         std::ranges::any_of(std::array{"week", "month", "period", "date", "woche", "monat"}, ends);
}

bool heads_years(std::string_view header) {
  return std::ranges::any_of(words_of(header), [](const std::string& word) {
    return (word.size() > 1 && unit_named(word) == TimeUnit::kYear) || word == "yr" ||
           word.ends_with("year") || word.ends_with("jahr");
  });
}

bool heads_products(std::string_view header) {
  const std::string word = fold(header);
  const auto starts = [&](const char* start) { return word.starts_with(start); };
  return !starts("production") && !starts("produktion") &&
         std::ranges::any_of(std::array{"product", "sku", "item", "part", "device", "article",
                                        "produkt", "produit", "artikel", "material"},
                             starts);
}

bool is_statistic(std::string_view header) {
  return is_among(fold(header), {"min", "max", "minimum", "maximum", "mean", "average", "avg",
                                 "median", "stdev"});
}

}  // namespace fabevo
