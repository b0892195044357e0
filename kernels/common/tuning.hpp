// A tuning value changes how well or how fast a search goes, but never what a plan scores. Those
// that --tune can set are each declared once, as a member of a struct that begins with a Tuner:
//
//     struct Tuning {
//       Tuner tune;
//       u32 sweeps = tune("sweeps", 3U, {0, 100}, "The reason for this value.");
//     };
//
// `Tuning{}` has the defaults. `Tuning{Tuner(source)}` asks `source` for each value in turn, which
// both lists the values and sets them.
#pragma once

#include <type_traits>

#include "kernels/common/portable.hpp"

namespace fabevo {

/// The declaration of one tuning value.
struct TuningValue {
  /// The values that are safe. By default there is room to add to a count in 32 bits.
  struct Range {
    double min;
    double max = 1e9;
  };

  const char* name;
  double default_value;
  Range range;
  bool is_whole;
  const char* reason;
};

/// Decides each tuning value.
class TuningSource {
 public:
  virtual ~TuningSource() = default;

  /// Returns a number within the value's range.
  virtual double read(const TuningValue& value) = 0;
};

/// Gives the members of a tuning struct their values. It is used only while the struct is made.
class Tuner {
 public:
  Tuner() = default;
  explicit Tuner(TuningSource& source) : source_(&source) {}

  template <class Number>
  Number operator()(const char* name, Number default_value, TuningValue::Range range,
                    const char* reason) const {
    if (source_ == nullptr) return default_value;
    return static_cast<Number>(source_->read(
        {name, static_cast<double>(default_value), range, std::is_integral_v<Number>, reason}));
  }

 private:
  TuningSource* source_ = nullptr;
};

/// The tuning value of every search whose team on a GPU is a warp.
inline u32 tune_shared_bytes_per_warp(const Tuner& tune) {
  return tune("shared_bytes_per_warp", 12 * 1024U, {0, 48 * 1024},
              "A chain whose arrays are larger keeps them in global memory. The default leaves 8 "
              "warps resident in 100 KiB; with fewer, more warps that wait for the cache are "
              "likely to be faster.");
}

/// The tuning value of every problem that has a wide search (wide_search.hpp).
inline float tune_wide_effort(const Tuner& tune) {
  return tune("wide_effort", 1.0F, {0, 100},
              "Multiplies the work of those runs of a wide search that no time limit sizes. Zero "
              "leaves the wide searches out.");
}

}  // namespace fabevo
