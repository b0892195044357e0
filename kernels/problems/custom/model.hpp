// All that a user's model may use. It is compiled for the CPU and for the GPU.
#pragma once

#include <type_traits>

#include "kernels/problems/custom/elementary_functions.hpp"

namespace fabevo {
namespace custom {

/// Whether this build checks every index.
#ifdef FABEVO_CHECKED
inline constexpr bool kChecked = true;
#else
inline constexpr bool kChecked = false;
#endif

/// Ends the call of a checked build. `array` is the first of its values, or null for the genome.
[[noreturn]] void index_is_out_of_range(const void* array, int indices, i64 first, i64 second);

}  // namespace custom

/// A member that holds a list of numbers, or a matrix by rows. A list has one column.
template <class T>
struct Array {
  const T* values;
  int rows;
  int columns;

  [[nodiscard]] FABEVO_HD int size() const { return rows * columns; }
  [[nodiscard]] FABEVO_HD const T* begin() const { return values; }
  [[nodiscard]] FABEVO_HD const T* end() const { return values + size(); }

  FABEVO_HD T operator[](int i) const {
    if constexpr (custom::kChecked) {
      if (i < 0 || i >= size()) custom::index_is_out_of_range(values, 1, i, 0);
    }
    return values[i];
  }

  FABEVO_HD T operator()(int row, int column) const {
    if constexpr (custom::kChecked) {
      if (row < 0 || row >= rows || column < 0 || column >= columns)
        custom::index_is_out_of_range(values, 2, row, column);
    }
    return values[(row * columns) + column];
  }
};

/// What a genome scores, or what a move adds to that. Less violation wins, and then less objective.
struct Cost {
  Cost() = default;

  template <class Objective, class Violation = int>
    requires(std::is_arithmetic_v<Objective> && std::is_arithmetic_v<Violation>)
  // NOLINTNEXTLINE(*-explicit-*): a model may return a plain number.
  FABEVO_HD Cost(Objective its_objective, Violation its_violation = 0)
      : objective(static_cast<double>(its_objective)),
        violation(static_cast<double>(its_violation)),
        from_integers_(std::is_integral_v<Objective> && std::is_integral_v<Violation>),
        is_rounded_(is_too_large(its_objective) || is_too_large(its_violation)) {}

  double objective = 0;
  double violation = 0;

 private:
  friend struct CostInspector;

  template <class Number>
  FABEVO_HD static bool is_too_large(Number number) {
    if constexpr (std::is_integral_v<Number> && sizeof number > sizeof(int)) {
      constexpr Number kLargest = Number{1} << 53;
      if constexpr (std::is_signed_v<Number>) return number > kLargest || number < -kLargest;
      return number > kLargest;
    }
    return false;
  }

  bool from_integers_ = false;
  bool is_rounded_ = false;
};

/// Genes i and j change places.
struct Swap {
  int i;
  int j;
};

/// Gene i is taken out, and put back so that it is gene j.
struct Insert {
  int i;
  int j;
};

/// The genes from i to j, with both ends, are put in reverse order. i is less than j.
struct Reverse {
  int i;
  int j;
};

/// Bit i is flipped, and bit j too if the two differ. j may be i.
struct Flip {
  int i;
  int j;
};

/// Gene i takes another value.
struct Change {
  int i;
  int value;
};

}  // namespace fabevo
