#include "src/io/text_stream.hpp"

#include <fmt/core.h>
#include <unistd.h>
#include <zlib.h>

#include <utility>

#include "fabevo/error.hpp"
#include "src/io/files.hpp"

namespace fabevo {
namespace {

/// Refuses the binary files in which facts are often kept, and says how to pass them on as CSV.
void refuse_database_file(std::string_view start, const std::string& source) {
  constexpr std::size_t kDuckdbMagicOffset = 8;
  const auto refuse = [&](const char* kind, const char* command) {
    throw InputError(fmt::format("{} is {}; pipe it in as CSV, as in: {} | fabevo measure - ...",
                                 source, kind, command));
  };
  if (start.starts_with("PAR1\x15")) refuse("a Parquet file", R"(duckdb -csv -c "FROM 'FILE'")");
  if (start.find("DUCK") == kDuckdbMagicOffset && start.find('\0') != std::string_view::npos)
    refuse("a DuckDB database", "duckdb -csv FILE 'FROM facts'");
  if (start.starts_with("SQLite format 3"))
    refuse("a SQLite database", "sqlite3 -csv -header FILE 'SELECT * FROM facts'");
}

}  // namespace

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
    refuse_database_file(bytes_, source_);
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
