#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/backends/backend.hpp"

namespace fabevo {
namespace {

/// A population this wide is reason enough to try a GPU at once.
constexpr u32 kWidePopulation = 256;
/// The slower back end is timed again once the other has run this many times as long as that took,
/// and then ever less often.
constexpr double kFirstRetimingRatio = 8;
/// A GPU that has not yet won gives up a batch after this many times what the CPU would need, plus
/// kSecondsToRepayStart.
constexpr double kPatience = 2;

// width() times chains that are this many times shorter than the search's, within kProbeShare of
// its time.
constexpr u32 kProbeTrialsDivisor = 8;
constexpr double kProbeShare = 0.2;
/// A search that is w times as wide needs about w to this power times the work for the same plan.
/// docs/performance.md has the measurement.
constexpr double kWidthCostExponent = 0.5;

/// One call of evaluate(), or of improve() if there is a `params`.
struct Call {
  std::optional<LocalSearchParams> params;

  void operator()(Evaluator& evaluator, Population& population, const StopToken& stop) const {
    if (params) return evaluator.improve(population, *params, stop);
    evaluator.evaluate(population, stop);
  }

  [[nodiscard]] std::optional<u32> trials() const {
    return params ? std::optional(params->trials) : std::nullopt;
  }

  /// The work of the call, in trials, with one more for each scoring.
  [[nodiscard]] double work(const Population& population) const {
    return (1.0 + trials().value_or(0)) * population.size();
  }
};

/// What is known of one back end's speed.
struct Timing {
  double rate = 0;     ///< Work per second, or zero if it has not been timed.
  double seconds = 0;  ///< The duration of the last timing.
  double since = 0;    ///< Seconds that the other back end has run since.
  double retiming_ratio = kFirstRetimingRatio;

  /// Whether this back end is due to be timed again. If so, the next wait is twice as long.
  bool take_retiming() {
    if (since < retiming_ratio * seconds) return false;
    retiming_ratio *= 2;
    return true;
  }
};

class AutoEvaluator final : public Evaluator {
 public:
  AutoEvaluator(std::unique_ptr<Evaluator> cpu, GpuFactory make_gpu, OnGpuFailure on_failure,
                std::function<double()> now)
      : cpu_(std::move(cpu)),
        make_gpu_(std::move(make_gpu)),
        on_failure_(std::move(on_failure)),
        now_(std::move(now)) {}

  void evaluate(Population& population, const StopToken& stop) override {
    run({}, population, stop);
  }

  void improve(Population& population, const LocalSearchParams& params,
               const StopToken& stop) override {
    run({params}, population, stop);
  }

  /// The GPU's width if a search that wide on the GPU would beat a narrow one on the CPU.
  [[nodiscard]] u32 width(const Workload& workload) override {
    const u32 cpu_width = cpu_->width(workload);
    const u32 narrow = round_up(workload.narrow_population, cpu_width);
    u32 chosen = cpu_width;
    if (!may_start_gpu(workload.stop)) return chosen;
    with_gpu([&] {
      const u32 wide = std::max(gpu_->width(workload), narrow);
      const double needed = std::pow(static_cast<double>(wide) / narrow, kWidthCostExponent);
      if (probe(workload, narrow, wide) > needed) {
        chosen = wide;
      } else {
        gpu_timing_.rate = 0;
      }
    });
    return chosen;
  }

  [[nodiscard]] u32 gpu_width(std::optional<u32> trials) const override {
    return gpu_ ? gpu_->gpu_width(trials) : 0;
  }

  [[nodiscard]] std::string_view backend() const override {
    return (gpu_leads() ? gpu_ : cpu_)->backend();
  }

 private:
  [[nodiscard]] bool gpu_leads() const { return gpu_ && gpu_timing_.rate > cpu_timing_.rate; }

  [[nodiscard]] bool may_start_gpu(const StopToken& stop) const {
    const double left = stop.seconds_left().value_or(kSecondsToRepayStart);
    return gpu_ || (make_gpu_ && left >= kSecondsToRepayStart);
  }

  void run(const Call& call, Population& population, const StopToken& stop) {
    if (wants_gpu(population, stop) && run_on_gpu(call, population, stop)) return;
    gpu_timing_.since += time(*cpu_, call, population, stop, cpu_timing_);
  }

