#pragma once

#include <bit>
#include <cstring>
#include <string>
#include <utility>

#include "kernels/common/genome.hpp"
#include "tests/ptx/executor/kernel.hpp"

namespace fabevo::ptx {

class Block;

/// Thirty-two threads, each with its own program counter. Those at the same place form a path and
/// run together. The path furthest back goes first, which brings them together again.
class Warp {
 public:
  enum class Wait : std::uint8_t { kNothing, kWarp, kBlock };

  struct Path {
    u32 at;
    u32 lanes;
    Wait wait;
  };

  Warp(Block& block, u32 index, u32 threads);

  [[nodiscard]] Block& block() const { return *block_; }
  [[nodiscard]] u32 index() const { return index_; }
  [[nodiscard]] const std::vector<Path>& paths() const { return paths_; }
  [[nodiscard]] bool some_exited() const { return alive_ != all_; }
  [[nodiscard]] bool can_run() const;

  /// A value for each lane. A predicate has all its lanes as bits of the first.
  [[nodiscard]] u64* reg(u32 slot) { return &registers_[std::size_t{slot} * kLanes]; }
  [[nodiscard]] u32 predicate(u32 slot) { return static_cast<u32>(*reg(slot)); }
  void set_predicate(u32 slot, u32 value, u32 lanes) {
    *reg(slot) = (predicate(slot) & ~lanes) | (value & lanes);
  }

  /// Runs until every path waits or has ended, or `budget` instructions are used.
  void run(u32 budget);
  void pass_barrier();

  /// Ends this turn, so that what the warp is waiting for can happen.
  void yield() { budget_ = 0; }

  /// Stops the process, naming the kernel, the thread and the instruction.
  [[noreturn]] void fail(u32 lane, const std::string& cause) const;

  Region& local() { return local_; }  ///< One lane's variables after another's.

  u32 carry = 0;
  u64 synced_at = 0;  ///< The time of the last __syncwarp of all its lanes.

 private:
  void set_special(const std::string& name, u64* values) const;
  Path take_path(bool any);
  void follow(Path path);
  void put_path(Path path);
  bool all_named_lanes_here(const Instruction& instruction, u32 lanes);

  Block* block_;
  u32 index_;
  u32 all_;
  u32 alive_;
  u32 at_ = 0;
  u32 budget_ = 0;
  bool yielded_ = false;
  std::vector<Path> paths_;
  std::vector<u64> registers_;
  Region local_;
};

template <class T>
T from_bits(u64 bits) {
  if constexpr (std::is_floating_point_v<T>) {
    T value;
    std::memcpy(&value, &bits, sizeof value);
    return value;
  } else {
    return static_cast<T>(bits);
  }
}

/// Signed values are widened with their sign.
template <class T>
u64 to_bits(T value) {
  if constexpr (std::is_floating_point_v<T>) {
    return std::bit_cast<std::conditional_t<sizeof(T) == 4, u32, u64>>(value);
  } else {
    return static_cast<u64>(value);
  }
}

template <class Body>
void for_lanes(u32 lanes, Body body) {
  if (lanes != kAllLanes) return for_each_bit(lanes, 0, body);
  for (u32 lane = 0; lane < kLanes; ++lane) body(lane);
}

/// The handler that sets the first operand to `Function{}(the others)`, read as the types `In`.
template <class Function, class... In>
void apply(Warp& warp, const Instruction& instruction, u32 lanes) {
  [&]<std::size_t... kIndex>(std::index_sequence<kIndex...>) {
    u64* result = warp.reg(instruction.slot[0]);
    const std::array<const u64*, sizeof...(In)> inputs{warp.reg(instruction.slot[kIndex + 1])...};
    for_lanes(lanes, [&](u32 lane) {
      result[lane] = to_bits(Function{}(from_bits<In>(inputs[kIndex][lane])...));
    });
  }(std::index_sequence_for<In...>());
}

template <class... In, class Function>
Handler lanewise(Function /*function*/) {
  return apply<Function, In...>;
}

}  // namespace fabevo::ptx
