// The knapsacks on the reference and cpu back ends, which differ only in their threads.
#include "kernels/backends/cpu/threaded_evaluator.hpp"
#include "kernels/common/host_workspace.hpp"
#include "kernels/common/team.hpp"
#include "kernels/problems/loading/knapsack/search.hpp"

namespace fabevo::loading {
namespace {

class Worker {
 public:
  explicit Worker(const KnapsackProblem& problem) : data_(problem.data), work_(data_) {}

  Score score(const Word* genome) {
    copy_.assign(genome, genome + data_.genome_words());
    return search(copy_.data(), {}, 0, StopToken());
  }

  Score search(Word* genome, const Random& random, u32 nodes, const StopToken& stop) {
    SerialTeam team;
    return run_task(KnapsackSearch(team, data_, *work_, genome), random, nodes, stop);
  }

 private:
  KnapsackData data_;
  HostWorkspace<KnapsackWorkspace> work_;
  Genome copy_;
};

/// Not a reference::SerialEvaluator, which would score the result again with no nodes.
class SerialKnapsacks final : public Evaluator {
 public:
  explicit SerialKnapsacks(const KnapsackProblem& problem) : inner_(problem, one_thread_, 1) {}

  void evaluate(Population& population, const StopToken& stop) override {
    inner_.evaluate(population, stop);
  }

  void improve(Population& population, const LocalSearchParams& params,
               const StopToken& stop) override {
    inner_.improve(population, params, stop);
  }

  [[nodiscard]] std::string_view backend() const override { return "reference"; }

 private:
  ThreadPool one_thread_{1};
  cpu::ThreadedEvaluator<Worker, KnapsackProblem> inner_;
};

}  // namespace

std::unique_ptr<Evaluator> reference_evaluator(const KnapsackProblem& problem) {
  return std::make_unique<SerialKnapsacks>(problem);
}

std::unique_ptr<Evaluator> cpu_evaluator(const KnapsackProblem& problem, ThreadPool& pool) {
  return std::make_unique<cpu::ThreadedEvaluator<Worker, KnapsackProblem>>(problem, pool, 1);
}

}  // namespace fabevo::loading