  bool wants_gpu(const Population& population, const StopToken& stop) {
    if (!may_start_gpu(stop)) return false;
    if (!gpu_)
      return population.size() >= kWidePopulation || gpu_timing_.since >= kSecondsToRepayStart;
    // The first batch on a GPU also allocates and loads code, so it gets a second.
    return gpu_batches_ == 1 || gpu_leads() || gpu_timing_.take_retiming();
  }

  /// Returns false, with the population as it was, if the GPU was not ready, failed or was far too
  /// slow.
  bool run_on_gpu(const Call& call, Population& population, const StopToken& stop) {
    bool backed_up = false;
    bool finished = false;
    with_gpu([&] {
      backup_ = population;
      backed_up = true;
      const bool leads = gpu_leads();
      if (cpu_timing_.rate == 0 || (leads && cpu_timing_.take_retiming()))
        time_cpu_on_sample(call, population, stop);
      const double on_cpu = call.work(population) / cpu_timing_.rate;
      const StopToken limit =
          leads ? stop : stop.within((kPatience * on_cpu) + kSecondsToRepayStart);
      cpu_timing_.since += time(*gpu_, call, population, limit, gpu_timing_);
      finished = stop.requested() || !limit.requested();
      gpu_batches_ += finished ? 1 : 2;
    });
    if (backed_up && !finished) population = backup_;
    return finished;
  }

  /// Times the CPU on one individual per thread. A whole batch that suits a GPU could keep it for
  /// minutes.
  void time_cpu_on_sample(const Call& call, const Population& population, const StopToken& stop) {
    const u32 size = std::min(cpu_->width({call.trials(), 1, {}, stop}), population.size());
    Population sample(size, population.genome_words());
    for (u32 i = 0; i < size; ++i) sample.assign(i, population.genome(i), population.score(i));
    time(*cpu_, call, sample, stop, cpu_timing_);
  }

  /// The GPU's work per second at one width over the CPU's at another, or zero if time ran out.
  double probe(const Workload& workload, u32 cpu_size, u32 gpu_size) {
    const StopToken stop = workload.stop.slice(kProbeShare);
    Call call;
    if (workload.trials) call.params = {0, 0, divide_up(*workload.trials, kProbeTrialsDivisor)};
    Population sample = workload.sample(cpu_size);
    time(*cpu_, call, sample, stop, cpu_timing_);
    const Population wide = workload.sample(gpu_size);
    for (; gpu_batches_ < 2; ++gpu_batches_) {
      sample = wide;
      if (!stop.requested()) time(*gpu_, call, sample, stop, gpu_timing_);
    }
    return stop.requested() ? 0 : gpu_timing_.rate / cpu_timing_.rate;
  }

  /// Makes the call and returns its seconds. One that is stopped leaves the rate as it was.
  double time(Evaluator& evaluator, const Call& call, Population& population, const StopToken& stop,
              Timing& timing) const {
    constexpr double kShortestSeconds = 1e-9;
    const double start = now_();
    call(evaluator, population, stop);
    timing.seconds = std::max(now_() - start, kShortestSeconds);
    timing.since = 0;
    if (!stop.requested()) timing.rate = call.work(population) / timing.seconds;
    return timing.seconds;
  }

  /// Runs `body` if a GPU is ready, and gives up one that fails.
  template <class Body>
  void with_gpu(Body body) {
    try {
      if (!gpu_) gpu_ = make_gpu_();
      if (gpu_) body();
    } catch (const BackendError& error) {
      on_failure_(error);
      gpu_.reset();
      make_gpu_ = nullptr;
    }
  }

  std::unique_ptr<Evaluator> cpu_;
  std::unique_ptr<Evaluator> gpu_;
  GpuFactory make_gpu_;  // Empty once the GPU has been given up.
  OnGpuFailure on_failure_;
  std::function<double()> now_;
  Population backup_;
  Timing cpu_timing_;
  Timing gpu_timing_;
  u64 gpu_batches_ = 0;
};

}  // namespace

std::unique_ptr<Evaluator> auto_evaluator(std::unique_ptr<Evaluator> cpu, GpuFactory make_gpu,
                                          OnGpuFailure on_failure, std::function<double()> now) {
  if (!now) now = [clock = Stopwatch()] { return clock.seconds(); };
  return std::make_unique<AutoEvaluator>(std::move(cpu), std::move(make_gpu), std::move(on_failure),
                                         std::move(now));
}

}  // namespace fabevo
