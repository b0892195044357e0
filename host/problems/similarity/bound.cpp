#include "host/problems/similarity/bound.hpp"

#include <algorithm>
#include <numeric>

namespace fabevo::similarity {

double similarity_upper_bound(const Matrix& matrix, u32 size) {
  double total = 0;
  std::vector<double> row;
  for (u32 a = 0; a < matrix.orders; ++a) {
    row.clear();
    for (u32 b = 0; b < matrix.orders; ++b) {
      if (b != a) row.push_back(matrix.at(a, b));
    }
    const auto end = row.begin() + std::min(size - 1, matrix.orders - 1);
    std::partial_sort(row.begin(), end, row.end(), std::greater());
    total += std::accumulate(row.begin(), end, 0.0) / 2;
  }
  return total;
}

}  // namespace fabevo::similarity
