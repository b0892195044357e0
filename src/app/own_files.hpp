// Telling fabevo's own output from the user's files.
#pragma once

#include <filesystem>
#include <string>

#include "src/app/options.hpp"

namespace fabevo {

/// The flag that lets an output replace a file that fabevo did not write.
OptionSpec force_option();

/// Whether a file is a report, a model, a script or a workbook that fabevo wrote. A workbook that
/// has been saved again is the user's.
bool is_own_document(const std::filesystem::path& file);

/// Whether a table in a folder has a header that `command` writes, beside the table that this
/// command always writes. That is all there is to go by where no list of digests was kept.
bool looks_like_own_table(const std::filesystem::path& file, std::string_view command);

/// Throws InputError if there is a file with contents at `path`, which the caller has found not to
/// be fabevo's.
void require_no_foreign_file(const std::filesystem::path& path);

}  // namespace fabevo
