// A wide search puts all of a back end to work on one plan, or on one set of prices, where a
// population gives each team a plan of its own. Its state stays on the back end. It goes through a
// schedule in rounds, each of which is a few kernels, and the host waits once for a batch of
// rounds.
#pragma once

#include <vector>

#include "kernels/common/population.hpp"
#include "kernels/common/random.hpp"

namespace fabevo {

/// What one run of a wide search is given.
struct WideRun {
  Genome start;  ///< A feasible plan. A method may ignore it.
  u64 seed = 1;
  u32 number = 0;     ///< Runs with different numbers draw different random numbers.
  double effort = 1;  ///< The work, as a multiple of the method's usual work.

  /// The random numbers of one round.
  [[nodiscard]] Random random_for(u32 round) const {
    return {seed, RngStream::kWide, number, round};
  }
};

/// Consecutive rounds, which take the schedule from one point to another. A schedule's *progress*
/// goes from 0 to 1.
struct RoundBatch {
  u32 first;
  u32 count;
  double from;
  double to;

  /// The progress that each round makes.
  [[nodiscard]] float step() const { return static_cast<float>((to - from) / count); }

  /// The progress at the end of the i-th of these rounds.
  [[nodiscard]] float progress(u32 i) const {
    return static_cast<float>(from + ((to - from) * (i + 1) / count));
  }

  [[nodiscard]] bool is_last() const { return to >= 1; }
};

/// How a run would be cut up if time did not matter. It is the same on every back end.
struct WideSchedule {
  u32 rounds;
  u32 rounds_per_batch;  ///< Enough to hide a wait for a GPU, and few enough for a prompt stop.
  u64 warps;             ///< Those of a round's widest kernel, on a GPU with room for them all.
};

/// One run of a wide search on one back end. The same batches give the same bits on every back end,
/// instruction set and thread count.
class WideSearch {
 public:
  WideSearch() = default;
  WideSearch(const WideSearch&) = delete;
  WideSearch& operator=(const WideSearch&) = delete;
  virtual ~WideSearch() = default;

  [[nodiscard]] virtual WideSchedule schedule() const = 0;

  /// Runs the next rounds, and waits for them. Returns the plans that are now worth a look, if any.
  /// The method says what they may lack.
  virtual std::vector<Genome> advance(const RoundBatch& batch) = 0;
};

}  // namespace fabevo
