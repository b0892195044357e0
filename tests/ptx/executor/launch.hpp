#pragma once

#include <list>

#include "kernels/common/random.hpp"
#include "tests/ptx/executor/control.hpp"
#include "tests/ptx/executor/warp.hpp"

namespace fabevo::ptx {

using Dimensions = std::array<u32, 3>;

struct Shape {
  Dimensions grid;
  Dimensions block;
  u32 dynamic_shared_bytes;

  [[nodiscard]] u32 threads() const { return block[0] * block[1] * block[2]; }
};

class Launch;

class Block {
 public:
  Block(Launch& launch, u32 index);
  Block(const Block&) = delete;
  Block& operator=(const Block&) = delete;

  [[nodiscard]] Launch& launch() const { return launch_; }
  [[nodiscard]] u32 index() const { return index_; }
  [[nodiscard]] Region& shared() { return shared_; }
  [[nodiscard]] std::vector<Warp>& warps() { return warps_; }
  /// The time of the last barrier.
  [[nodiscard]] u64 synced_at() const { return synced_at_; }

  /// Gives each warp a turn, in a random order. Returns true once all threads have ended.
  bool advance();

 private:
  void release_barrier();

  Launch& launch_;
  u32 index_;
  Region shared_;
  std::vector<Warp> warps_;
  std::vector<u32> order_;
  u64 synced_at_ = 0;
};

/// A kernel in flight. A few blocks are resident and take turns, in an order drawn from `random`.
class Launch {
 public:
  struct Context {
    AddressSpace& memory;
    KernelCounters& counters;
    u64& clock;  ///< Ticks at each launch and each barrier.
    int device;
    u64 cycles_per_instruction;
  };

  /// Copies the arguments.
  Launch(const Kernel& kernel, const Shape& shape, void** arguments, const Context& context,
         Random random);
  Launch(const Launch&) = delete;
  Launch& operator=(const Launch&) = delete;

  /// Does a little of the work, and returns true if that was the last.
  bool advance();

  [[nodiscard]] const Kernel& kernel() const { return kernel_; }
  [[nodiscard]] const Shape& shape() const { return shape_; }
  [[nodiscard]] Region& parameters() { return parameters_; }
  [[nodiscard]] const Context& context() const { return context_; }
  [[nodiscard]] KernelCounters& counters() const { return context_.counters; }
  [[nodiscard]] Random& random() { return random_; }
  [[nodiscard]] u64 started_at() const { return started_at_; }
  [[nodiscard]] u64 tick() const { return ++context_.clock; }

  /// Counts a run of warp instructions.
  void count(u32 instructions, u32 fp64_instructions, u32 active_lanes);
  /// What %clock64 reads.
  [[nodiscard]] u64 cycles() const { return instructions_ * context_.cycles_per_instruction; }

  bool polling = false;  ///< A thread may be waiting for a block that has not started.
  bool fenced = false;   ///< Blocks may be ordering their accesses by means that are not followed.

 private:
  const Kernel& kernel_;
  Shape shape_;
  Context context_;
  Random random_;
  Region parameters_;
  u64 started_at_ = 0;
  u64 instructions_ = 0;
  std::vector<u32> waiting_;
  std::list<Block> resident_;
};

}  // namespace fabevo::ptx
