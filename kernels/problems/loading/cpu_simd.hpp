// The inner loops of machine loading, compiled for every instruction set.
#pragma once

#include <vector>

#include "kernels/common/aligned_vector.hpp"
#include "kernels/common/stop_token.hpp"
#include "kernels/common/task.hpp"
#include "kernels/problems/loading/search_data.hpp"

namespace fabevo::loading::simd {

inline constexpr u32 kPlans = 16;

/// A plant in 32 bits, with the scratch that scoring it takes.
struct Data32 {
  /// An alternative, in the order of Data::arcs. Lanes add in 16 bits, so a long time is split in
  /// two. Each 16-bit value stands twice in its word, which a plain load can then broadcast.
  struct Arc {
    u32 gene;  ///< The offset of its operation in `plans`.
    u32 choice;
    u32 slots;
    u32 low_time;
    u32 high_time;  ///< In units of 2^kLowTimeBits.
  };

  /// Consecutive arcs of one machine, none of whose sums can pass 16 bits.
  struct Run {
    u32 arcs;
    bool ends_machine;
  };

  /// The bits of a split time that stay in its low part. Sixty-four such parts fit in a run.
  static constexpr u32 kLowTimeBits = 10;

  /// Whether no tools are shared, no sum passes 31 bits, every arc fits an Arc, and no operation
  /// has more choices than a byte can tell apart.
  static bool suits(const Data& data);
  explicit Data32(const Data& data);

  bool splits_times;
  std::vector<Arc> arcs;
  std::vector<Run> runs;
  AlignedVector<std::uint8_t>
      plans;  ///< Per word of a genome: its low byte in each of kPlans plans.
};

/// Scores up to kPlans genomes that lie back to back, with a plan in each lane.
void score_plans(const Data& data, Data32& data32, const Word* genomes, u32 count, Score* scores);

/// run_chain (common/host_annealer.hpp) with the lanes of the best instruction set.
void anneal(const Data& data, const SearchWorkspace& work, Word* genome, const Random& random,
            u32 trials, const StopToken& stop);

}  // namespace fabevo::loading::simd
