#include <utility>

#include "kernels/backends/backend.hpp"

namespace fabevo {
namespace {

class MeteredEvaluator final : public Evaluator {
 public:
  MeteredEvaluator(std::unique_ptr<Evaluator> inner, const TeamSizes& teams, BackendMeter& meter)
      : inner_(std::move(inner)), teams_(teams), meter_(meter) {}

  void evaluate(Population& population, const StopToken& stop) override {
    const BackendMeter::Timer timer(&meter_);
    count_call(population, teams_.score, 0);
    inner_->evaluate(population, stop);
  }

  void improve(Population& population, const LocalSearchParams& params,
               const StopToken& stop) override {
    const BackendMeter::Timer timer(&meter_);
    count_call(population, params.trials == 0 ? teams_.repair : teams_.search, params.trials);
    inner_->improve(population, params, stop);
  }

  [[nodiscard]] u32 width(const Workload& workload) override { return inner_->width(workload); }

  [[nodiscard]] u32 gpu_width(std::optional<u32> trials) const override {
    return inner_->gpu_width(trials);
  }

  [[nodiscard]] std::string_view backend() const override { return inner_->backend(); }

 private:
  /// A warp takes a step for each trial, and one for the scoring.
  void count_call(const Population& population, u32 team_size, u32 trials) {
    meter_.count_call(divide_up(u64{population.size()} * team_size, u64{kWarpSize}),
                      u64{trials} + 1);
  }

  std::unique_ptr<Evaluator> inner_;
  TeamSizes teams_;
  BackendMeter& meter_;
};

}  // namespace

std::unique_ptr<Evaluator> metered_evaluator(std::unique_ptr<Evaluator> inner,
                                             const TeamSizes& teams, BackendMeter& meter) {
  return std::make_unique<MeteredEvaluator>(std::move(inner), teams, meter);
}

}  // namespace fabevo
