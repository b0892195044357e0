#include "src/problem.hpp"

#include <algorithm>

#include "src/capacity/kind.hpp"
#include "src/grouping/kind.hpp"
#include "src/lattice/kind.hpp"
#include "src/loading/kind.hpp"
#include "src/similarity/kind.hpp"

namespace fabevo {

const std::vector<ProblemKind>& problem_kinds() {
  static const std::vector<ProblemKind> kinds{lattice::kind(), loading::kind(), capacity::kind(),
                                              grouping::kind(), similarity::kind()};
  return kinds;
}

const ProblemKind* find_problem(std::string_view name) {
  const auto found = std::ranges::find(problem_kinds(), name, &ProblemKind::name);
  return found == problem_kinds().end() ? nullptr : &*found;
}

}  // namespace fabevo
