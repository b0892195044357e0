#pragma once

#include "src/app/loaded_input.hpp"

namespace fabevo {

std::vector<OptionSpec> file_options(const ProblemSpec& problem);

/// The files that the options ask for.
class OutputPaths {
 public:
  OutputPaths(const ProblemSpec& problem, const Options& options);

  /// Throws InputError for a file that could not be written, so that no search is wasted.
  void prepare(const ProblemSpec& problem, const LoadedInput& loaded) const;

  /// Writes the problem for another solver, if that was asked for.
  void export_model(const ProblemSpec& problem, const Instance& instance) const;

  /// Writes all of the files, or none. Throws OutputError.
  void write(const Report& report) const;

 private:
  std::optional<std::filesystem::path> folder_;
  std::optional<std::filesystem::path> page_;
  std::optional<std::filesystem::path> model_;
  std::map<std::string, std::filesystem::path> documents_;
};

}  // namespace fabevo
