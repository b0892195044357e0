#pragma once

#include "src/app/problem_spec.hpp"

namespace fabevo {

/// The options that say how to read the tables of `problem`.
std::vector<OptionSpec> input_options(const ProblemSpec& problem);

/// A problem read from the user's tables, and what it was read from.
class LoadedInput {
 public:
  LoadedInput(const ProblemSpec& problem, const std::filesystem::path& input,
              const Options& options, const Warn& warn);

  [[nodiscard]] const Instance& instance() const { return *instance_; }
  [[nodiscard]] const std::vector<std::filesystem::path>& files() const { return files_; }
  [[nodiscard]] const std::map<std::string, u64>& digests() const { return digests_; }

 private:
  std::unique_ptr<Instance> instance_;
  std::vector<std::filesystem::path> files_;
  std::map<std::string, u64> digests_;
};

}  // namespace fabevo
