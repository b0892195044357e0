// What Problem::compile takes besides the model's code. docs/own-problem.md says how to write that.
#pragma once

#include <concepts>
#include <cstdint>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "fabevo/genes.hpp"

namespace fabevo {

/// A genome that holds each number from 0 to `size` - 1 once.
struct Permutation {
  explicit Permutation(std::integral auto its_size) : size(static_cast<std::int64_t>(its_size)) {}

  std::int64_t size;
};

/// A genome of `size` genes, each 0 or 1.
struct Bits {
  explicit Bits(std::integral auto its_size) : size(static_cast<std::int64_t>(its_size)) {}

  std::int64_t size;
};

/// A genome with a gene for each range, whose ends must fit an `int`.
struct Integers {
  explicit Integers(std::vector<GeneRange> its_ranges) : ranges(std::move(its_ranges)) {}

  std::vector<GeneRange> ranges;
};

using Encoding = std::variant<Permutation, Bits, Integers>;

/// A copy of the value for one member of a model. It may be of any type of number.
struct MemberValue {
  // NOLINTBEGIN(*-explicit-*): members are written as a plain list of names and values.
  template <class T>
    requires std::is_arithmetic_v<T>
  MemberValue(T scalar) : numbers(widened<T>(&scalar, &scalar + 1)) {}

  template <class T>
  MemberValue(const std::vector<T>& list)
      : numbers(widened<T>(list.begin(), list.end())), shape{std::ssize(list)} {}
  // NOLINTEND(*-explicit-*)

  template <class T>
  MemberValue(const T* list, std::integral auto count) : shape{static_cast<std::int64_t>(count)} {
    if (shape[0] > 0) numbers = widened<T>(list, list + count);
  }

  /// A matrix, one row after another.
  template <class T>
  MemberValue(const T* matrix, std::integral auto rows, std::integral auto columns)
      : shape{static_cast<std::int64_t>(rows), static_cast<std::int64_t>(columns)} {
    if (shape[0] > 0 && shape[1] > 0) numbers = widened<T>(matrix, matrix + (shape[0] * shape[1]));
  }

  std::variant<std::vector<std::int64_t>, std::vector<std::uint64_t>, std::vector<double>> numbers;
  std::vector<std::int64_t> shape;  ///< Empty for a scalar.

 private:
  template <class T>
  static decltype(numbers) widened(auto begin, auto end) {
    using Whole = std::conditional_t<std::is_signed_v<T>, std::int64_t, std::uint64_t>;
    return std::vector<std::conditional_t<std::is_integral_v<T>, Whole, double>>(begin, end);
  }
};

/// The members of a model, by their names in its struct.
using MemberValues = std::vector<std::pair<std::string, MemberValue>>;

}  // namespace fabevo
