// Each of the executor's checks trips on a kernel that is sound in every other way.
#include <gmock/gmock.h>

#include <numeric>

#include "kernels/common/random.hpp"
#include "tests/ptx/device_array.hpp"
#include "tests/ptx/executor/control.hpp"
#include "tests/ptx/executor/fault.hpp"
#include "tests/ptx/probes.hpp"

namespace fabevo::test {
namespace {

void expect_stop(const std::function<void()>& misdeed, const std::string& message) {
  testing::GTEST_FLAG(death_test_style) = "threadsafe";
  EXPECT_EXIT(misdeed(), testing::ExitedWithCode(ptx::kFaultExitCode), message);
}

void expect_stop(Sin sin, const std::string& message) {
  expect_stop([sin] { commit(sin); }, message);
}

std::vector<u32> roll_call(dim3 grid, dim3 block, std::size_t shared_bytes = 0) {
  const DeviceArray<u32> order(std::vector<u32>(65));
  queue_roll_call(order.data(), grid, block, shared_bytes);
  return order.read();
}

void launch_text(const std::string& body) {
  const void* kernel =
      ptx::load_kernel(".target sm_75 .entry k() { .reg .b32 r; " + body + " ret; }");
  cuda::check(cudaLaunchKernel(kernel, 1, 1, nullptr, 0, nullptr), "launching");
  cuda::check(cudaDeviceSynchronize(), "waiting");
}

TEST(Checks, ASoundKernelPassesInAnyOrder) {
  for (u64 seed = 1; seed <= 20; ++seed) {
    ptx::reset({.seed = seed});
    commit(Sin::kNone);
    EXPECT_EQ(ptx::counters().launches_by_device.at(0), 1);
  }
  ptx::reset();
}

TEST(Checks, UnknownInstructionsAndCalls) {
  expect_stop([] { launch_text("ret; sin.approx.f32 r, r;"); }, "unknown instruction: sin.approx");
  expect_stop([] { launch_text("add.sat.s32 r, r, r;"); }, "unknown instruction: add.sat");
  expect_stop([] { launch_text("add.f32 r, r, r;"); }, "unknown instruction: add.f32");
  expect_stop([] { launch_text("mov.u32 r, %clock;"); }, "unknown register");
  expect_stop([] { launch_text("div.u32 r, 1, 0;"); }, "division by zero");
  expect_stop([] { launch_text("trap;"); }, "trap");
  expect_stop([] { std::ignore = cuda::CurrentDevice(0).attribute(cudaDevAttrEccEnabled); },
              "unknown runtime call");
}

TEST(Checks, Bounds) {
  expect_stop(Sin::kGlobalPastEnd, "out of bounds: 4 bytes of global");
  expect_stop(Sin::kGlobalBeforeStart, "out of bounds: 4 bytes of global");
  expect_stop(Sin::kSharedPastEnd, "out of bounds: 4 bytes of shared");
  expect_stop(Sin::kDynamicSharedPastEnd, "out of bounds: 4 bytes of shared");
  expect_stop([] { queue_roll_call(DeviceArray<u32>(0).data(), 1, 1), cudaDeviceSynchronize(); },
              "out of bounds");
  expect_stop([] { cudaMemcpy(DeviceArray<char>(4).data(), "12345", 5, cudaMemcpyHostToDevice); },
              "out of bounds: a copy");
}

TEST(Checks, Alignment) {
  expect_stop(Sin::kGlobalMisaligned, "misaligned: 4 bytes of global");
  expect_stop(Sin::kSharedMisaligned, "misaligned: 4 bytes of shared");
}

TEST(Checks, MemoryNeverWritten) {
  expect_stop(Sin::kGlobalNeverWritten, "never written: 4 bytes of global");
  expect_stop(Sin::kSharedNeverWritten, "never written: 4 bytes of shared");
  expect_stop([] { std::ignore = DeviceArray<u32>(3).read(); }, "never written: a copy");
}

TEST(Checks, Races) {
  expect_stop(Sin::kRaceBetweenWarps, "race on shared|never written");
  expect_stop(Sin::kRaceWithinWarp, "race on shared");
  expect_stop(Sin::kWriteAfterRead, "race on shared");
  expect_stop(Sin::kRaceBetweenBlocks, "race on global");
}

TEST(Checks, Barriers) {
  expect_stop(Sin::kBarrierAfterExit, "divergent barrier");
  expect_stop(Sin::kTwoBarriers, "divergent barrier");
}

TEST(Checks, LaneMasks) {
  expect_stop(Sin::kMaskWithoutSelf, "leaves out a lane that executes it");
  expect_stop(Sin::kMaskWithAbsentLanes, "lanes that never come");
  expect_stop(Sin::kShuffleFromOutsideMask, "leaves out the lane that is read");
}

TEST(Checks, LaunchLimits) {
  constexpr int kWithoutOptIn = 48 * 1024;
  EXPECT_EQ(roll_call(1, 1024, kWithoutOptIn)[0], 32);
  expect_stop([] { roll_call(1, 1025); }, "past the limits: 1025 x 1 x 1 threads");
  expect_stop([] { roll_call({1, 65536}, 1); }, "past the limits: a grid");
  expect_stop([] { roll_call(0, 1); }, "past the limits: a grid");
  expect_stop([] { roll_call(1, 1, kWithoutOptIn + 1); }, "past the limits: 49153 bytes of shared");
  allow_roll_call_shared_bytes(kWithoutOptIn + 1);
  EXPECT_EQ(roll_call(1, 1, kWithoutOptIn + 1)[0], 1);
  allow_roll_call_shared_bytes(0);
}

TEST(Checks, LeaksAndOtherDevices) {
  // NOLINTNEXTLINE(concurrency-mt-unsafe): it is the check at exit that is under test.
  expect_stop([] { cuda::DeviceMemory::allocate(8), std::exit(0); }, "leak: 1 allocations");
  expect_stop(
      [] {
        const cuda::Stream stream;
        ptx::reset();
      },
      "leak: 0 allocations and 1 streams");
  expect_stop(
      [] {
        ptx::reset({.devices = 2});
        const DeviceArray<u32> order(std::vector<u32>(2));
        const cuda::CurrentDevice other(1);
        queue_roll_call(order.data(), 1, 1);
        cudaDeviceSynchronize();
      },
      "on another device");
}

TEST(Executor, AMissingWaitShows) {
  const DeviceArray<u32> order(std::vector<u32>(3));
  cuda::PinnedBuffer<u32> count;
  *count.reserve(1) = 99;
  const cuda::Stream stream;
  queue_roll_call(order.data(), 2, 32, 0, stream.get());
  stream.download(count.data(), order.data(), 1);
  EXPECT_EQ(*count.data(), 99);
  stream.wait();
  EXPECT_EQ(*count.data(), 2);
}

TEST(Executor, TheSeedSetsTheOrderOfBlocksAndWarps) {
  const auto order = [](u64 seed, u32 blocks) {
    ptx::reset({.seed = seed});
    return roll_call(blocks, 512 / blocks);
  };
  for (const u32 blocks : {1, 16}) {
    EXPECT_EQ(order(2, blocks), order(2, blocks));
    EXPECT_NE(order(2, blocks), order(1, blocks));
  }
}

TEST(Executor, CountsSectorsAndInstructions) {
  for (const auto& [stride, sectors] : {std::pair{0, 1}, {1, 4}, {8, 32}}) {
    ptx::reset();
    gather(DeviceArray<u32>(32).data(), DeviceArray<u32>(std::vector<u32>(256)).data(), stride);
    EXPECT_EQ(ptx::counters().kernels.begin()->second.sectors_read, sectors);
    EXPECT_EQ(ptx::counters().kernels.begin()->second.sectors_written, 4);
  }
  ptx::reset();
  launch_text(
      ".reg .pred p; mov.u32 r, 0; again: add.u32 r, r, 1; setp.lt.u32 p, r, 10; @p bra again;");
  EXPECT_EQ(ptx::counters().kernels.at("k").warp_instructions, 1 + (10 * 3) + 1);
}

TEST(Executor, RunsCubsDeviceWideAlgorithms) {
  for (const std::size_t size : {597, 40'000}) {
    std::vector<u32> values(size);
    Random random(size, RngStream::kSetUp);
    for (u32& value : values) value = random.bits();
    EXPECT_EQ(device_arg_min(values), std::ranges::min_element(values) - values.begin());
    std::vector<u32> expected(size);
    std::partial_sum(values.begin(), values.end(), expected.begin());
    EXPECT_TRUE(device_running_sum(values) == expected);
    std::ranges::partial_sort_copy(values, expected);
    EXPECT_TRUE(device_sort(values) == expected);
  }
}

}  // namespace
}  // namespace fabevo::test
