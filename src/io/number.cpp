#include "src/io/number.hpp"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>

#include "src/io/text.hpp"

namespace fabevo {
namespace {

bool take(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

std::string_view take_digits(std::string_view& text) {
  std::size_t count = 0;
  while (count < text.size() && text[count] >= '0' && text[count] <= '9') ++count;
  const std::string_view digits = text.substr(0, count);
  text.remove_prefix(count);
  return digits;
}

/// The one of the signs that the text starts or ends with, and the rest of the text.
Amount split_off(std::string_view text, std::initializer_list<std::string_view> signs) {
  for (const std::string_view sign : signs) {
    if (text.starts_with(sign)) return {sign, trim(text.substr(sign.size()))};
    if (text.ends_with(sign)) return {sign, trim(text.substr(0, text.size() - sign.size()))};
  }
  return {{}, text};
}

Amount split_off_symbol(std::string_view text) {
  return split_off(text, {"$", "€", "£", "¥", "￥", "₩", "₹", "₱", "₫", "₪", "฿"});
}

/// Appends the digits before the decimal mark. Groups have three digits, or, as in India, two in
/// all but the last.
bool take_whole_part(std::string_view& text, DecimalMark mark, std::string& plain) {
  const std::string_view first = take_digits(text);
  plain += first;
  const std::array<std::string_view, 7> separators{
      mark == DecimalMark::kPoint ? "," : ".", " ", "'", "\u00A0", "\u2009", "\u2019", "\u202F"};
  for (const std::string_view separator : separators) {
    if (!text.starts_with(separator)) continue;
    if (first.empty() || first.size() > 3 || first.front() == '0') return false;
    std::string_view group;
    while (take(text, separator)) {
      group = take_digits(text);
      if (group.size() != 3 && (group.size() != 2 || separator != ",")) return false;
      plain += group;
    }
    return group.size() == 3;
  }
  return true;
}

std::optional<double> parse_plain(std::string_view text) {
  double value = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end || !std::isfinite(value)) return std::nullopt;
  return value + 0.0;  // Adding zero turns -0 into +0.
}

/// The negative of a number that has no sign of its own.
std::optional<double> negated(std::string_view size, DecimalMark mark) {
  if (size.find_first_of("()+-") != std::string_view::npos) return std::nullopt;
  const auto value = parse_number(trim(size), mark);
  return value ? std::optional(0.0 - *value) : std::nullopt;
}

std::optional<double> parse_formatted(std::string_view text, DecimalMark mark) {
  const bool percent = text.ends_with('%');
  text = percent ? trim(text.substr(0, text.size() - 1)) : split_off_symbol(text).number;
  std::string plain = take(text, "-") || take(text, "\u2212") ? "-" : "";
  if (plain.empty()) take(text, "+");
  if (!take_whole_part(text, mark, plain)) return std::nullopt;
  if (take(text, mark == DecimalMark::kPoint ? "." : ",")) (plain += '.') += take_digits(text);
  if (!text.empty() && (percent || (text.front() != 'e' && text.front() != 'E')))
    return std::nullopt;
  // Shifting the exponent, where a division would round again, makes 85% the very same as 0.85.
  return parse_plain(plain.append(percent ? "e-2" : text));
}

}  // namespace

std::optional<double> parse_number(std::string_view text, DecimalMark mark) {
  if (mark == DecimalMark::kPoint || text.find('.') == std::string_view::npos) {
    if (const auto value = parse_plain(text)) return value;
  }
  if (text.starts_with('(') && text.ends_with(')'))
    return negated(text.substr(1, text.size() - 2), mark);
  if (text.ends_with('-')) return negated(text.substr(0, text.size() - 1), mark);
  return parse_formatted(text, mark);
}

Amount split_off_currency(std::string_view text) {
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  if (text.empty() || (is_digit(text.front()) && is_digit(text.back()))) return {{}, text};
  const Amount amount =
      split_off(text, {"NT$", "US$", "HK$", "CA$", "AU$", "MX$", "S$",  "C$",  "A$",  "R$",  "CN¥",
                       "JP¥", "USD", "EUR", "GBP", "JPY", "CNY", "RMB", "TWD", "NTD", "KRW", "SGD",
                       "MYR", "PHP", "THB", "VND", "INR", "CHF", "HKD", "AUD", "CAD", "MXN", "ILS",
                       "RM",  "Rp",  "kr",  "zł",  "Kč",  "元",  "円",  "원"});
  return amount.currency.empty() ? split_off_symbol(text) : amount;
}

bool is_number(std::string_view text) {
  return parse_number(text, DecimalMark::kPoint) || parse_number(text, DecimalMark::kComma);
}

std::optional<double> parse_time(std::string_view text) {
  const std::vector<std::string_view> parts = split(text, ":");
  if (parts.size() < 2 || parts.size() > 3 || !is_digits(parts[0]) || !is_digits(parts[1]))
    return std::nullopt;
  const auto hours = parse_plain(parts[0]);
  const auto minutes = parse_plain(parts[1]);
  const auto seconds = parts.size() == 3 ? parse_plain(parts[2]) : 0.0;
  if (!hours || !minutes || !seconds || *minutes >= 60 || *seconds < 0 || *seconds >= 60)
    return std::nullopt;
  return (*hours * 3600) + (*minutes * 60) + *seconds;
}

bool Range::holds(double value) const {
  return (above_least ? value > least : value >= least) && value <= most &&
         (!whole || value == std::floor(value));
}

std::string Range::describe() const {
  const char* kind = whole ? "whole number" : "number";
  return above_least ? fmt::format("a {} above {:.10g}, up to {:.10g}", kind, least, most)
                     : fmt::format("a {} from {:.10g} to {:.10g}", kind, least, most);
}

}  // namespace fabevo
