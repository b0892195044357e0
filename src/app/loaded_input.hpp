#pragma once

#include "src/app/problem_spec.hpp"

namespace fabevo {

/// The options that say how to read the tables of `problem`.
std::vector<OptionSpec> input_options(const ProblemSpec& problem);

/// A problem read from the user's tables, and what it was read from.
class LoadedInput {
 public:
  LoadedInput(const ProblemSpec& problem, const std::filesystem::path& input,
              const Options& options, const Warn& warn = {});

  /// A problem that has no tables.
  LoadedInput(std::unique_ptr<Instance> instance, std::map<std::string, u64> digests,
              std::vector<std::string> warnings)
      : warnings_(std::make_shared<std::vector<std::string>>(std::move(warnings))),
        instance_(std::move(instance)),
        digests_(std::move(digests)) {}

  [[nodiscard]] const Instance& instance() const { return *instance_; }
  [[nodiscard]] const std::vector<std::filesystem::path>& files() const { return files_; }
  /// A digest of each part, by what a message calls it, such as "views table".
  [[nodiscard]] const std::map<std::string, u64>& digests() const { return digests_; }
  [[nodiscard]] const std::vector<TableUse>& uses() const { return uses_; }

  /// What was assumed or left out in reading.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return *warnings_; }

 private:
  // Tables keep a way to warn, which must stay valid when this is moved.
  std::shared_ptr<std::vector<std::string>> warnings_ =
      std::make_shared<std::vector<std::string>>();
  std::vector<TableUse> uses_;
  std::unique_ptr<Instance> instance_;
  std::vector<std::filesystem::path> files_;
  std::map<std::string, u64> digests_;
};

}  // namespace fabevo
