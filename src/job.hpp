// From options to a report: everything of solving but where the result goes.
#pragma once

#include <atomic>

#include "src/problem.hpp"

namespace fabevo {

/// The options that say how to read the tables of `kind`.
std::vector<OptionSpec> input_options(const ProblemKind& kind);

/// The options that say how to search.
std::vector<OptionSpec> search_options(const ProblemKind& kind);

/// How a job tells its caller of things on the way, and is told to stop.
struct Observer {
  Warn warn;
  std::function<void(const Progress&)> on_progress{};
  const std::atomic<bool>* interrupt = nullptr;
};

class Job {
 public:
  /// Starts the clock, checks the options and reads the tables.
  Job(const ProblemKind& kind, const std::filesystem::path& input, const Options& options,
      const Observer& observer);

  /// If there is no feasible plan, the report says why.
  [[nodiscard]] Report run();

  [[nodiscard]] const Instance& instance() const { return *instance_; }
  [[nodiscard]] const Input& input() const { return input_; }

 private:
  [[nodiscard]] Report run_once(ThreadPool& pool, u32 index);
  [[nodiscard]] Report run_all();

  Stopwatch clock_;
  const ProblemKind& kind_;
  Stop stop_;
  Settings settings_;
  u32 threads_;
  std::optional<u32> runs_;
  bool assess_only_;
  Input input_;
  std::unique_ptr<Instance> instance_;
  std::optional<Table> plan_;
};

}  // namespace fabevo
