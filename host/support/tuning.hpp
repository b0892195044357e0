// What a problem's Tuning is made of. A Tuning holds the values that change how well and how fast
// the search goes, but never what a plan scores. docs/algorithms.md says how they were chosen.
#pragma once

#include <algorithm>
#include <string>
#include <variant>
#include <vector>

#include "kernels/common/portable.hpp"

namespace fabevo {

/// A count that falls as a problem grows: total / size, kept from `min` to `max`.
struct InverseScale {
  u32 total;
  u32 min;
  u32 max;

  [[nodiscard]] u32 at(double size) const {
    return static_cast<u32>(std::max<double>(std::min<double>(total / size, max), min));
  }
};

/// The fields of a problem's Tuning, by name, each with the range in which it is safe.
class TuningFields {
 public:
  /// No count may be larger, which leaves room to add to one in 32 bits.
  static constexpr double kMaxCount = 1e9;

  /// One field. The Tuning that it points into must outlive it.
  struct Field {
    std::string name;
    std::variant<u32*, float*, double*> value;
    double min;
    double max;
  };

  template <class Number>
  void add(const std::string& name, Number& value, double min, double max = kMaxCount) {
    fields_.push_back({name, &value, min, max});
  }

  /// Adds `<name>_total`, `<name>_min` and `<name>_max`. The count is never below `min`.
  void add(const std::string& name, InverseScale& scale, double min) {
    add(name + "_total", scale.total, 0);
    add(name + "_min", scale.min, min);
    add(name + "_max", scale.max, min);
  }

  [[nodiscard]] const std::vector<Field>& list() const { return fields_; }

 private:
  std::vector<Field> fields_;
};

}  // namespace fabevo
