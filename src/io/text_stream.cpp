#include "src/io/text_stream.hpp"

#include <fmt/core.h>
#include <unistd.h>
#include <zlib.h>

#include <utility>

#include "fabevo/error.hpp"
#include "src/io/files.hpp"

namespace fabevo {

TextStream::TextStream(const std::filesystem::path& path, std::optional<std::string> encoding)
    : source_(source_of(path)),
      encoding_(std::move(encoding)),
      file_(path == "-" ? gzdopen(dup(STDIN_FILENO), "rb") : gzopen(path.c_str(), "rbe"), gzclose) {
  if (!file_) throw InputError(fmt::format("cannot read {}: {}", source_, last_system_error()));
}

bool TextStream::read(std::string& text) {
  constexpr unsigned kPieceBytes = 1U << 20;
  const std::size_t held = bytes_.size();
  bytes_.resize(held + kPieceBytes);
  const int count = gzread(file_.get(), bytes_.data() + held, kPieceBytes);
  int status = Z_OK;
  gzerror(file_.get(), &status);
  if (count < 0 || status != Z_OK) {
    throw InputError(fmt::format(
        "cannot read {}: {}", source_,
        status == Z_ERRNO ? last_system_error() : "the gzip data is damaged or cut short"));
  }
  bytes_.resize(held + count);
  if (!std::exchange(started_, true)) {
    encoding_ = find_encoding(bytes_, encoding_);
    if (encoding_ && *encoding_ != "UTF-8") decoder_.emplace(*encoding_);
  }
  if (!decoder_) {
    text += bytes_;
    bytes_.clear();
  } else if (!decoder_->decode(bytes_, text) || (count == 0 && !bytes_.empty())) {
    throw InputError(fmt::format("{} is not {} text throughout; give its --encoding", source_,
                                 encoding_.value_or("")));
  }
  if (count > 0) return true;
  const std::size_t size = text.size();
  if (decoder_) decoder_->finish(text);
  return text.size() > size;
}

}  // namespace fabevo
