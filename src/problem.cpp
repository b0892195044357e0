#include "src/problem.hpp"

#include <fmt/format.h>

#include "src/capacity/kind.hpp"
#include "src/grouping/kind.hpp"
#include "src/io/text.hpp"
#include "src/lattice/kind.hpp"
#include "src/loading/kind.hpp"
#include "src/similarity/kind.hpp"

namespace fabevo {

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
