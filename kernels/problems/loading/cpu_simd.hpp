// The inner loops of machine loading, compiled for every instruction set.
#pragma once

#include <vector>

#include "kernels/common/aligned_vector.hpp"
#include "kernels/common/task.hpp"
#include "kernels/problems/loading/search_data.hpp"

namespace fabevo::loading::simd {

inline constexpr u32 kPlans = 16;

/// A plant in 32 bits, with the scratch that scoring it takes.
struct Data32 {
  /// An alternative, in the order of Data::arcs.
  struct Arc {
    u32 operation;
    u32 choice;
    u32 time;
    u32 slots;
  };

  /// Whether no sum passes 31 bits, and no operation has more choices than a byte can tell apart.
  static bool suits(const Data& data);
  explicit Data32(const Data& data);

  std::vector<Arc> arcs;
  std::size_t row_bytes;  ///< The words of a genome, and padding.
  AlignedVector<std::uint8_t> front;
  AlignedVector<std::uint8_t> back;
};

/// Scores up to kPlans genomes that lie back to back, with a plan in each lane.
void score_plans(const Data& data, Data32& data32, const Word* genomes, u32 count, Score* scores);

/// run_chain (common/host_annealer.hpp) with the lanes of the best instruction set.
void anneal(const Data& data, const SearchWorkspace& work, Word* genome, const Random& random,
            u32 trials, const StopToken& stop);

}  // namespace fabevo::loading::simd
