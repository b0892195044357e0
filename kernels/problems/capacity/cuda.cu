// Routing a plan in a week is sequential, so there is a thread for each plan and week. With sampled
// weeks a block has a plan, and without them each thread has its own.
#include "kernels/backends/cuda/device_evaluator.hpp"
#include "kernels/backends/cuda/team_kernel.cuh"
#include "kernels/problems/capacity/local_search.hpp"
#include "kernels/problems/capacity/problem.hpp"

namespace fabevo::capacity {
namespace {

/// One thread, with a plan that has only the nominal week. The threads of a warp walk the same
/// routes in step, so they do not diverge.
struct PlanTeam : cuda::ThreadTeam {
  __device__ friend u32 try_weeks(PlanTeam& /*team*/, const Data& data,
                                  const EvalWorkspace<InterleavedArena>& workspace,
                                  double tolerance, WeekCount& count) {
    route_nominal_week(data, workspace, tolerance);
    count.tried = 1;
    return work_per_week(data);
  }
};

template <class Team, class ArenaType>
cuda::Kernels kernels_of(const Data& data, const cuda::CurrentDevice& device) {
  const TeamSizes teams = team_sizes(data);
  return {cuda::score_kernel<ScoreTask<Team, ArenaType>>(data, device, teams.score),
          cuda::search_kernel<SearchTask<Team, ArenaType>>(data, device, teams.search),
          cuda::SearchScoring::kAfter};
}

}  // namespace

std::unique_ptr<Evaluator> cuda_evaluator(const Problem& problem, int device) {
  return std::make_unique<cuda::DeviceEvaluator>(problem, device,
                                                 problem.kernel_data().weeks == 0
                                                     ? kernels_of<PlanTeam, InterleavedArena>
                                                     : kernels_of<cuda::BlockTeam, Arena>);
}

}  // namespace fabevo::capacity
