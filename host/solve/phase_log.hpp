#pragma once

#include <optional>
#include <string>
#include <vector>

#include "kernels/common/backend_meter.hpp"

namespace fabevo {

/// What one phase of a run took, and where it left the run.
struct PhaseRecord {
  std::string name;
  double start = 0;  ///< On the clock of Progress::seconds.
  double seconds = 0;
  BackendUse backend{};
  std::optional<double> objective{};  ///< Of the best feasible plan by its end.
  std::optional<double> bound{};
};

/// The phases of one run, in order. Each lasts until the next begins, so none overlap, and all of
/// the run's time is in one of them.
class PhaseLog {
 public:
  explicit PhaseLog(std::string first) : current_{std::move(first)} {}

  /// Ends the current phase, unless it has this name.
  void begin(std::string name);

  /// Records what the run has achieved so far.
  void note_best(std::optional<double> objective, std::optional<double> bound);

  /// Puts the clock forward, for work that an earlier process did. No phase is charged for it.
  void add_resumed(double seconds) { resumed_seconds_ += seconds; }

  /// The seconds since the run began, with those of earlier processes.
  [[nodiscard]] double now() const { return resumed_seconds_ + clock_.seconds(); }

  /// The meter on which back ends must count their use, for it to be charged to a phase.
  [[nodiscard]] BackendMeter& meter() { return meter_; }

  /// The name of the current phase.
  [[nodiscard]] const std::string& name() const { return current_.name; }

  /// The current phase, as if it ended now.
  [[nodiscard]] PhaseRecord current() const;

  /// All the phases, with the current one last.
  [[nodiscard]] std::vector<PhaseRecord> phases() const;

 private:
  Stopwatch clock_;
  double resumed_seconds_ = 0;
  BackendMeter meter_;
  std::vector<PhaseRecord> ended_;
  PhaseRecord current_;
  Stopwatch in_current_;
  BackendUse before_current_;
};

}  // namespace fabevo
