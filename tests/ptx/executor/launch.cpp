#include "tests/ptx/executor/launch.hpp"

#include <algorithm>
#include <numeric>

namespace fabevo::ptx {
namespace {

constexpr std::size_t kResidentBlocks = 3;
constexpr u32 kLongestTurn = 4000;

void shuffle(std::vector<u32>& values, Random& random) {
  for (auto left = static_cast<u32>(values.size()); left > 1; --left) {
    std::swap(values[left - 1], values[random.below(left)]);
  }
}

}  // namespace

Block::Block(Launch& launch, u32 index)
    : launch_(launch),
      index_(index),
      shared_(launch.kernel().dynamic_shared_offset + launch.shape().dynamic_shared_bytes,
              Region::kGuard) {
  const Kernel& kernel = launch.kernel();
  for (const auto& [offset, bytes] : kernel.shared_variables)
    shared_.mark(offset, bytes, Region::kUnwritten);
  shared_.mark(kernel.dynamic_shared_offset, launch.shape().dynamic_shared_bytes,
               Region::kUnwritten);
  const u32 threads = launch.shape().threads();
  for (u32 warp = 0; warp * kLanes < threads; ++warp) {
    warps_.emplace_back(*this, warp, hd::min(kLanes, threads - (warp * kLanes)));
    order_.push_back(warp);
  }
}

bool Block::advance() {
  shuffle(order_, launch_.random());
  for (const u32 warp : order_) warps_[warp].run(1 + launch_.random().below(kLongestTurn));
  if (std::ranges::all_of(warps_, [](const Warp& warp) { return warp.paths().empty(); }))
    return true;
  if (std::ranges::none_of(warps_, &Warp::can_run)) release_barrier();
  return false;
}

void Block::release_barrier() {
  Warp& first =
      *std::ranges::find_if(warps_, [](const Warp& warp) { return !warp.paths().empty(); });
  const Warp::Path path = first.paths().front();
  for (const Warp& warp : warps_) {
    if (warp.some_exited() || warp.paths().size() != 1 || warp.paths().front().at != path.at) {
      first.fail(lowest_bit(path.lanes),
                 "divergent barrier: other threads have ended, or wait at another");
    }
  }
  const Instruction& barrier = launch_.kernel().code[path.at];
  if (barrier.run != nullptr) barrier.run(first, barrier, path.lanes);
  ++launch_.counters().barriers;
  synced_at_ = launch_.tick();
  for (Warp& warp : warps_) warp.pass_barrier();
}

Launch::Launch(const Kernel& kernel, const Shape& shape, void** arguments, const Context& context,
               Random random)
    : kernel_(kernel),
      shape_(shape),
      context_(context),
      random_(random),
      parameters_(kernel.parameter_bytes, Region::kWritten),
      waiting_(std::size_t{shape.grid[0]} * shape.grid[1] * shape.grid[2]) {
  for (std::size_t i = 0; i < kernel.parameters.size(); ++i) {
    std::memcpy(&parameters_.bytes[kernel.parameters[i].offset], arguments[i],
                kernel.parameters[i].bytes);
  }
  std::iota(waiting_.begin(), waiting_.end(), 0);
  shuffle(waiting_, random_);
  ++counters().launches;
  counters().block_threads = shape.threads();
}

void Launch::count(u32 instructions, u32 fp64_instructions, u32 active_lanes) {
  KernelCounters& kernel = counters();
  instructions_ += instructions;
  kernel.longest_launch = hd::max(kernel.longest_launch, instructions_);
  kernel.warp_instructions += instructions;
  kernel.fp64_instructions += fp64_instructions;
  kernel.active_lanes += u64{instructions} * active_lanes;
}

bool Launch::advance() {
  if (started_at_ == 0) started_at_ = tick();
  while (!waiting_.empty() &&
         (resident_.size() < kResidentBlocks || std::exchange(polling, false))) {
    resident_.emplace_back(*this, waiting_.back());
    waiting_.pop_back();
  }
  resident_.remove_if([](Block& block) { return block.advance(); });
  return waiting_.empty() && resident_.empty();
}

}  // namespace fabevo::ptx
