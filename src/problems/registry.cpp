#include "src/problems/registry.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "src/io/text.hpp"

namespace fabevo {

// Each is defined in the spec.cpp of its folder.
// clang-format off
namespace lattice { ProblemSpec spec(); }
namespace loading { ProblemSpec spec(); }
namespace capacity { ProblemSpec spec(); }
namespace grouping { ProblemSpec spec(); }
namespace similarity { ProblemSpec spec(); }
// clang-format on

const std::vector<ProblemSpec>& problem_specs() {
  static const std::vector<ProblemSpec> specs{lattice::spec(), loading::spec(), capacity::spec(),
                                              grouping::spec(), similarity::spec()};
  return specs;
}

const ProblemSpec& require_problem(std::string_view name) {
  std::vector<std::string> names;
  for (const ProblemSpec& spec : problem_specs()) {
    if (spec.name == name) return spec;
    names.push_back(spec.name);
  }
  throw InputError(
      fmt::format("there is no problem {}, only {}", quote(name), fmt::join(names, ", ")));
}

}  // namespace fabevo
