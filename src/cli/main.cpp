#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <sstream>
#include <vector>

#include "fabevo/error.hpp"
#include "kernels/backends/cuda/devices.hpp"
#include "kernels/backends/cuda/gpu_starter.hpp"
#include "src/cli/mpi_transport.hpp"
#include "src/cli/program.hpp"

namespace fabevo::cli {
namespace {

std::atomic<bool> interrupted = false;
std::atomic<bool> pipe_closed = false;

/// Signals this close together count as one. `timeout` sends one to the process and one to its
/// group, and a launcher passes on the Ctrl-C that its child has had already.
constexpr std::chrono::milliseconds kSameSignalWithin{500};

void end_by(int number) {
  static_cast<void>(std::signal(number, SIG_DFL));
  static_cast<void>(std::raise(number));
}

/// The first signal asks for the best plan so far. A later one ends the program at once.
void on_signal(int number) {
  using Clock = std::chrono::steady_clock;
  static constinit std::atomic<Clock::duration> first{Clock::duration::zero()};
  const Clock::duration now = Clock::now().time_since_epoch();
  Clock::duration earlier = Clock::duration::zero();
  interrupted = true;
  if (first.compare_exchange_strong(earlier, now) || now - earlier < kSameSignalWithin) return;
  end_by(number);
}

void handle(int number, void (*handler)(int)) {
  struct sigaction action{};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(number, &action, nullptr);
}

bool is_ignored(int number) {
  struct sigaction action{};
  return sigaction(number, nullptr, &action) == 0 && action.sa_handler == SIG_IGN;
}

/// No signal that a user can cause by accident may end the program before the plan is written.
void catch_signals() {
  handle(SIGINT, on_signal);
  handle(SIGTERM, on_signal);
  // Under nohup, a closed terminal is meant to change nothing.
  if (!is_ignored(SIGHUP)) handle(SIGHUP, [](int /*number*/) { interrupted = true; });
  if (!is_ignored(SIGPIPE)) handle(SIGPIPE, [](int /*number*/) { pipe_closed = true; });
  handle(SIGXFSZ, SIG_IGN);  // A write past `ulimit -f` then fails like one to a full disk.
}

/// Without islands, processes that were started together are separate jobs. A misspelling counts,
/// so that it is refused once.
bool asks_for_islands(Arguments arguments) {
  return std::ranges::any_of(arguments,
                             [](const auto& word) { return word.starts_with("--island"); });
}

/// Runs the program as one MPI rank. Only rank 0 prints, and every rank ends with its exit code.
int run_as_rank(Arguments arguments, u32 rank) {
  std::unique_ptr<Transport> transport;
  std::string obstacle = kHasMpi ? "the launcher does not speak MPI; try mpirun, or srun --mpi=pmix"
                                 : "this build of fabevo was made without MPI";
  try {
    transport = start_mpi();
  } catch (const InputError& error) {
    obstacle = error.what();
  }
  if (!transport || transport->count() == 1) {
    if (rank != 0) return kSuccess;  // A failure here could have rank 0 killed before it speaks.
    std::cerr << "fabevo: cannot spread islands over ranks: " << obstacle << '\n';
    return kBadInput;
  }
  Communicator comm(transport.get());
  std::ostringstream unheard;
  const ExitCode code =
      run_program(arguments, {comm.is_root() ? std::cout : unheard,
                              comm.is_root() ? std::cerr : unheard, false, &interrupted, &comm});
  std::cout.flush();
  const Messages own_code(transport->count(), to_bytes(std::uint8_t{code}));
  const Messages all_codes = transport->exchange(own_code);
  return from_bytes<std::uint8_t>(all_codes.front());
}

int run(Arguments arguments) {
  std::ios::sync_with_stdio(false);
  cuda::restores_callers_device = false;
  catch_signals();
  if (const auto rank = launched_rank(); rank && asks_for_islands(arguments))
    return run_as_rank(arguments, *rank);
  const ExitCode code = run_program(arguments, {std::cout, std::cerr, isatty(STDERR_FILENO) != 0,
                                                &interrupted, nullptr, &pipe_closed});
  if (code == kClosedPipe) end_by(SIGPIPE);
  return code;
}

}  // namespace
}  // namespace fabevo::cli

// NOLINTNEXTLINE(bugprone-exception-escape): run_program catches all but a lack of memory here.
int main(int argc, char** argv) {
  const int code = fabevo::cli::run(std::vector<std::string>(argv + 1, argv + argc));
  if (!fabevo::cuda::is_starting()) return code;
  // The work is done without the GPU, and an ordinary exit would wait for its start to end.
  std::cout.flush();
  static_cast<void>(std::fflush(nullptr));
  std::_Exit(code);
}
