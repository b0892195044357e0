// Telling fabevo's own output from the user's files.
#pragma once

#include <filesystem>
#include <string>

#include "src/app/options.hpp"

namespace fabevo {

/// The flag that lets an output replace a file that fabevo did not write.
OptionSpec force_option();

/// The marks around a comment in some kind of text.
struct CommentMarks {
  std::string_view open;
  std::string_view close;
};

inline constexpr CommentMarks kHtmlComment{"<!-- ", " -->"};
inline constexpr CommentMarks kMpsComment{"* ", ""};
inline constexpr CommentMarks kSqlComment{"-- ", ""};

/// Writes a document with a comment as its second line, which holds a checksum of all the others.
void write_with_checksum(std::string_view text, const CommentMarks& marks, std::ostream& out);

/// Whether a file is a report, a model, a script or a workbook just as fabevo wrote it.
bool is_own_document(const std::filesystem::path& file);

/// Whether a file starts as the documents did of the releases that wrote no checksum. It may have
/// been edited since.
bool looks_like_own_document(const std::filesystem::path& file);

/// Copies a file to the first free one of FILE.bak, FILE.2.bak and so on, and returns that. Throws
/// OutputError.
std::filesystem::path keep_copy(const std::filesystem::path& file);

/// Whether a table in a folder has a header that `command` writes, beside the table that this
/// command always writes. That is all there is to go by where no list of digests was kept.
bool looks_like_own_table(const std::filesystem::path& file, std::string_view command);

/// Throws InputError if there is a file with contents at `path`, which the caller has found not to
/// be fabevo's.
void require_no_foreign_file(const std::filesystem::path& path);

}  // namespace fabevo
