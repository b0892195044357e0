// A job's CheckpointLog as a file: a line that names the format, then the version, the fingerprint
// and the records as host/support/serialization.hpp writes them, then an 8-byte digest of all
// before it.
#pragma once

#include "host/ga/search_record.hpp"
#include "src/app/fingerprint.hpp"

namespace fabevo {

/// A checkpoint's records, or nothing if there is no file. Throws InputError if it is damaged, or
/// is another job's.
std::optional<std::vector<SearchRecord>> read_checkpoint(const std::filesystem::path& path,
                                                         const JobFingerprint& fingerprint);

/// Replaces the file in one step. Throws OutputError.
void write_checkpoint(const std::filesystem::path& path, const JobFingerprint& fingerprint,
                      const std::vector<SearchRecord>& records);

}  // namespace fabevo
