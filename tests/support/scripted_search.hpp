// A wide search that does no work, for tests of what drives it.
#pragma once

#include "host/problems/grouping/memetic.hpp"
#include "host/solve/wide_runner.hpp"

namespace fabevo::test {

/// A run of WideRunner on two products, which need one tool together and two apart. The search puts
/// them together in its last batch, and calls `on_batch` in each.
class ScriptedRun {
 public:
  using OnBatch = std::function<void(const WideRun&, Backend, const RoundBatch&)>;

  static constexpr u32 kRounds = 100;

  ScriptedRun(Settings settings, const StopToken& stop, OnBatch on_batch)
      : context(std::move(settings), pool_, stop),
        optimizer(context, problem_, grouping::criterion_of(problem_), {stop, Effort::kLimited}),
        runner(optimizer,
               {"scripted",
                [on_batch = std::move(on_batch)](const WideRun& run, const BackendOptions& options,
                                                 ThreadPool& /*pool*/) {
                  return std::make_unique<Search>(run, options.backend, on_batch);
                },
                [this](const Genome& plan) { return optimizer.scored(plan); }, 1000}) {
    optimizer.offer(Genome{0, 1});
  }

  [[nodiscard]] bool has_plan() const { return optimizer.best().genome == Genome{0, 0}; }

 private:
  class Search final : public WideSearch {
   public:
    Search(WideRun run, Backend backend, const OnBatch& on_batch)
        : run_(std::move(run)), backend_(backend), on_batch_(on_batch) {}

    [[nodiscard]] WideSchedule schedule() const override {
      return {static_cast<u32>(kRounds * run_.effort), 10, 7};
    }

    std::vector<Genome> advance(const RoundBatch& batch) override {
      on_batch_(run_, backend_, batch);
      return batch.is_last() ? std::vector<Genome>(1, Genome{0, 0}) : std::vector<Genome>();
    }

   private:
    WideRun run_;
    Backend backend_;
    const OnBatch& on_batch_;
  };

  ThreadPool pool_{1};
  grouping::Problem problem_{{2, {10, 10, 10, 10}, {0, 0}, {0, 0}}, {}, pool_};

 public:
  SolveContext context;
  GeneticOptimizer optimizer;
  WideRunner runner;
};

}  // namespace fabevo::test
