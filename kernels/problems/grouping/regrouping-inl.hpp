// The annealer of grouping, with a penalty on moves. This is code for any warp: see
// common/warp-inl.hpp.

#include "kernels/problems/grouping/local_search-inl.hpp"

namespace fabevo::grouping::FABEVO_WARP {

/// The `CostModel` of partition/solution_state-inl.hpp, for lines.
class RegroupingCostModel : public CostModel {
 public:
  static constexpr bool kHasLines = true;
  using Data = RegroupingData;
  using CostModel::CostModel;

  /// Under ATR most chains look for fewer tools. The others keep the tools, and lower SSE.
  FABEVO_DEVICE static AnnealParams draw_params(const Data& data, SplitMix64& rng, float sweeps) {
    constexpr u32 kChainsPerTieBreak = 5;
    const bool seeks_tools =
        data.goal.objective == Objective::kAtr && rng.below(kChainsPerTieBreak) != 0;
    AnnealParams params = CostModel::draw_params(data, seeks_tools, rng, sweeps);
    // Noise passes a price of one with probability 2^(-1 / temperature), on each of these moves.
    const float moves =
        static_cast<float>(data.items.count) * static_cast<float>(data.lines.count + 1);
    params.temperature_per_price = data.tuning.move_temperature *
                                   rng.between(data.tuning.min_temperature_share, 1) /
                                   log2_of(2 * moves);
    return params;
  }

  FABEVO_DEVICE static float temperature_scale(const Data& /*data*/, u32 /*item*/) { return 1; }

  /// A move starts at about the price of a tool, or of a product's SSE.
  FABEVO_DEVICE static partition::MovePenalty draw_penalty(const Data& data,
                                                           const AnnealParams& params,
                                                           SplitMix64& rng) {
    constexpr float kLeastShare = 1e-3F;
    const float unit =
        params.slack_weight != 0 ? 1 : maximum(static_cast<float>(data.goal.sse_per_product), 1.0F);
    return {unit * rng.between(0.1F, 1), unit * kLeastShare, 0};
  }
};

/// The local search of regrouping.
using RegroupingAnnealer = partition::FABEVO_WARP::Annealer<RegroupingCostModel>;

}  // namespace fabevo::grouping::FABEVO_WARP
