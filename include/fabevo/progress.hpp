#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>

namespace fabevo {

/// How far a search has come.
struct Progress {
  std::uint32_t generation = 0;
  double seconds = 0;
  std::optional<double> objective;  ///< Of the best feasible plan so far.
  std::optional<double> bound;
  std::optional<double> seconds_left;  ///< Under a time limit.
  std::string phase{};  ///< Its name, as in `seconds.phases` of the JSON. Names may change.
};

/// How a caller follows a search, and ends it early.
struct Callbacks {
  /// Called after each generation, and about twice a second during column generation, on the
  /// caller's thread. What it throws is passed on.
  std::function<void(const Progress&)> on_progress{};
  /// Raise it, from any thread or a signal handler, to get the best plan so far.
  const std::atomic<bool>* interrupt = nullptr;
};

}  // namespace fabevo
