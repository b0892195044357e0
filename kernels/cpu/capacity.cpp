#include "kernels/capacity/problem.hpp"
#include "kernels/capacity/search.hpp"
#include "kernels/common/aligned_vector.hpp"
#include "kernels/common/team.hpp"
#include "kernels/cpu/capacity_simd.hpp"
#include "kernels/cpu/threaded_evaluator.hpp"

namespace fabevo::capacity {
namespace {

/// One thread that tries a vector of sampled weeks at a time.
class LaneTeam : public SerialTeam {
 public:
  LaneTeam(const Stop& stop, double* scratch, u32* at_risk)
      : SerialTeam(stop), scratch_(scratch), at_risk_(at_risk) {}

  friend u32 count_misses(LaneTeam& team, const Data& data, const Ledger& ledger,
                          double tolerance) {
    return data.weeks == 0 ? 0
                           : simd::count_misses(data, ledger.quantity, ledger.spare, tolerance,
                                                team.scratch_, team.at_risk_);
  }

 private:
  double* scratch_;
  u32* at_risk_;
};

class Worker {
 public:
  explicit Worker(const Problem& problem)
      : data_(problem.flatten()),
        desk_(data_),
        scratch_(std::size_t{data_.products + data_.machines} * simd::kLanes),
        at_risk_(data_.machines) {}

  void evaluate_range(Population& population, u32 begin, u32 end) {
    if (data_.weeks == 0) {
      return simd::score_plans(data_, population.genome(begin).data(), end - begin, scratch_.data(),
                               &population.score(begin));
    }
    const Stop never;
    LaneTeam team(never, scratch_.data(), at_risk_.data());
    for (u32 i = begin; i < end; ++i)
      population.score(i) = evaluate(team, data_, *desk_, population.genome(i).data());
  }

  Score search(Word* genome, Random& random, u32 trials, const Stop& stop) {
    LaneTeam team(stop, scratch_.data(), at_risk_.data());
    return improve(team, data_, *desk_, genome, random, trials);
  }

 private:
  Data data_;
  HostWorkspace<Desk> desk_;
  AlignedVector<double> scratch_;
  std::vector<u32> at_risk_;
};

}  // namespace

std::unique_ptr<Evaluator> cpu_evaluator(const Problem& problem, ThreadPool& pool) {
  constexpr std::size_t kUsesPerTask = 1U << 17;
  const std::size_t uses =
      problem.network().needs.size() + problem.network().ways.size() + problem.network().machines();
  const u32 grain = problem.flatten().weeks > 0
                        ? 1
                        : round_up(static_cast<u32>(kUsesPerTask / uses) + 1, simd::kLanes);
  return std::make_unique<cpu::ThreadedEvaluator<Worker, Problem>>(problem, pool, grain);
}

}  // namespace fabevo::capacity
