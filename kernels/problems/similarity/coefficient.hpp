// The similarity coefficient of Huang, Chang and Chou (2003). Every back end adds its terms in the
// order written here, so all give the same bits.
#pragma once

#include <cmath>

#include "kernels/common/portable.hpp"

namespace fabevo::similarity {

/// Orders are stored in panels of this many, side by side, so that a vector or a run of threads
/// reads neighbours.
inline constexpr u32 kPanel = 8;

/// The two forms of the coefficient.
enum class Form : std::uint8_t {
  kMixedBatch,
  kRushOrder,  ///< Only what the first order needs beyond the second is a difference.
};

/// The orders' workloads: pointers into host or device memory, and scalars.
struct Data {
  u32 orders;
  u32 workstations;
  u32 buckets;
  const double* hours;          ///< Per panel, workstation, bucket and order of the panel.
  const double* bucket_weight;  ///< Per workstation and bucket.
  const double* weight;         ///< Per workstation.

  /// Where an order's first figure is in `hours`. The next is kPanel further on.
  [[nodiscard]] FABEVO_HD std::size_t start_of(u32 order) const {
    return (std::size_t{order - (order % kPanel)} * workstations * buckets) + (order % kPanel);
  }
};

FABEVO_HD double workstation_score(const Data& data, Form form, u32 a, u32 b, u32 workstation) {
  const std::size_t first = std::size_t{workstation} * data.buckets;
  double difference = 0;
  double most = 0;
  for (std::size_t cell = first; cell < first + data.buckets; ++cell) {
    const double p = data.hours[data.start_of(a) + (cell * kPanel)];
    const double q = data.hours[data.start_of(b) + (cell * kPanel)];
    const double gap = form == Form::kRushOrder ? hd::max(p - q, 0.0) : p - q;
    const double peak = form == Form::kRushOrder ? p : hd::max(p, q);
    difference += data.bucket_weight[cell] * (gap * gap);
    most += data.bucket_weight[cell] * (peak * peak);
  }
  return most == 0 ? 1 : 1 - sqrt(difference / most);
}

FABEVO_HD double coefficient(const Data& data, Form form, u32 a, u32 b) {
  double sum = 0;
  for (u32 workstation = 0; workstation < data.workstations; ++workstation) {
    sum += data.weight[workstation] * workstation_score(data, form, a, b, workstation);
  }
  return hd::min(sum, 1.0);  // Rounding can make the weights add up to slightly over one.
}

}  // namespace fabevo::similarity
