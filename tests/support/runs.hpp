#pragma once

#include "host/ga/solve_context.hpp"

namespace fabevo::test {

/// A short run of one method on one thread. It converts to the SolveContext that a `solve` takes.
class QuickRun {
 public:
  explicit QuickRun(std::string method, u32 generations = 20, u32 population = 12)
      : context_(settings(std::move(method), generations, population), pool_, StopToken()) {}

  operator SolveContext&() { return context_; }  // NOLINT(*-explicit-*)

 private:
  static Settings settings(std::string method, u32 generations, u32 population) {
    Settings settings;
    settings.method = std::move(method);
    settings.generations = generations;
    settings.population = population;
    settings.backend.backend = Backend::kCpu;
    return settings;
  }

  ThreadPool pool_{1};
  SolveContext context_;
};

}  // namespace fabevo::test
