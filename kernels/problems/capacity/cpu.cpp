#include "kernels/backends/cpu/threaded_evaluator.hpp"
#include "kernels/common/aligned_vector.hpp"
#include "kernels/common/host_workspace.hpp"
#include "kernels/common/team.hpp"
#include "kernels/problems/capacity/cpu_simd.hpp"
#include "kernels/problems/capacity/local_search.hpp"
#include "kernels/problems/capacity/problem.hpp"

namespace fabevo::capacity {
namespace {

/// One thread that tries a vector of sampled weeks at a time.
class SimdWeekTeam : public SerialTeam {
 public:
  SimdWeekTeam(double* scratch, u32* at_risk) : scratch_(scratch), at_risk_(at_risk) {}

  /// Takes the nominal week on its own, since a plan that fails there needs no other test.
  friend u32 try_weeks(SimdWeekTeam& team, const Data& data, const EvalWorkspace<>& workspace,
                       double tolerance, WeekCount& count) {
    if (count.tried++ == 0) {
      route_nominal_week(data, workspace, tolerance);
      return work_per_week(data);
    }
    count = {data.weeks + 1, simd::count_misses(data, workspace.quantity, workspace.slack,
                                                tolerance, team.scratch_, team.at_risk_)};
    return kWorkPerClockCheck;
  }

 private:
  double* scratch_;
  u32* at_risk_;
};

class Worker {
 public:
  explicit Worker(const Problem& problem)
      : data_(problem.kernel_data()),
        workspace_(data_),
        scratch_(std::size_t{data_.products + data_.machines} * simd::kLanes),
        at_risk_(data_.machines) {}

  void evaluate_range(Population& population, u32 begin, u32 end) {
    if (data_.weeks == 0) {
      return simd::score_plans(data_, population.genome(begin).data(), end - begin, scratch_.data(),
                               &population.score(begin));
    }
    for (u32 i = begin; i < end; ++i) population.score(i) = score(population.genome(i).data());
  }

  Score search(Word* genome, const Random& random, u32 trials, const StopToken& stop) {
    SimdWeekTeam team(scratch_.data(), at_risk_.data());
    run_task(SearchTask<SimdWeekTeam>(team, data_, *workspace_, genome), random, trials, stop);
    return score(genome);
  }

 private:
  Score score(const Word* genome) {
    SimdWeekTeam team(scratch_.data(), at_risk_.data());
    return run_score_task(ScoreTask<SimdWeekTeam>(team, data_, *workspace_, genome));
  }

  Data data_;
  HostWorkspace<SearchWorkspace<>> workspace_;
  AlignedVector<double> scratch_;
  std::vector<u32> at_risk_;
};

}  // namespace

std::unique_ptr<Evaluator> cpu_evaluator(const Problem& problem, ThreadPool& pool) {
  constexpr std::size_t kEntriesPerTask = 1U << 17;
  const std::size_t entries = problem.network().needs.size() +
                              problem.network().alternatives.size() + problem.network().machines();
  const u32 grain = problem.kernel_data().weeks > 0
                        ? 1
                        : round_up(static_cast<u32>(kEntriesPerTask / entries) + 1, simd::kLanes);
  return std::make_unique<cpu::ThreadedEvaluator<Worker, Problem>>(problem, pool, grain);
}

}  // namespace fabevo::capacity
