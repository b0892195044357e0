#include "src/io/unicode.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>

#include "src/io/text.hpp"

namespace fabevo {

namespace {

const utf8proc_uint8_t* bytes_of(std::string_view text) {
  return reinterpret_cast<const utf8proc_uint8_t*>(text.data());
}

/// Takes the first character off the text, and returns its width. A stray byte counts as one.
std::size_t take_character(std::string_view& text) {
  utf8proc_int32_t code_point = 0;
  const auto length = utf8proc_iterate(bytes_of(text), std::ssize(text), &code_point);
  text.remove_prefix(length > 0 ? length : 1);
  return length > 0 ? utf8proc_charwidth(code_point) : 1;
}

std::string case_folded(std::string_view text) {
  if (std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; })) return lower(text);
  utf8proc_uint8_t* mapped = nullptr;
  const auto length = utf8proc_map(
      bytes_of(text), std::ssize(text), &mapped,
      // NOLINTNEXTLINE(clang-analyzer-optin.core.EnumCastOutOfRange): the values are flags.
      static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE | UTF8PROC_COMPAT |
                                     UTF8PROC_CASEFOLD | UTF8PROC_IGNORE));
  const std::unique_ptr<void, void (*)(void*)> owner(mapped, std::free);
  return length < 0 ? lower(text) : std::string(mapped, mapped + length);
}

}  // namespace

std::string caseless(std::string_view text) {
  std::string folded = case_folded(text);
  std::ranges::replace_if(folded, [](char c) { return c == '\t' || c == '\n' || c == '\r'; }, ' ');
  const auto repeats =
      std::ranges::unique(folded, [](char a, char b) { return a == ' ' && b == ' '; });
  folded.erase(repeats.begin(), repeats.end());
  return folded;
}

std::string without_stray_bytes(std::string_view text) {
  std::string valid;
  while (!text.empty()) {
    utf8proc_int32_t code_point = 0;
    const auto length = utf8proc_iterate(bytes_of(text), std::ssize(text), &code_point);
    valid += length > 0 ? text.substr(0, length) : "\uFFFD";
    text.remove_prefix(length > 0 ? length : 1);
  }
  return valid;
}

std::string to_utf8(char32_t code_point) {
  std::array<utf8proc_uint8_t, 4> bytes{};
  const auto length = utf8proc_encode_char(static_cast<utf8proc_int32_t>(code_point), bytes.data());
  return {bytes.begin(), bytes.begin() + length};
}

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  while (!text.empty()) width += take_character(text);
  return width;
}

std::string_view prefix_of_width(std::string_view text, std::size_t width) {
  std::size_t used = 0;
  for (std::string_view rest = text; !rest.empty();) {
    const std::size_t length = text.size() - rest.size();
    used += take_character(rest);
    if (used > width) return text.substr(0, length);
  }
  return text;
}

}  // namespace fabevo
