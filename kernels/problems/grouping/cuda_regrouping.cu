// As cuda.cu, for plans that start from today's lines.
#include "kernels/backends/cuda/device_evaluator.hpp"
#include "kernels/backends/cuda/team_kernel.cuh"
#include "kernels/backends/cuda/warp.cuh"
#include "kernels/problems/grouping/regrouping.hpp"
#include "kernels/problems/partition/evaluate.hpp"

// Code for any warp must come last.
#include "kernels/problems/grouping/regrouping-inl.hpp"

namespace fabevo::grouping {
namespace {

/// Scores the labels, and then counts the moves.
class ScoreWithMoves : public partition::ScoreTask<cuda::BlockTeam, RegroupingData> {
 public:
  FABEVO_DEVICE ScoreWithMoves(Team& team, const Data& data, const Workspace& work,
                               const Word* genome)
      : ScoreTask(team, data, work, genome), team_(team), data_(data), genome_(genome) {}

  FABEVO_DEVICE Score finish() { return data_.with_moves(team_, ScoreTask::finish(), genome_); }

 private:
  Team& team_;
  const Data& data_;
  const Word* genome_;
};

/// It takes more than 128 registers, so fewer warps are resident.
struct ResidentAnnealer : cuda_warp::RegroupingAnnealer {
  using cuda_warp::RegroupingAnnealer::RegroupingAnnealer;
  static constexpr u32 kMinResidentBlocks = 8;
};

cuda::Kernels make_kernels(const RegroupingData& data, const cuda::CurrentDevice& device) {
  return {cuda::score_kernel<ScoreWithMoves>(data, device, team_sizes(data).score),
          cuda::search_kernel<ResidentAnnealer>(data, device),
          cuda::SearchScoring::kBeforeAndAfter};
}

}  // namespace

std::unique_ptr<Evaluator> cuda_evaluator(const Regrouping& problem, int device) {
  return std::make_unique<cuda::DeviceEvaluator>(problem, device, make_kernels);
}

}  // namespace fabevo::grouping
