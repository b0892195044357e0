#include "src/io/encoding.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <memory>

#include "fabevo/error.hpp"
#include "src/io/text.hpp"

namespace fabevo {
namespace {

using namespace std::string_view_literals;

/// Takes a byte-order mark off, and returns the encoding that it stands for.
std::optional<std::string> take_mark(std::string& bytes) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kMarks{
      {{"\xEF\xBB\xBF", "UTF-8"},
       {"\xFF\xFE\0\0"sv, "UTF-32LE"},
       {"\0\0\xFE\xFF"sv, "UTF-32BE"},
       {"\xFF\xFE", "UTF-16LE"},
       {"\xFE\xFF", "UTF-16BE"}}};
  for (const auto& [mark, encoding] : kMarks) {
    if (!bytes.starts_with(mark)) continue;
    bytes.erase(0, mark.size());
    return std::string(encoding);
  }
  return std::nullopt;
}

/// UTF-16 without a mark shows by the zero byte in each digit and separator.
std::optional<std::string> guess_utf16(std::string_view bytes) {
  constexpr std::size_t kSample = 1024;
  bytes = bytes.substr(0, kSample);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < bytes.size(); ++i) zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
  if (std::max(zeros[0], zeros[1]) <= bytes.size() / 8) return std::nullopt;
  return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

/// Where the first sequence that is not well-formed UTF-8 starts, or npos.
std::size_t first_malformed(std::string_view text) {
  const auto at = [&](std::size_t i) -> unsigned {
    return i < text.size() ? static_cast<unsigned char>(text[i]) : 0;
  };
  constexpr std::array<unsigned, 4> kMin{0, 0x80, 0x800, 0x10000};
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (at(i) < 0x80) continue;
    const int tail = std::countl_one(static_cast<unsigned char>(at(i))) - 1;
    if (tail < 1 || tail > 3) return i;
    unsigned point = at(i) & (0x3FU >> tail);
    for (int k = 1; k <= tail; ++k) {
      if ((at(i + k) & 0xC0U) != 0x80) return i;
      point = (point << 6) | (at(i + k) & 0x3FU);
    }
    if (point < kMin[tail] || point > 0x10FFFF || (point >= 0xD800 && point < 0xE000)) return i;
    i += tail;
  }
  return std::string_view::npos;
}

/// Windows adds characters to these encodings, and its users call the result by the plain name.
std::string as_windows_writes(const std::string& encoding) {
  const std::string name = fold(encoding);
  if (name == "shiftjis" || name == "sjis") return "CP932";
  if (name == "euckr" || name == "ksc56011987") return "CP949";
  return name == "gb2312" ? "GB18030" : encoding;
}

std::size_t line_after(std::string_view text) { return std::ranges::count(text, '\n') + 1; }

}  // namespace

bool is_utf8(std::string_view text) {
  return std::min(first_malformed(text), text.find('\0')) == std::string_view::npos;
}

std::optional<std::string> find_encoding(std::string& bytes,
                                         const std::optional<std::string>& given) {
  if (auto marked = take_mark(bytes)) return marked;
  return given ? given : guess_utf16(bytes);
}

Decoder::Decoder(const std::string& encoding) : converter_(nullptr, iconv_close) {
  iconv_t opened = iconv_open("UTF-8", as_windows_writes(encoding).c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    throw InputError(fmt::format(
        "--encoding {} is not known here; `iconv --list` shows those that are", quote(encoding)));
  }
  converter_.reset(opened);
}

bool Decoder::decode(std::string& bytes, std::string& text) {
  char* in = bytes.data();
  std::size_t in_left = bytes.size();
  std::array<char, 1 << 14> buffer{};
  int error = E2BIG;
  while (in_left > 0 && error == E2BIG) {
    char* out = buffer.data();
    std::size_t out_left = buffer.size();
    const std::size_t status = iconv(converter_.get(), &in, &in_left, &out, &out_left);
    error = status == static_cast<std::size_t>(-1) ? errno : 0;
    text.append(buffer.data(), out);
  }
  bytes.erase(0, bytes.size() - in_left);
  return error != EILSEQ;
}

void Decoder::finish(std::string& text) {
  std::array<char, 64> buffer{};
  char* out = buffer.data();
  std::size_t out_left = buffer.size();
  iconv(converter_.get(), nullptr, nullptr, &out, &out_left);
  text.append(buffer.data(), out);
}

std::string to_utf8(std::string bytes, const std::optional<std::string>& encoding,
                    const std::string& source, const Warn& warn) {
  std::optional<std::string> name = find_encoding(bytes, encoding);
  if (!name && first_malformed(bytes) != std::string_view::npos) {
    name = "Windows-1252";
    warn(
        fmt::format("{} is not UTF-8, and was read as Windows-1252; if names look wrong, give "
                    "--encoding (Big5, Shift-JIS, GB18030, ...)",
                    source));
  }
  std::string text;
  if (name && *name != "UTF-8") {
    Decoder decoder(*name);
    decoder.decode(bytes, text);
    decoder.finish(text);
  } else {
    text.swap(bytes);
  }
  const std::size_t fault = std::min(first_malformed(text), text.find('\0'));
  if (!bytes.empty() || fault != std::string::npos) {
    throw InputError(fmt::format(
        "{}, line {}: this is not {} text; if it is text at all, give its "
        "--encoding (Big5, Shift-JIS, GB18030, ...)",
        source, line_after(std::string_view(text).substr(0, fault)), name.value_or("UTF-8")));
  }
  return text;
}

}  // namespace fabevo
