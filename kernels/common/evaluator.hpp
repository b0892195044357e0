#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "kernels/common/improvement.hpp"
#include "kernels/common/launch_limits.hpp"
#include "kernels/common/population.hpp"
#include "kernels/common/stop_token.hpp"
#include "kernels/common/task.hpp"

namespace fabevo {

/// What a search will ask of a back end, so that the back end can say how wide it should be.
struct Workload {
  /// The trials of each call of improve(). If unset, the calls are of evaluate().
  std::optional<u32> trials;
  u32 narrow_population;  ///< The population at which the search needs the least work in all.
  std::function<Population(u32 size)> sample;  ///< Makes individuals like those of the search.
  StopToken stop;                              ///< The search's time limit.
};

/// One problem, loaded on one back end.
///
/// Unless `stop` is requested, both calls give the same bits on every back end, instruction set and
/// thread count. Once it is, they return soon: each individual then has either its true score or
/// Score::unscored(). After a BackendError, the population's contents are unspecified.
class Evaluator {
 public:
  Evaluator() = default;
  Evaluator(const Evaluator&) = delete;
  Evaluator& operator=(const Evaluator&) = delete;
  virtual ~Evaluator() = default;

  /// Scores every genome.
  virtual void evaluate(Population& population, const StopToken& stop) = 0;

  /// Repairs every genome, runs a bounded local search from it, and scores the result.
  virtual void improve(Population& population, const LocalSearchParams& params,
                       const StopToken& stop) = 0;

  /// How many individuals keep the back end busy.
  [[nodiscard]] virtual u32 width(const Workload& /*workload*/) { return 1; }

  /// How many individuals would keep busy a GPU that has the problem loaded, or zero if none has.
  [[nodiscard]] virtual u32 gpu_width(std::optional<u32> /*trials*/) const { return 0; }

  /// Holds later calls to these limits, if they run on a GPU.
  virtual void limit_launches(const LaunchLimits& /*limits*/) {}

  /// The back end now in use: "reference", "cpu" or "cuda".
  [[nodiscard]] virtual std::string_view backend() const = 0;
};

}  // namespace fabevo
