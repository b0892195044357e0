#pragma once

#include <atomic>
#include <ostream>
#include <span>
#include <string>

#include "host/islands/communicator.hpp"

namespace fabevo::cli {

using Arguments = std::span<const std::string>;

enum ExitCode : std::uint8_t {
  kSuccess = 0,
  kFailure = 1,  ///< A result could not be written, or something unforeseen.
  kBadInput = 2,
  kNoFeasiblePlan = 3,
  kBackendFailed = 4,
  kInterrupted = 130,
};

struct Console {
  std::ostream& out;
  std::ostream& err;
  bool err_is_terminal = false;
  const std::atomic<bool>* interrupt = nullptr;  ///< Raised by Ctrl-C. May be null.
  Communicator* comm = nullptr;  ///< The ranks that run the same command. May be null.
};

}  // namespace fabevo::cli
