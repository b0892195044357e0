#include "src/app/problem_spec.hpp"

#include <fmt/format.h>

#include "src/io/text.hpp"
#include "src/problems/capacity/spec.hpp"
#include "src/problems/grouping/spec.hpp"
#include "src/problems/lattice/spec.hpp"
#include "src/problems/loading/spec.hpp"
#include "src/problems/similarity/spec.hpp"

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
