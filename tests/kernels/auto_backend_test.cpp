// How `auto` chooses, between back ends whose speeds are made up and whose clock is simulated.
#include <gmock/gmock.h>

#include "kernels/backends/backend.hpp"

namespace fabevo::test {
namespace {

/// A processor that does `width` individuals at once, each at `rate` trials a second.
struct Speed {
  u32 width;
  double rate;
  double seconds = 0;  ///< Spent so far.
};

class Simulated final : public Evaluator {
 public:
  Simulated(std::string_view name, Speed& speed) : name_(name), speed_(speed) {}

  void evaluate(Population& population, const StopToken& stop) override {
    improve(population, {}, stop);
  }
  void improve(Population& population, const LocalSearchParams& params,
               const StopToken& /*stop*/) override {
    speed_.seconds +=
        divide_up(population.size(), speed_.width) * (1.0 + params.trials) / speed_.rate;
  }
  [[nodiscard]] u32 width(const Workload& /*workload*/) override { return speed_.width; }
  [[nodiscard]] std::string_view backend() const override { return name_; }

 private:
  std::string_view name_;
  Speed& speed_;
};

class AutoBackend : public testing::Test {
 protected:
  void run(u32 batches, u32 size, u32 trials) {
    Population population(size, 1);
    for (u32 i = 0; i < batches; ++i) evaluator->improve(population, {1, i, trials}, StopToken());
  }

  [[nodiscard]] u32 width() const {
    return evaluator->width({999, 8, [](u32 size) { return Population(size, 1); }, StopToken()});
  }

  Speed cpu{8, 1000};
  Speed gpu{2048, 100};
  bool gpu_is_ready = true;
  std::unique_ptr<Evaluator> evaluator = auto_evaluator(
      std::make_unique<Simulated>("cpu", cpu),
      [this] { return gpu_is_ready ? std::make_unique<Simulated>("cuda", gpu) : nullptr; }, {},
      [this] { return cpu.seconds + gpu.seconds; });
};

TEST_F(AutoBackend, KeepsAFasterGpuThoughItsBatchesAreLonger) {
  // At 128 individuals the GPU is 1.6 times as fast, and each batch is twice as long as the last.
  for (u32 trials = 99; trials < 2000; trials = (2 * trials) + 1) run(1, 128, trials);
  EXPECT_EQ(evaluator->backend(), "cuda");
}

TEST_F(AutoBackend, WorksOnTheCpuUntilTheGpuIsReady) {
  gpu_is_ready = false;
  EXPECT_EQ(width(), 8);
  run(3, 2048, 999);
  EXPECT_EQ(gpu.seconds, 0);
  gpu_is_ready = true;
  run(3, 2048, 999);
  EXPECT_EQ(evaluator->backend(), "cuda");
}

TEST_F(AutoBackend, TimesTheCpuOnASampleOfAWideBatch) {
  run(3, 2048, 999);
  EXPECT_EQ(evaluator->backend(), "cuda");
  EXPECT_EQ(cpu.seconds, 2) << "two samples, where one whole batch would take 256 s";
}

TEST_F(AutoBackend, SpendsLittleOnASlowerGpuAndReturnsOnceItIsFaster) {
  run(1000, 8, 999);
  EXPECT_EQ(evaluator->backend(), "cpu");
  EXPECT_LT(gpu.seconds, 0.06 * cpu.seconds);
  gpu.rate = 2000;
  run(2000, 8, 999);
  EXPECT_EQ(evaluator->backend(), "cuda");
}

TEST_F(AutoBackend, FillsTheGpuIfItsSpeedOutweighsTheCostOfWidth) {
  // 256 times the width costs 16 times the work, and the GPU does 25.6 times as much.
  EXPECT_EQ(width(), 2048);
}

TEST_F(AutoBackend, FillsTheCpuIfTheGpuIsFasterButNotByEnough) {
  gpu.rate = 20;
  EXPECT_EQ(width(), 8);
  run(3, 8, 999);
  EXPECT_EQ(evaluator->backend(), "cpu");
}

}  // namespace
}  // namespace fabevo::test
