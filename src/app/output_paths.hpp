#pragma once

#include "src/app/loaded_input.hpp"

namespace fabevo {

std::vector<OptionSpec> file_options(const ProblemKind& kind);

/// The files that the options ask for.
class Destinations {
 public:
  Destinations(const ProblemKind& kind, const Options& options);

  /// Throws InputError for a file that could not be written, so that no search is wasted.
  void prepare(const ProblemKind& kind, const Study& study) const;

  /// Writes the problem for another solver, if that was asked for.
  void export_model(const ProblemKind& kind, const Instance& instance) const;

  /// All of them, or none. Throws OutputError.
  void write(const Report& report) const;

 private:
  std::optional<std::filesystem::path> folder_;
  std::optional<std::filesystem::path> page_;
  std::optional<std::filesystem::path> model_;
  std::map<std::string, std::filesystem::path> documents_;
};

}  // namespace fabevo
