#include "src/io/xlsx/archive.hpp"

#include <fmt/core.h>
#include <zip.h>

#include <algorithm>
#include <array>

#include "fabevo/error.hpp"
#include "host/support/memory.hpp"
#include "src/io/sheet.hpp"

namespace fabevo {

Archive::Archive(std::string bytes, std::string source)
    : bytes_(std::move(bytes)), source_(std::move(source)), zip_(nullptr, zip_discard) {
  zip_source_t* buffer = zip_source_buffer_create(bytes_.data(), bytes_.size(), 0, nullptr);
  if (buffer == nullptr) throw std::bad_alloc();
  zip_.reset(zip_open_from_source(buffer, ZIP_RDONLY, nullptr));
  if (zip_) return;
  zip_source_free(buffer);
  fail_as_damaged("it is cut short, or its list of contents cannot be read");
}

std::vector<std::string> Archive::names() const {
  std::vector<std::string> found;
  for (zip_int64_t index = 0; index < zip_get_num_entries(zip_.get(), 0); ++index) {
    const char* name = zip_get_name(zip_.get(), index, 0);
    if (name == nullptr) fail_as_damaged(zip_strerror(zip_.get()));
    found.emplace_back(name);
  }
  return found;
}

std::optional<std::string> Archive::extract(const std::string& name) const {
  // Reading takes about this much memory for each byte: the text, its XML tree, and the cells.
  constexpr double kMemoryPerByte = 8;
  zip_stat_t stat;
  // Some programs on Windows write backslashes.
  std::string on_windows = name;
  std::ranges::replace(on_windows, '/', '\\');
  if (zip_stat(zip_.get(), name.c_str(), ZIP_FL_NOCASE, &stat) != 0 &&
      zip_stat(zip_.get(), on_windows.c_str(), ZIP_FL_NOCASE, &stat) != 0)
    return std::nullopt;
  if (stat.size > kMaxTableBytes) {
    throw InputError(
        fmt::format("{} unpacks to more than the limit of {} GiB", source_, kMaxTableBytes >> 30));
  }
  require_memory(kMemoryPerByte * static_cast<double>(stat.size), "unpacking " + source_);

  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen_index(zip_.get(), stat.index, 0), zip_fclose);
  if (!file) fail_as_damaged(zip_strerror(zip_.get()));
  std::string text;
  std::array<char, 1 << 16> buffer{};
  while (const zip_int64_t count = zip_fread(file.get(), buffer.data(), buffer.size())) {
    if (count < 0) fail_as_damaged(zip_file_strerror(file.get()));
    text.append(buffer.data(), count);
    if (text.size() > stat.size) fail_as_damaged("it unpacks to more than it declares");
  }
  return text;
}

void Archive::fail_as_damaged(const std::string& cause) const {
  throw InputError(fmt::format("{} is damaged: {}", source_, cause));
}

}  // namespace fabevo
