#pragma once

#include "src/cli/console.hpp"
#include "src/problem.hpp"

namespace fabevo::cli {

std::vector<OptionSpec> output_options(const ProblemKind& kind);

/// Where a report goes: standard output, and the files that the options ask for.
class Destinations {
 public:
  Destinations(const ProblemKind& kind, const Options& options);

  /// Throws InputError for a file that could not be written, so that no search is wasted.
  void prepare(const ProblemKind& kind, const Input& input) const;

  /// Writes the problem for another solver, if that was asked for.
  void export_model(const ProblemKind& kind, const Instance& instance) const;

  /// Standard output comes first: if a file then fails, the plan is not lost.
  void write(const Report& report, std::ostream& out) const;

 private:
  enum class Format : std::uint8_t { kText, kJson, kCsv };

  Format format_;
  std::optional<std::filesystem::path> folder_;
  std::optional<std::filesystem::path> page_;
  std::optional<std::filesystem::path> model_;
  std::map<std::string, std::filesystem::path> documents_;
};

}  // namespace fabevo::cli
