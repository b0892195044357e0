// fabevo-pagmo PROBLEM SEED SECONDS...: the best objective that pagmo has by each of those times.
#include <fmt/core.h>

#include <cmath>

#include "bench/pagmo.hpp"

int main(int argc, char** argv) try {
  using namespace fabevo::bench;
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  constexpr unsigned kPopulation = 100;
  const fabevo::ProblemSpec& problem = fabevo::require_problem(arguments.at(0));
  const Subject subject(problem, problem.kernels.benchmarks.front().size);
  const fabevo::Stopwatch watch;
  PagmoSearch search(subject, kPopulation, std::stoul(arguments.at(1)));
  for (const std::string& seconds : std::span(arguments).subspan(2)) {
    while (watch.seconds() < std::stod(seconds)) search.evolve(5);
    fmt::print("{}\n", search.best().feasible() ? subject.instance.objective(search.best()) : NAN);
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "usage: fabevo-pagmo PROBLEM SEED SECONDS... (%s)\n", error.what());
  return 2;
}
