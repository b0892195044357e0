// From loaded input and options to a report: all of solving but where the result goes.
#pragma once

#include <mutex>

#include "src/app/fingerprint.hpp"

namespace fabevo {

/// The options that say how to search.
std::vector<OptionSpec> search_options(const ProblemSpec& problem);

/// How a job tells its caller of things on the way, and is told to stop.
struct Observer {
  Warn warn;
  Warn inform;
  Callbacks callbacks;
  std::function<void(const Progress&)> on_phase{};  ///< Called as each phase begins.
};

/// One solve command: its runs, its checkpoint and its ranks.
class Job {
 public:
  /// Starts the clock, and checks the options. The references must outlive this.
  Job(const ProblemSpec& problem, const Options& options, Observer observer, Communicator& comm);

  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;

  /// Tells the observer of a warning, once, and keeps it for the report.
  [[nodiscard]] const Warn& warn() const { return observer_.warn; }

  /// A report with nothing but the inputs and the warnings.
  [[nodiscard]] Report read_only(const LoadedInput& loaded);

  /// If there is no feasible plan, the report says why.
  [[nodiscard]] Report run(const LoadedInput& loaded);

 private:
  void read_plan();
  void add_reading(const LoadedInput& loaded, Report& report);
  void wait_for_gpu();
  void require_ranks_agree(const JobFingerprint& fingerprint);
  void open_checkpoints(const JobFingerprint& fingerprint, const LoadedInput& loaded);
  [[nodiscard]] Report run_once(const Instance& instance, ThreadPool& pool, u32 index);
  [[nodiscard]] Report run_all(const Instance& instance);

  Stopwatch clock_;
  const ProblemSpec& problem_;
  const Options& options_;
  Observer observer_;
  std::vector<std::string> warnings_;
  std::mutex warning_;
  Communicator& comm_;
  StopToken stop_;
  Settings settings_;
  std::size_t method_ = 0;  // An index into problem_.methods.
  u32 threads_;
  std::optional<u32> runs_;
  double seconds_between_saves_;
  bool evaluate_only_;
  std::optional<Table> plan_;
  std::optional<CheckpointLog> checkpoints_;
  std::vector<PhaseRecord> phases_;  // The reading of the input, and then those of every run.
};

/// Fills in what a report of a plan that was only scored lacks.
Report as_evaluation(Report report, const ProblemSpec& problem);

}  // namespace fabevo
