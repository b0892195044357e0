// What the public classes hold.
#pragma once

#include "fabevo/problem.hpp"
#include "src/app/loaded_input.hpp"

namespace fabevo {

/// A loaded problem, with the options that are the defaults of its solve().
struct Problem::Contents {
  const ProblemSpec& spec;
  Options options;
  LoadedInput loaded;
};

/// A report, with what went wrong on the way to it.
struct Result::Contents {
  Report report;
  std::vector<std::string> warnings{};
};

}  // namespace fabevo
