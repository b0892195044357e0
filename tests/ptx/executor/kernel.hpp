// A kernel decoded for execution. Every operand, even a constant, is a slot in the register file.
#pragma once

#include <array>

#include "tests/ptx/executor/control.hpp"
#include "tests/ptx/executor/memory.hpp"
#include "tests/ptx/executor/syntax.hpp"

namespace fabevo::ptx {

class Warp;
struct Instruction;

inline constexpr u32 kLanes = 32;
inline constexpr u32 kAllLanes = ~u32{0};

using Handler = void (*)(Warp& warp, const Instruction& instruction, u32 lanes);

enum class Flow : std::uint8_t {
  kPlain,
  kBranch,
  kExit,
  kBarrier,     ///< Waits for the block. The handler, if any, runs when all have come.
  kCollective,  ///< Waits for the lanes that its last operand names.
};

struct Instruction {
  Handler run = nullptr;
  Flow flow = Flow::kPlain;
  u32 guard = kNone;
  u32 guard_flip = 0;  ///< All ones for `@!`.
  u32 flip = 0;        ///< All ones if a predicate operand has `!`.
  std::array<u32, 6> slot{};
  u32 slots = 0;
  u32 mode = 0;  ///< The handler's own: a comparison, a rounding, a branch target.
  // A generic address is ((register + offset) & address_mask) + window.
  u64 offset = 0;
  u64 address_mask = ~u64{0};
  u64 window = 0;
  bool atomic = false;
  bool fp64 = false;
  /// The counters of the labels that FABEVO_MARK has put before it.
  std::vector<u64 KernelCounters::*> marks{};
};

struct Kernel {
  struct Extent {
    u32 offset;
    u32 bytes;
  };

  std::string name;
  const KernelSource* source = nullptr;
  int architecture = 0;
  std::vector<Instruction> code;  ///< One for each of source->statements.
  u32 slots = 0;
  std::map<u64, u32> constants;         ///< Value to slot.
  std::map<std::string, u32> specials;  ///< As in "%tid.x", to slot.
  std::vector<Extent> parameters;
  std::vector<Extent> shared_variables;
  u32 parameter_bytes = 0;
  u32 local_bytes = 0;
  u32 static_shared_bytes = 0;
  u32 dynamic_shared_offset = 0;
  u32 dynamic_shared_opt_in = 0;
};

/// Stops on any instruction or modifier that it does not know, whether or not that would be run.
Kernel decode_kernel(const ModuleSource& module, const std::string& name, AddressSpace& memory);

/// The opcodes that decode_kernel knows.
std::vector<std::string> known_opcodes();

}  // namespace fabevo::ptx
