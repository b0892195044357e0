// Delta evaluation for the batching annealer: the similarity that a move loses.

#include "kernels/problems/partition/pricing-inl.hpp"
#include "kernels/problems/similarity/problem.hpp"

namespace fabevo::similarity::FABEVO_WARP {

using namespace fabevo::FABEVO_WARP;
using partition::AnnealParams;
using partition::GroupEstimate;
using partition::GroupSums;

/// Evaluates the moves and swaps of one order, from differences of integers: the sums of a large
/// batch would drown them in single precision.
struct MoveDeltas {
  const i32* own_pairs;
  i32 own;  ///< The order's affinity to the rest of its batch.

  FABEVO_DEVICE static bool needs_pairs() { return true; }

  [[nodiscard]] FABEVO_DEVICE Floats move(const Lanes& /*batches*/, Ints affinity) const {
    return to_float(broadcast(own) - affinity);
  }

  [[nodiscard]] FABEVO_DEVICE Floats swap(const Lanes& partners, Ints affinity,
                                          Ints partner_affinity) const {
    return move(partners, affinity) + to_float(partners.load(own_pairs) - partner_affinity);
  }
};

/// The `CostModel` of partition/solution_state-inl.hpp.
class CostModel {
 public:
  using Data = BatchData;
  static constexpr bool kTakesRules = false;
  static constexpr bool kHasLines = false;
  using Workspace = partition::SearchWorkspace;

  /// There are no cluster moves, since batches are nearly all full.
  FABEVO_DEVICE static AnnealParams draw_params(const Data& data, SplitMix64& rng, float sweeps) {
    AnnealParams params{};
    params.temperature = data.spread * rng.between(0, data.tuning.temperature) *
                         minimum(sweeps / data.tuning.sweeps_for_full_temperature, 1.0F);
    return params;
  }

  FABEVO_DEVICE static float temperature_scale(const Data& /*data*/, u32 /*item*/) { return 1; }

  /// The similarity within each batch, negated, in the fixed point of the exact pairs.
  FABEVO_DEVICE static Floats group_costs(const Data& data,
                                          const partition::FABEVO_WARP::LaneGroups& batches,
                                          const partition::RunningSums& /*near*/) {
    return batches.pairs * (-0.5F * data.pair_unit);
  }

  FABEVO_DEVICE CostModel(const Data& data, const Workspace& work, const AnnealParams& /*params*/)
      : data_(data), work_(work) {}

  [[nodiscard]] FABEVO_DEVICE GroupEstimate estimate(const GroupSums& sums,
                                                     const u32* /*members*/) const {
    const float energy = -0.5F * sums.pairs;
    return {0, energy * data_.pair_unit, energy, false};
  }

  FABEVO_DEVICE static void cache_group(u32 /*label*/, const GroupSums& /*sums*/) {}
  FABEVO_DEVICE static void cache_member(u32 /*item*/, const GroupSums& /*rest*/,
                                         const GroupEstimate& /*group*/) {}

  [[nodiscard]] FABEVO_DEVICE MoveDeltas move_deltas(u32 item, const GroupSums& /*rest*/,
                                                     i64 /*integer*/) const {
    return {work_.own_pairs, work_.own_pairs[item]};
  }

 private:
  const Data& data_;
  const Workspace& work_;
};

/// The local search of batching.
using Annealer = partition::FABEVO_WARP::Annealer<CostModel>;

}  // namespace fabevo::similarity::FABEVO_WARP
