#include "src/problems/registry.hpp"

#include <fmt/format.h>

#include "src/io/text.hpp"

namespace fabevo {

// Each is defined in the spec.cpp of its folder.
// clang-format off
namespace lattice { ProblemKind kind(); }
namespace loading { ProblemKind kind(); }
namespace capacity { ProblemKind kind(); }
namespace grouping { ProblemKind kind(); }
namespace similarity { ProblemKind kind(); }
// clang-format on

const std::vector<ProblemKind>& problem_kinds() {
  static const std::vector<ProblemKind> kinds{lattice::kind(), loading::kind(), capacity::kind(),
                                              grouping::kind(), similarity::kind()};
  return kinds;
}

const ProblemKind& require_problem(std::string_view name) {
  std::vector<std::string> names;
  for (const ProblemKind& kind : problem_kinds()) {
    if (kind.name == name) return kind;
    names.push_back(kind.name);
  }
  throw InputError(
      fmt::format("there is no problem {}, only {}", quote(name), fmt::join(names, ", ")));
}

}  // namespace fabevo
