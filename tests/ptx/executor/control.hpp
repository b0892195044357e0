// How tests steer the stand-in for the CUDA runtime. docs/testing.md gives the environment
// variables that do the same for fabevo-ptx.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace fabevo::ptx {

struct Machine {
  int devices = 1;
  std::size_t memory_bytes = std::size_t{1} << 30;  ///< Of each device.
  std::uint64_t seed = 1;                           ///< Of the order of blocks and warps.
  /// What a warp instruction adds to a device's clock. A GPU is thousands of times as fast as the
  /// executor, so a clock that runs fast keeps a kernel's time slices short here too.
  std::uint64_t cycles_per_instruction = 128;

  /// Call number `failing_call` (from 1) of the function of this name returns `error`. "any" counts
  /// all calls but repeated polls. A launch failure, as on a GPU, makes every later call fail too.
  std::string failing_function{};
  std::uint64_t failing_call = 1;
  int error = 2;  // cudaErrorMemoryAllocation

  int multiprocessors = 4;  ///< Each holds 32 warps.
  bool keeps_trace = false;
  /// How long the first use of a module takes, as if it were compiled. reset() cuts that short.
  double load_seconds = 0;
  int driver_version = 0;  ///< Such as 12040 for a driver of CUDA 12.4. Zero is the toolkit's own.
};

struct KernelCounters {
  std::uint64_t launches = 0;
  std::uint64_t warp_instructions = 0;
  std::uint64_t longest_launch = 0;  ///< In warp instructions.
  std::uint64_t active_lanes = 0;    ///< Summed over those. A lane that is predicated off counts.
  std::uint64_t fp64_instructions = 0;  ///< Those that compute in double precision.
  std::uint64_t barriers = 0;           ///< Times that a whole block met at one.
  std::uint64_t block_threads = 0;
  // The lanes that passed each FABEVO_MARK.
  std::uint64_t move_lanes = 0;
  std::uint64_t step_lanes = 0;
  std::uint64_t resume_lanes = 0;
  std::uint64_t reuse_lanes = 0;   ///< Of teams that finish an individual other than their first.
  std::uint64_t sectors_read = 0;  ///< 32-byte sectors of global memory, per warp and instruction.
  std::uint64_t sectors_written = 0;
  // Reads of memory that an asynchronous copy filled, which is where genomes are.
  std::uint64_t streamed_sectors = 0;
  std::uint64_t streamed_bytes_used = 0;
};

/// Something that the host asked of a stream.
struct Event {
  enum Kind : std::uint8_t { kLaunch, kCopy, kPoll, kSynchronize, kDestroy };

  Kind kind;
  const void* stream;
  std::string kernel{};     ///< Of a launch.
  std::uint64_t warps = 0;  ///< In the grid of a launch.
};

struct Counters {
  std::map<std::string, KernelCounters> kernels;
  std::map<int, std::uint64_t> launches_by_device;
  std::uint64_t allocations = 0;
  std::uint64_t modules_loaded = 0;
  std::uint64_t copies_beside_kernels = 0;  ///< Queued while another stream had a kernel to run.
  bool failure_injected = false;
  std::vector<Event> trace;  ///< Empty unless the machine keeps one. Polls in a row are one event.
};

/// Starts afresh on another machine. Stops the process if anything of the old one was not freed.
void reset(const Machine& machine = {});

const Counters& counters();

/// The names of all the kernels in the program, as in Counters::kernels.
std::set<std::string> kernel_names();

/// Loads the one kernel of some PTX text, and returns what to give cudaLaunchKernel.
const void* load_kernel(const std::string& text);

}  // namespace fabevo::ptx
