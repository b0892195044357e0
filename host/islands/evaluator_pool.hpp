#pragma once

#include <vector>

#include "kernels/backends/backend.hpp"

namespace fabevo {

/// One problem, loaded on each processor that this rank's islands use: the CPU, or some GPUs.
class EvaluatorPool {
 public:
  using Factory = std::function<std::unique_ptr<Evaluator>(const BackendOptions&)>;

  /// Calls `make` once for each of the `devices`, of which there must be one at least. It is kept,
  /// since it may own the problem.
  EvaluatorPool(Factory make, const BackendOptions& options, std::span<const int> devices);

  EvaluatorPool() = default;
  explicit EvaluatorPool(std::unique_ptr<Evaluator> only) {
    evaluators_.push_back(std::move(only));
  }

  /// The evaluator of an island. They take the islands in turn.
  [[nodiscard]] Evaluator& of(u32 island) const {
    return *evaluators_[island % evaluators_.size()];
  }

  /// Calls `work(island)` for each island, with a thread per evaluator. If any throw, one exception
  /// is rethrown.
  void for_each(u32 islands, const std::function<void(u32)>& work) const;

  /// The greatest Evaluator::width.
  [[nodiscard]] u32 width(const Workload& workload) const;
  /// The greatest Evaluator::gpu_width.
  [[nodiscard]] u32 gpu_width(std::optional<u32> trials) const;

  /// The back end in use, which is "cuda" if any evaluator is on a GPU now.
  [[nodiscard]] std::string_view backend() const;

  /// What the evaluators have warned of since the last call.
  [[nodiscard]] std::vector<std::string> take_warnings();

 private:
  Factory make_;
  std::vector<std::vector<std::string>> warnings_;  // A list for each thread, so none is locked.
  std::vector<std::unique_ptr<Evaluator>> evaluators_;
};

}  // namespace fabevo
