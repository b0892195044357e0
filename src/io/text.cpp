#include "src/io/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>

namespace fabevo {
namespace {

constexpr std::array<std::string_view, 10> kBlanks{
    " ", "\t", "\r", "\n", "\u00A0", "\u2009", "\u200B", "\u202F", "\u3000", "\uFEFF"};

bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }
bool is_continuation(char c) { return (static_cast<unsigned char>(c) & 0xC0U) == 0x80; }
bool may_be_blank(char c) { return !is_ascii(c) || c <= ' '; }

std::size_t blank_at_start(std::string_view text) {
  if (text.empty() || !may_be_blank(text.front())) return 0;
  for (const std::string_view blank : kBlanks) {
    if (text.starts_with(blank)) return blank.size();
  }
  return 0;
}

std::size_t blank_at_end(std::string_view text) {
  if (text.empty() || !may_be_blank(text.back())) return 0;
  for (const std::string_view blank : kBlanks) {
    if (text.ends_with(blank)) return blank.size();
  }
  return 0;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string_view trim(std::string_view text) {
  while (const std::size_t size = blank_at_start(text)) text.remove_prefix(size);
  while (const std::size_t size = blank_at_end(text)) text.remove_suffix(size);
  return text;
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  while (true) {
    const std::size_t end = text.find_first_of(separators);
    pieces.push_back(trim(text.substr(0, end)));
    if (end == std::string_view::npos) return pieces;
    text.remove_prefix(end + 1);
  }
}

std::string fold(std::string_view text) {
  std::string folded;
  while (!text.empty()) {
    const char c = text.front();
    const std::size_t blank = blank_at_start(text);
    text.remove_prefix(std::max<std::size_t>(blank, 1));
    if (c >= 'A' && c <= 'Z') {
      folded += static_cast<char>(c - 'A' + 'a');
    } else if (blank == 0 && (!is_ascii(c) || (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9'))) {
      folded += c;
    }
  }
  return folded;
}

std::vector<std::string> words_of(std::string_view text) {
  std::vector<std::string> words;
  for (const std::string_view piece : split(text, " _-.,()[]/")) {
    if (std::string word = fold(piece); !word.empty()) words.push_back(std::move(word));
  }
  return words;
}

std::string lower(std::string_view text) {
  std::string lowered(text);
  for (char& c : lowered) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lowered;
}

bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

std::string_view without_leading_zeros(std::string_view digits) {
  return digits.substr(std::min(digits.find_first_not_of('0'), digits.size() - 1));
}

std::optional<std::string_view> code_of(std::string_view text) {
  if (text.ends_with(".0") || text.ends_with(",0")) text.remove_suffix(2);
  return is_digits(text) ? std::optional(without_leading_zeros(text)) : std::nullopt;
}

std::string printable(std::string_view text) {
  std::string shown;
  for (const char c : text) {
    if (is_ascii(c) && (c < ' ' || c == '\x7F')) {
      shown += c == '\n' ? "\\n" : fmt::format("\\x{:02X}", static_cast<int>(c));
    } else {
      shown += c;
    }
  }
  return shown;
}

std::string quote(std::string_view text) {
  constexpr std::size_t kLongest = 80;
  if (text.size() <= kLongest) return fmt::format("'{}'", printable(text));
  std::size_t end = kLongest;
  while (end > 0 && is_continuation(text[end])) --end;
  return fmt::format("'{}...'", printable(text.substr(0, end)));
}

std::string some_of(std::span<const std::string> names) {
  constexpr std::size_t kShown = 4;
  std::string text;
  for (std::size_t i = 0; i < std::min(names.size(), kShown); ++i)
    text.append(i == 0 ? "" : ", ").append(quote(names[i]));
  return names.size() > kShown ? fmt::format("{} and {} more", text, names.size() - kShown) : text;
}

std::optional<std::string> near_match(std::string_view name, std::span<const std::string> names) {
  constexpr std::size_t kLongest = 200;
  const std::string wanted = fold(name);
  std::size_t least = std::min<std::size_t>((wanted.size() + 1) / 3, 2) + 1;
  std::optional<std::string> nearest;
  for (const std::string& other : names) {
    if (other.size() > kLongest || wanted.size() > kLongest) continue;
    if (const std::size_t distance = edit_distance(wanted, fold(other)); distance < least) {
      least = distance;
      nearest = other;
    }
  }
  return nearest;
}

std::optional<std::string> likely_alias(std::string_view name, std::span<const std::string> names) {
  if (auto near = near_match(name, names)) return near;
  constexpr std::size_t kShortestForm = 4;
  const std::string wanted = fold(name);
  const auto resembles = [&](const std::string& folded) {
    return folded == wanted || folded + 's' == wanted ||
           (folded.size() >= kShortestForm && wanted.starts_with(folded)) ||
           (folded.ends_with('y') && folded.substr(0, folded.size() - 1) + "ies" == wanted);
  };
  for (const std::string& other : names) {
    if (fold(other).starts_with(wanted) || std::ranges::any_of(words_of(other), resembles))
      return other;
  }
  return std::nullopt;
}

std::string suggestion(std::string_view name, std::span<const std::string> names) {
  const auto match = near_match(name, names);
  return match ? "; did you mean " + quote(*match) + "?" : "";
}

}  // namespace fabevo
