#include "src/app/checkpoint.hpp"

#include <fmt/core.h>

#include "host/support/digest.hpp"
#include "host/support/memory.hpp"
#include "src/io/files.hpp"

namespace fabevo {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kFirstLine = "fabevo checkpoint\n";
constexpr u32 kVersion = 2;

/// Unlike a table, a checkpoint may be as large as memory allows.
std::string contents_of(const fs::path& path) {
  std::error_code not_regular;
  const std::uintmax_t size = fs::file_size(path, not_regular);
  if (not_regular) throw InputError("it is not a file");
  require_memory(2 * static_cast<double>(size), "reading it");
  std::string bytes(size, '\0');
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes)))
    throw InputError(last_system_error());
  return bytes;
}

/// A record of version 1, which has no population.
struct Version1Record : SearchRecord {
  friend void serialize(BinaryReader& reader, Version1Record& record) {
    reader(record.signature, record.finished, record.progress, record.islands);
  }
};

std::vector<SearchRecord> version_1_records(BinaryReader& reader) {
  std::vector<Version1Record> records;
  reader(records);
  return {std::make_move_iterator(records.begin()), std::make_move_iterator(records.end())};
}

std::vector<SearchRecord> records_in(std::string_view bytes, const JobFingerprint& fingerprint) {
  if (!bytes.starts_with(kFirstLine)) throw InputError("it is damaged, or is not a checkpoint");
  const std::string_view body = bytes.substr(0, bytes.size() - sizeof(u64));
  if (body.size() < kFirstLine.size() || digest(body) != from_bytes<u64>(bytes.substr(body.size())))
    throw InputError("it is damaged: its checksum is wrong");

  BinaryReader reader(body.substr(kFirstLine.size()));
  u32 version = 0;
  reader(version);
  if (version == 0 || version > kVersion)
    throw InputError(fmt::format("it has format version {}, which needs a newer fabevo", version));
  JobFingerprint saved;
  reader(saved);
  if (const auto other = difference(saved, fingerprint))
    throw InputError(fmt::format("it was saved with {}", *other));
  if (version == 1) return version_1_records(reader);
  std::vector<SearchRecord> records;
  reader(records);
  return records;
}

}  // namespace

std::optional<std::vector<SearchRecord>> read_checkpoint(const fs::path& path,
                                                         const JobFingerprint& fingerprint) {
  if (std::error_code ignored; !fs::exists(path, ignored)) return std::nullopt;
  try {
    return records_in(contents_of(path), fingerprint);
  } catch (const InputError& error) {
    throw InputError(fmt::format("cannot resume from {}: {}; it was left as it is", path.string(),
                                 error.what()));
  }
}

void write_checkpoint(const fs::path& path, const JobFingerprint& fingerprint,
                      const std::vector<SearchRecord>& records) {
  const std::string body = to_bytes(kVersion, fingerprint, records).insert(0, kFirstLine);
  OutputFiles files;
  files.add(path, [&](std::ostream& file) { file << body << to_bytes(digest(body)); });
  files.commit();
}

}  // namespace fabevo
