#include "host/problems/similarity/greedy.hpp"

#include <algorithm>

#include "kernels/common/team.hpp"

namespace fabevo::similarity {

Genome fill_greedily(const Matrix& matrix, u32 size) {
  Genome labels(matrix.orders, kNone);
  std::vector<double> pull(matrix.orders);
  for (u32 first = 0; first < matrix.orders; ++first) {
    if (labels[first] != kNone) continue;
    std::ranges::fill(pull, 0);
    for (u32 joined = first, count = 0; joined != kNone && count < size; ++count) {
      labels[joined] = first;
      ArgMin next;
      for (u32 other = first + 1; other < matrix.orders; ++other) {
        if (labels[other] != kNone) continue;
        pull[other] += matrix.at(joined, other);
        next.update(-pull[other], other);
      }
      joined = next.index;
    }
  }
  return labels;
}

}  // namespace fabevo::similarity
