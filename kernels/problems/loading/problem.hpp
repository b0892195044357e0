#pragma once

#include <memory>
#include <ranges>
#include <vector>

#include "kernels/backends/cpu/thread_pool.hpp"
#include "kernels/common/arena.hpp"
#include "kernels/common/evaluator.hpp"
#include "kernels/common/team_sizes.hpp"
#include "kernels/problems/loading/coarse.hpp"
#include "kernels/problems/loading/plant.hpp"
#include "kernels/problems/loading/tooling_arrays.hpp"

namespace fabevo::loading {

inline auto operations_of(const Data& data, u32 part) {
  return std::views::iota(data.first_operation[part], data.first_operation[part + 1]);
}

inline auto alternatives_of(const Data& data, u32 operation) {
  return std::views::iota(data.first_alternative[operation], data.first_alternative[operation + 1]);
}

/// The most arcs of any one machine.
inline u32 most_arcs(const Data& data) {
  u32 most = 0;
  for (u32 m = 0; m < data.machines; ++m)
    most = hd::max(most, data.first_arc[m + 1] - data.first_arc[m]);
  return most;
}

/// Owns the arrays behind SearchHintsView.
struct SearchHints {
  std::vector<Multipliers> multipliers;
  std::vector<float> regret;
  std::vector<float> profit;
  float step = 1;
  Multipliers typical{1, 1};
};

/// Owns the arrays behind Data. Numbers with up to nine decimals are kept exactly, if they fit.
class Problem {
 public:
  /// Some batch and some machine's minutes must be above zero.
  explicit Problem(const Plant& plant);

  /// Call this before making an evaluator.
  void set_hints(SearchHints hints) { hints_ = std::move(hints); }

  /// Call this before making an evaluator.
  void set_tuning(const SearchTuning& tuning) { scalars_.tuning = tuning; }

  [[nodiscard]] double minutes(i64 time) const { return static_cast<double>(time) / time_scale_; }
  [[nodiscard]] double units(i64 batch) const { return static_cast<double>(batch) / batch_scale_; }
  /// The COF of a plan with no unbalance and every part. For throughput, COF is in units of value.
  [[nodiscard]] double ideal() const { return ideal_; }
  [[nodiscard]] double cof(const Score& score) const {
    return ideal_ - from_ordered(score.primary);
  }

  template <class Uploader = HostPointers>
  [[nodiscard]] Data kernel_data(Uploader&& upload = {}) const {
    Data data = scalars_;
    data.batch = upload(batch_);
    data.first_operation = upload(first_operation_);
    data.first_alternative = upload(first_alternative_);
    data.part_of = upload(part_of_);
    data.operation_of = upload(operation_of_);
    data.alternative = upload(alternatives_);
    data.limits = upload(limits_);
    data.first_arc = upload(first_arc_);
    data.arcs = upload(arcs_);
    data.coarse = coarse_.kernel_data(upload);
    data.tooling = tooling_.kernel_data(upload);
    if (data.tooling.active()) data.coarse_tooling = coarse_.tooling(upload);
    data.hints = {upload(hints_.multipliers), upload(hints_.regret), upload(hints_.profit),
                  hints_.step, hints_.typical};
    return data;
  }

 private:
  void quantize_batches(const Plant& plant);
  void quantize_times(const Plant& plant);
  void list_arcs();

  Data scalars_{};
  double ideal_;
  double batch_scale_ = 1;
  double time_scale_ = 1;
  std::vector<i64> batch_;
  std::vector<u32> first_operation_;
  std::vector<u32> first_alternative_;
  std::vector<u32> part_of_;
  std::vector<u32> operation_of_;
  std::vector<Alternative> alternatives_;
  std::vector<Resources> limits_;
  std::vector<u32> first_arc_;
  std::vector<u32> arcs_;
  ToolingArrays tooling_;
  CoarseArrays coarse_;
  SearchHints hints_;
};

/// A plan added up by the reference.
struct ReferenceResult {
  std::vector<Resources> used;  ///< Per machine.
  std::vector<u32> users;       ///< Per mount.
  std::vector<u32> holders;     ///< Per tool: the machines that hold it.
  Totals totals;
};
ReferenceResult reference_evaluate(const Data& data, const Word* genome);

TeamSizes team_sizes(const Data& data);

std::unique_ptr<Evaluator> reference_evaluator(const Problem& problem);
std::unique_ptr<Evaluator> cpu_evaluator(const Problem& problem, ThreadPool& pool);
std::unique_ptr<Evaluator> cuda_evaluator(const Problem& problem, int device);

}  // namespace fabevo::loading
