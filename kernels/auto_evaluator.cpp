#include <utility>

#include "kernels/backend.hpp"

namespace fabevo {
namespace {

// Starting CUDA costs some tenths of a second, which a short run on few individuals cannot earn
// back. Either of these is reason enough to try.
constexpr double kCpuSecondsBeforeTrial = 1.0;
constexpr u32 kPopulationForTrial = 256;

// The first batch on a GPU also allocates and loads code, so the second is the one timed.
constexpr u32 kTrialBatches = 2;

class AutoEvaluator final : public Evaluator {
 public:
  AutoEvaluator(std::unique_ptr<Evaluator> cpu, OpenEvaluator open_gpu, Warn warn)
      : cpu_(std::move(cpu)), open_gpu_(std::move(open_gpu)), warn_(std::move(warn)) {}

  void evaluate(Population& population, const Stop& stop) override {
    run(population, stop, [&](Evaluator& chosen) { chosen.evaluate(population, stop); });
  }

  void improve(Population& population, const Improvement& how, const Stop& stop) override {
    run(population, stop, [&](Evaluator& chosen) { chosen.improve(population, how, stop); });
  }

  [[nodiscard]] std::string_view backend() const override {
    return (gpu_ ? gpu_ : cpu_)->backend();
  }

 private:
  template <class Call>
  void run(Population& population, const Stop& stop, Call call) {
    if ((gpu_ || trial_is_due(population, stop)) && run_on_gpu(population, call)) return;
    const Stopwatch watch;
    call(*cpu_);
    last_cpu_seconds_ = watch.seconds();
    cpu_seconds_ += last_cpu_seconds_;
    ++cpu_batches_;
  }

  [[nodiscard]] bool trial_is_due(const Population& population, const Stop& stop) const {
    if (!open_gpu_ || cpu_batches_ == 0) return false;
    if (stop.seconds_left().value_or(kCpuSecondsBeforeTrial) < kCpuSecondsBeforeTrial) return false;
    return population.size() >= kPopulationForTrial || cpu_seconds_ >= kCpuSecondsBeforeTrial;
  }

  /// Returns false, with the population as it was, if the GPU could not do the work.
  template <class Call>
  bool run_on_gpu(Population& population, Call call) {
    backup_ = population;
    try {
      if (!gpu_) gpu_ = std::exchange(open_gpu_, nullptr)();
      if (!gpu_) return false;
      const Stopwatch watch;
      call(*gpu_);
      if (++gpu_batches_ == kTrialBatches && watch.seconds() > last_cpu_seconds_) gpu_.reset();
      return true;
    } catch (const BackendError& error) {
      if (warn_) warn_(std::string(error.what()) + "; going on with the CPU");
      gpu_.reset();
      population = backup_;
      return false;
    }
  }

  std::unique_ptr<Evaluator> cpu_;
  std::unique_ptr<Evaluator> gpu_;
  OpenEvaluator open_gpu_;  // Empty once used: a GPU gets one trial.
  Warn warn_;
  Population backup_;
  double cpu_seconds_ = 0;
  double last_cpu_seconds_ = 0;
  u64 cpu_batches_ = 0;
  u64 gpu_batches_ = 0;
};

}  // namespace

std::unique_ptr<Evaluator> auto_evaluator(std::unique_ptr<Evaluator> cpu, OpenEvaluator open_gpu,
                                          Warn warn) {
  return std::make_unique<AutoEvaluator>(std::move(cpu), std::move(open_gpu), std::move(warn));
}

}  // namespace fabevo
