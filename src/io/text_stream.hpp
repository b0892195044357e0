#pragma once

#include <filesystem>
#include <memory>

#include "src/io/encoding.hpp"

struct gzFile_s;  // NOLINT(readability-identifier-naming): zlib's name

namespace fabevo {

/// A text file of any size, plain or gzipped, read a piece at a time. Text that has a byte-order
/// mark, is UTF-16 or has its `encoding` given comes out as UTF-8; any other comes as it is. The
/// path "-" is standard input. Throws InputError.
class TextStream {
 public:
  TextStream(const std::filesystem::path& path, std::optional<std::string> encoding);

  /// Appends the next piece to `text`. Returns false if there was none.
  bool read(std::string& text);

 private:
  std::string source_;
  std::optional<std::string> encoding_;
  std::unique_ptr<gzFile_s, int (*)(gzFile_s*)> file_;
  bool started_ = false;
  std::optional<Decoder> decoder_;
  std::string bytes_;
};

}  // namespace fabevo
