#include <unistd.h>

#include <csignal>
#include <iostream>
#include <vector>

#include "src/cli/program.hpp"

namespace {

std::atomic<bool> interrupted = false;

/// The first signal asks for the best plan so far. A second ends the program at once.
void catch_interrupts() {
  struct sigaction action{};
  action.sa_handler = [](int /*signal*/) { interrupted = true; };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

}  // namespace

int main(int argc, char** argv) {
  std::ios::sync_with_stdio(false);
  catch_interrupts();
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  return fabevo::cli::run_program(arguments,
                                  {std::cout, std::cerr, isatty(STDERR_FILENO) != 0, &interrupted});
}
