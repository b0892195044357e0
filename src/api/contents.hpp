// What the public classes hold.
#pragma once

#include "fabevo/problem.hpp"
#include "src/app/loaded_input.hpp"

namespace fabevo {

struct Problem::Contents {
  const ProblemSpec& spec;
  Options options;
  LoadedInput loaded;
  std::vector<std::string> warnings;
};

struct Result::Contents {
  Report report;
  std::vector<std::string> warnings{};
};

}  // namespace fabevo
