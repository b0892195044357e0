// Cholesky factorizations for the normal equations of an interior point method. A pivot that
// cancellation has wiped out stands for a dependent row, whose unknown is then zero.
#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

namespace fabevo::milp {

/// A dense symmetric matrix, of which only the upper triangle is used.
class DenseCholesky {
 public:
  explicit DenseCholesky(std::size_t size) : size_(size), upper_(size * size) {}

  void clear() { std::ranges::fill(upper_, 0); }
  [[nodiscard]] double* row(std::size_t i) { return &upper_[i * size_]; }

  /// Replaces the matrix by its factor. It calls `go_on` now and then, and gives up if that is
  /// false.
  bool factor(const std::function<bool()>& go_on);

  /// Replaces a right-hand side by the solution.
  void solve(std::span<double> side) const;

 private:
  void eliminate(std::size_t first, std::size_t end, std::size_t i);

  std::size_t size_;
  std::vector<double> upper_;
};

/// A symmetric band matrix in extended precision.
class BandCholesky {
 public:
  /// No nonzero is more than `width` places from the diagonal.
  BandCholesky(std::size_t size, std::size_t width)
      : size_(size), width_(width), band_(size * (width + 1)) {}

  void clear() { std::ranges::fill(band_, 0); }

  /// The entry of a row and a column, which must not be past the row.
  [[nodiscard]] long double& at(std::size_t i, std::size_t j) { return band_[place(i, j)]; }

  void factor();
  void solve(std::span<long double> side) const;

 private:
  [[nodiscard]] std::size_t place(std::size_t i, std::size_t j) const {
    return (i * (width_ + 1)) + (i - j);
  }
  [[nodiscard]] std::size_t first_in(std::size_t i) const { return i - std::min(i, width_); }

  std::size_t size_;
  std::size_t width_;
  std::vector<long double> band_;  // Once factored, the diagonal holds its reciprocals.
};

}  // namespace fabevo::milp
