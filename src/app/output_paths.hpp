#pragma once

#include "src/app/loaded_input.hpp"
#include "src/app/own_files.hpp"
#include "src/io/files.hpp"

namespace fabevo {

std::vector<OptionSpec> file_options(const ProblemSpec& problem);

/// Whether --out names a workbook, and not a folder. Throws InputError for a file type that fabevo,
/// or this build of it, does not write.
bool names_workbook(const std::filesystem::path& out);

/// Throws InputError unless a document may be written at `file`.
void require_free_for_document(const std::filesystem::path& file, bool force,
                               std::span<const std::filesystem::path> inputs = {});

/// The files that the options ask for.
class OutputPaths {
 public:
  /// `problem` must outlive this.
  OutputPaths(const ProblemSpec& problem, const Options& options, Warn warn);

  /// Throws InputError for a file that could not or must not be written, so that no search is
  /// wasted.
  void prepare(const LoadedInput& loaded);

  /// Writes the problem for another solver, if that was asked for.
  void export_model(const Instance& instance) const;

  /// Writes all of the files, or none. Throws OutputError.
  void write(const Report& report) const;

 private:
  using Path = std::filesystem::path;

  [[nodiscard]] std::vector<Path> single_files() const;
  [[nodiscard]] bool replaces_own_plan(const Path& plan) const;
  void keep_if_edited(const Path& file) const;
  void add_document(const Path& file, std::string_view text, const CommentMarks& marks,
                    OutputFiles& files) const;

  const ProblemSpec& problem_;
  Warn warn_;
  bool force_;
  std::optional<Path> folder_;
  std::optional<Path> workbook_;
  std::optional<Path> page_;
  std::optional<Path> model_;
  std::optional<Path> checkpoint_;
  std::optional<Path> plan_;
  std::map<std::string, Path> documents_;
  std::vector<Path> inputs_;
};

}  // namespace fabevo
