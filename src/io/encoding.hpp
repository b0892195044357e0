#pragma once

#include <memory>
#include <optional>
#include <string>

#include "kernels/backends/backend.hpp"

namespace fabevo {

/// Returns `bytes` as UTF-8, without a byte-order mark. A mark outranks `encoding`. With neither,
/// text that is not UTF-8 or UTF-16 is taken for Windows-1252, with a warning. Throws InputError,
/// naming `source` and the line, on bytes that the encoding does not have.
std::string to_utf8(std::string bytes, const std::optional<std::string>& encoding,
                    const std::string& source, const Warn& warn);

/// Takes any byte-order mark off the first `bytes` of a file. Nothing if neither they nor `given`
/// name an encoding.
std::optional<std::string> find_encoding(std::string& bytes,
                                         const std::optional<std::string>& given);

/// Turns a stream into UTF-8, a piece at a time.
class Decoder {
 public:
  /// Throws InputError if the encoding is not known.
  explicit Decoder(const std::string& encoding);

  /// Moves all whole characters from `bytes` to the end of `text`. Returns false if it stopped at
  /// bytes that the encoding does not have.
  bool decode(std::string& bytes, std::string& text);

  /// Appends the last character, which some encodings hold back in case an accent follows.
  void finish(std::string& text);

 private:
  std::unique_ptr<void, int (*)(void*)> converter_;
};

/// Whether the text is well formed, with no zero byte.
bool is_utf8(std::string_view text);

}  // namespace fabevo
