#include "host/milp/cholesky.hpp"

#include <cmath>
#include <limits>

namespace fabevo::milp {
namespace {

/// The rows that are eliminated from each later one while they are in the cache.
constexpr std::size_t kPanelRows = 48;

/// The reciprocal root of a pivot, or zero if little but rounding is left of its `diagonal`.
template <class Real>
Real reciprocal_root(Real pivot, Real diagonal) {
  return pivot > 4 * std::numeric_limits<Real>::epsilon() * diagonal ? 1 / std::sqrt(pivot) : 0;
}

}  // namespace

/// Takes the finished rows from `first` to `end` off row i, four at a time.
void DenseCholesky::eliminate(std::size_t first, std::size_t end, std::size_t i) {
  double* __restrict target = row(i);
  const std::size_t size = size_;
  std::size_t k = first;
  for (; k + 4 <= end; k += 4) {
    const double* __restrict a = row(k);
    const double* __restrict b = row(k + 1);
    const double* __restrict c = row(k + 2);
    const double* __restrict d = row(k + 3);
    if (a[i] == 0 && b[i] == 0 && c[i] == 0 && d[i] == 0) continue;
    for (std::size_t j = i; j < size; ++j)
      target[j] -= ((a[i] * a[j]) + (b[i] * b[j])) + ((c[i] * c[j]) + (d[i] * d[j]));
  }
  for (; k < end; ++k) {
    const double* __restrict a = row(k);
    for (std::size_t j = i; j < size; ++j) target[j] -= a[i] * a[j];
  }
}

// The diagonal of the factor is kept as its reciprocals.
bool DenseCholesky::factor(const std::function<bool()>& go_on) {
  // Entries this far below their pivot are dropped, or they would decay into slow subnormal
  // numbers.
  constexpr double kNegligible = 1e-30;
  std::vector<double> diagonal(size_);
  for (std::size_t i = 0; i < size_; ++i) diagonal[i] = row(i)[i];
  for (std::size_t first = 0; first < size_; first += kPanelRows) {
    if (!go_on()) return false;
    const std::size_t end = std::min(first + kPanelRows, size_);
    for (std::size_t i = first; i < end; ++i) {
      eliminate(first, i, i);
      double* own = row(i);
      const double scale = reciprocal_root(own[i], diagonal[i]);
      for (std::size_t j = i + 1; j < size_; ++j)
        own[j] = std::abs(own[j]) > kNegligible * own[i] ? own[j] * scale : 0;
      own[i] = scale;
    }
    for (std::size_t i = end; i < size_; ++i) eliminate(first, end, i);
  }
  return true;
}

void DenseCholesky::solve(std::span<double> side) const {
  for (std::size_t i = 0; i < size_; ++i) {
    const double* own = &upper_[i * size_];
    const double value = side[i] *= own[i];
    for (std::size_t j = i + 1; j < size_; ++j) side[j] -= own[j] * value;
  }
  for (std::size_t i = size_; i-- > 0;) {
    const double* own = &upper_[i * size_];
    double value = side[i];
    for (std::size_t j = i + 1; j < size_; ++j) value -= own[j] * side[j];
    side[i] = value * own[i];
  }
}

void BandCholesky::factor() {
  for (std::size_t i = 0; i < size_; ++i) {
    for (std::size_t j = first_in(i); j <= i; ++j) {
      long double value = at(i, j);
      for (std::size_t k = first_in(i); k < j; ++k) value -= at(i, k) * at(j, k);
      at(i, j) = j < i ? value * at(j, j) : reciprocal_root(value, at(i, i));
    }
  }
}

void BandCholesky::solve(std::span<long double> side) const {
  for (std::size_t i = 0; i < size_; ++i) {
    for (std::size_t j = first_in(i); j < i; ++j) side[i] -= band_[place(i, j)] * side[j];
    side[i] *= band_[place(i, i)];
  }
  for (std::size_t i = size_; i-- > 0;) {
    side[i] *= band_[place(i, i)];
    for (std::size_t j = first_in(i); j < i; ++j) side[j] -= band_[place(i, j)] * side[i];
  }
}

}  // namespace fabevo::milp
