#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "kernels/common/team_sizes.hpp"
#include "kernels/common/wide_search.hpp"
#include "kernels/problems/loading/problem.hpp"
#include "kernels/problems/loading/propagation/data.hpp"

namespace fabevo::loading {

/// Belief propagation as a wide search, and the arrays behind MessageData. Its plans may overload
/// machines, and their sequence is that of the parts' numbers.
class Propagation {
 public:
  /// Whether the method can take a plant. It knows no limit that machines share.
  static bool takes(const Data& data);

  /// `problem` must have its hints, and outlive this.
  explicit Propagation(const Problem& problem);

  template <class Uploader = HostPointers>
  [[nodiscard]] MessageData kernel_data(Uploader&& upload = {}) const {
    MessageData data = scalars_;
    data.plant = problem_.kernel_data(upload);
    data.part_value = upload(part_value_);
    data.first_prices = upload(first_prices_);
    data.time = upload(time_);
    data.slots = upload(slots_);
    data.value = upload(value_);
    data.shift = upload(shift_);
    data.operation = upload(operation_);
    return data;
  }

  /// The plan that one replica's choices stand for.
  [[nodiscard]] Genome plan_of(std::span<const Choice> choices) const;

 private:
  void choose_units(const Data& data);
  void list_arcs(const Data& data);

  const Problem& problem_;
  MessageData scalars_{};
  double value_per_cof_ = 1;
  std::vector<float> part_value_;
  std::vector<Multipliers> first_prices_;
  std::vector<float> time_;
  std::vector<float> slots_;
  std::vector<float> value_;
  std::vector<i32> shift_;
  std::vector<u32> operation_;
};

std::unique_ptr<WideSearch> reference_search(const Propagation& method, const WideRun& run,
                                             ThreadPool& pool);
std::unique_ptr<WideSearch> cpu_search(const Propagation& method, const WideRun& run,
                                       ThreadPool& pool);
std::unique_ptr<WideSearch> cuda_search(const Propagation& method, const WideRun& run, int device);

}  // namespace fabevo::loading
