// fabevo-pagmo PROBLEM SEED SECONDS...: the best objective that pagmo has by each of those times.
#include <fmt/core.h>

#include <cmath>
#include <map>

#include "bench/pagmo.hpp"

int main(int argc, char** argv) try {
  using namespace fabevo::bench;
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  const std::map<std::string, std::function<Subject()>> subjects{
      {"lattice", [] { return lattice_subject(12); }},
      {"grouping", [] { return grouping_subject(60); }},
      {"loading", [] { return loading_subject(200); }},
      {"capacity", [] { return capacity_subject(60); }}};
  constexpr unsigned kPopulation = 100;
  const Subject subject = subjects.at(arguments.at(0))();
  const fabevo::Stopwatch watch;
  PagmoSearch search(subject, kPopulation, std::stoul(arguments.at(1)));
  for (const std::string& seconds : std::span(arguments).subspan(2)) {
    while (watch.seconds() < std::stod(seconds)) search.evolve(5);
    fmt::print("{}\n", search.best().feasible() ? subject.objective(search.best()) : NAN);
  }
} catch (const std::exception& error) {
  std::fprintf(stderr,
               "usage: fabevo-pagmo lattice|grouping|loading|capacity SEED SECONDS... (%s)\n",
               error.what());
  return 2;
}
