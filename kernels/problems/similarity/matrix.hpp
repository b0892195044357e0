#pragma once

#include <optional>
#include <span>
#include <vector>

#include "kernels/backends/backend.hpp"
#include "kernels/common/aligned_vector.hpp"
#include "kernels/common/arena.hpp"
#include "kernels/problems/similarity/coefficient.hpp"

namespace fabevo::similarity {

/// Owns the arrays behind Data.
class Workloads {
 public:
  /// All hours start at zero. Call set_load_rates() before comparing.
  Workloads(u32 orders, u32 workstations, u32 buckets)
      : orders_(orders),
        buckets_(buckets),
        hours_(std::size_t{round_up(orders, kPanel)} * workstations * buckets),
        bucket_weight_(std::size_t{workstations} * buckets),
        weight_(workstations) {}

  /// A cell is workstation * buckets + bucket.
  [[nodiscard]] std::size_t cells() const { return bucket_weight_.size(); }
  [[nodiscard]] double& hours(u32 order, std::size_t cell) {
    return hours_[kernel_data().start_of(order) + (cell * kPanel)];
  }

  [[nodiscard]] double hours(u32 order, std::size_t cell) const {
    return hours_[kernel_data().start_of(order) + (cell * kPanel)];
  }

  /// Sets the weights from a load rate per cell. If every rate is zero, all weigh the same.
  void set_load_rates(std::span<const double> rates);

  template <class Uploader = HostPointers>
  [[nodiscard]] Data kernel_data(Uploader&& upload = {}) const {
    return {orders_,        static_cast<u32>(weight_.size()), buckets_,
            upload(hours_), upload(bucket_weight_),           upload(weight_)};
  }

 private:
  u32 orders_;
  u32 buckets_;
  AlignedVector<double> hours_;
  std::vector<double> bucket_weight_;
  std::vector<double> weight_;
};

/// Rows `first` to `first + count` of the matrix of coefficients, with a column for every order.
struct Rows {
  Form form;
  u32 first;
  u32 count;
};

/// Rows of the matrix of coefficients, and the back end that computed them.
struct Comparison {
  std::vector<double> similarity;
  std::string_view backend;
};

/// The row of one rush order or, without one, the whole matrix in the form for mixed batches.
/// There is no best so far, so only an interrupt stops it, by throwing Interrupted.
Comparison compare(const Workloads& workloads, std::optional<u32> rush,
                   const BackendOptions& options, ThreadPool& pool, const StopToken& stop);

/// The rows that a GPU works out in one launch.
u32 rows_per_strip(const Workloads& workloads);

// Each back end fills `result` with the rows, or returns early if interrupted. In the symmetric
// form it may skip what is below the diagonal.
void compare_on_cpu(const Workloads& workloads, const Rows& rows, ThreadPool& pool,
                    const StopToken& stop, double* result);
void compare_on_cuda(const Workloads& workloads, const Rows& rows, int device,
                     const StopToken& stop, double* result);

}  // namespace fabevo::similarity
