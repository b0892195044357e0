#include "src/io/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <csignal>
#include <iostream>

#include "fabevo/error.hpp"
#include "host/support/memory.hpp"
#include "src/io/sheet.hpp"

namespace fabevo {
namespace {

namespace fs = std::filesystem;

void require_readable_size(std::uintmax_t bytes, const std::string& source) {
  // Reading takes about this much memory for each byte: the bytes, their cells, and the model.
  constexpr double kMemoryPerByte = 5;
  if (bytes > kMaxTableBytes) {
    throw InputError(
        fmt::format("{} is larger than the limit of {} GiB", source, kMaxTableBytes >> 30));
  }
  require_memory(kMemoryPerByte * static_cast<double>(bytes), "reading " + source);
}

std::string read_all(std::istream& stream, std::size_t expected, const std::string& source) {
  std::string bytes;
  bytes.reserve(expected);
  std::array<char, 1 << 16> buffer{};
  while (stream.read(buffer.data(), buffer.size()).gcount() > 0) {
    const std::size_t size = bytes.size() + static_cast<std::size_t>(stream.gcount());
    if (size > bytes.capacity() || size > kMaxTableBytes) require_readable_size(size, source);
    bytes.append(buffer.data(), static_cast<std::size_t>(stream.gcount()));
  }
  if (stream.bad())
    throw InputError(fmt::format("cannot read {}: {}", source, last_system_error()));
  return bytes;
}

/// A device or a pipe has to be written in place: a rename would replace it.
bool is_special(const fs::path& path) {
  std::error_code ignored;
  return fs::is_other(fs::status(path, ignored));
}

/// A link is followed, so that the file behind it is the one replaced.
fs::path resolved(const fs::path& path) {
  std::error_code error;
  const fs::path target = fs::weakly_canonical(path, error);
  return error ? path : target;
}

fs::path draft_of(const fs::path& path, pid_t process = getpid()) {
  return path.parent_path() / fmt::format(".{}.{}.part", path.filename().string(), process);
}

/// Removes the drafts of a file that were left by processes that were killed.
void remove_abandoned_drafts(const fs::path& path) {
  const fs::path target = resolved(fs::absolute(path));
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(target.parent_path(), ignored)) {
    const std::string number = entry.path().stem().extension().string();
    pid_t process = 0;
    if (!number.empty()) std::from_chars(&number[1], number.data() + number.size(), process);
    if (process > 0 && entry.path() == draft_of(target, process) && kill(process, 0) != 0 &&
        errno == ESRCH) {
      fs::remove(entry.path(), ignored);
    }
  }
}

bool flush_to_disk(const fs::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return false;
  const bool flushed = fsync(descriptor) == 0;
  return close(descriptor) == 0 && flushed;
}

}  // namespace

std::string last_system_error() {
  return std::generic_category().message(errno != 0 ? errno : EIO);
}

std::string source_of(const fs::path& file) {
  return file == "-" ? "standard input" : file.string();
}

std::string read_file(const fs::path& path) {
  if (path == "-") return read_all(std::cin, 0, "standard input");
  std::error_code not_regular;
  const std::uintmax_t size = fs::file_size(path, not_regular);
  if (!not_regular) require_readable_size(size, path.string());
  std::ifstream stream(path, std::ios::binary);
  if (!stream)
    throw InputError(fmt::format("cannot read {}: {}", path.string(), last_system_error()));
  return read_all(stream, not_regular ? 0 : size, path.string());
}

std::string start_of_file(const fs::path& path, std::size_t bytes) {
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) return {};
  std::string text(bytes, '\0');
  text.resize(std::ifstream(path, std::ios::binary).read(text.data(), std::ssize(text)).gcount());
  return text;
}

OutputFiles::~OutputFiles() {
  std::error_code ignored;
  for (const Pending& file : pending_) fs::remove(file.draft, ignored);
}

fs::path OutputFiles::add(const fs::path& path, const std::function<void(std::ostream&)>& write) {
  const bool in_place = is_special(path);
  if (!in_place) {
    remove_abandoned_drafts(path);
    pending_.push_back({draft_of(resolved(path)), resolved(path)});
  }
  errno = 0;
  std::ofstream stream(in_place ? path : pending_.back().draft, std::ios::binary);
  if (stream) write(stream);
  stream.close();
  if (!stream || (!in_place && !flush_to_disk(pending_.back().draft))) {
    throw OutputError(fmt::format("cannot write {}: {}", path.string(), last_system_error()));
  }
  return in_place ? path : pending_.back().draft;
}

void OutputFiles::commit() {
  for (const Pending& file : pending_) {
    std::error_code error;
    const fs::file_status old = fs::status(file.path, error);
    if (fs::exists(old)) fs::permissions(file.draft, old.permissions(), error);
    fs::rename(file.draft, file.path, error);
    if (error)
      throw OutputError(fmt::format("cannot write {}: {}", file.path.string(), error.message()));
  }
  pending_.clear();
}

void require_writable(const fs::path& path, std::span<const fs::path> inputs) {
  std::error_code ignored;
  for (const fs::path& input : inputs) {
    if (fs::equivalent(path, input, ignored)) {
      throw InputError(
          fmt::format("cannot write {}: it is one of the input tables", path.string()));
    }
  }
  if (fs::is_directory(path, ignored)) {
    throw InputError(fmt::format("cannot write {}: it is a folder", path.string()));
  }
  remove_abandoned_drafts(path);
  const fs::path draft = draft_of(resolved(path));
  const bool may_replace = !fs::exists(path, ignored) || access(path.c_str(), W_OK) == 0;
  if (!may_replace || (!is_special(path) && !std::ofstream(draft))) {
    throw InputError(fmt::format("cannot write {}: {}", path.string(), last_system_error()));
  }
  fs::remove(draft, ignored);
}

void make_folder(const fs::path& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error)
    throw InputError(fmt::format("cannot make the folder {}: {}", path.string(), error.message()));
}

}  // namespace fabevo
