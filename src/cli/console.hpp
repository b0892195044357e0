#pragma once

#include <atomic>
#include <ostream>
#include <span>
#include <string>

#include "host/islands/communicator.hpp"

namespace fabevo::cli {

/// The words of a command line.
using Arguments = std::span<const std::string>;

/// The program's exit codes.
enum ExitCode : std::uint8_t {
  kSuccess = 0,
  kFailure = 1,  ///< A result could not be written, or something unforeseen.
  kBadInput = 2,
  kNoFeasiblePlan = 3,
  kBackendFailed = 4,
  kNotVerified = 5,  ///< A view gave other rows than the facts, or no query could be compared.
  kInterrupted = 130,
  kClosedPipe = 141,  ///< The reader of standard output has gone. All files are written.
};

/// What the program is connected to.
struct Console {
  std::ostream& out;
  std::ostream& err;
  bool err_is_terminal = false;
  const std::atomic<bool>* interrupt = nullptr;  ///< Raised by Ctrl-C. May be null.
  Communicator* comm = nullptr;  ///< The ranks that run the same command. May be null.
  const std::atomic<bool>* pipe_closed = nullptr;  ///< Raised by SIGPIPE. May be null.
};

}  // namespace fabevo::cli
