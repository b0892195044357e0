#include "tests/ptx/executor/warp.hpp"

#include <algorithm>

#include "tests/ptx/executor/fault.hpp"
#include "tests/ptx/executor/launch.hpp"

namespace fabevo::ptx {

Warp::Warp(Block& block, u32 index, u32 threads)
    : block_(&block),
      index_(index),
      all_(kAllLanes >> (kLanes - threads)),
      alive_(all_),
      paths_{{0, all_, Wait::kNothing}},
      registers_(std::size_t{block.launch().kernel().slots} * kLanes, 0xA5A5A5A5A5A5A5A5),
      local_(std::size_t{block.launch().kernel().local_bytes} * kLanes, Region::kUnwritten) {
  const Kernel& kernel = block.launch().kernel();
  for (const auto& [value, slot] : kernel.constants) std::fill_n(reg(slot), kLanes, value);
  for (const auto& [name, slot] : kernel.specials) set_special(name, reg(slot));
}

void Warp::set_special(const std::string& name, u64* values) const {
  const Shape& shape = block_->launch().shape();
  const std::string family = name.substr(0, name.find('.'));
  const auto axis = static_cast<std::size_t>(name.back() - 'x');
  const auto coordinate = [axis](u32 linear, const Dimensions& size) {
    for (std::size_t lower = 0; lower < axis; ++lower) linear /= size.at(lower);
    return linear % size.at(axis);
  };
  const auto value_for = [&](u32 lane) -> u32 {
    const u32 own = 1U << lane;
    if (family == "%tid") return coordinate((index_ * kLanes) + lane, shape.block);
    if (family == "%ctaid") return coordinate(block_->index(), shape.grid);
    if (family == "%ntid") return shape.block.at(axis);
    if (family == "%nctaid") return shape.grid.at(axis);
    if (name == "%laneid") return lane;
    if (name == "%lanemask_lt") return own - 1;
    if (name == "%lanemask_le") return own | (own - 1);
    if (name == "%lanemask_gt") return ~(own | (own - 1));
    if (name == "%lanemask_ge") return ~(own - 1);
    fault("unknown register or symbol {}", name);
  };
  for (u32 lane = 0; lane < kLanes; ++lane) values[lane] = value_for(lane);
}

bool Warp::can_run() const {
  return std::ranges::any_of(paths_, [](const Path& path) { return path.wait == Wait::kNothing; });
}

void Warp::run(u32 budget) {
  // After a yield any path may go first, in case the one furthest back is waiting for it.
  bool any = std::exchange(yielded_, false);
  for (budget_ = budget; budget_ > 0 && can_run(); any = false) follow(take_path(any));
  yielded_ = can_run();
  const auto stuck = std::ranges::find(paths_, Wait::kWarp, &Path::wait);
  if (!yielded_ && stuck != paths_.end()) {
    at_ = stuck->at;
    fail(lowest_bit(stuck->lanes), "wrong lane mask: it names lanes that never come here");
  }
}

Warp::Path Warp::take_path(bool any) {
  auto chosen = std::ranges::find(paths_, Wait::kNothing, &Path::wait);
  if (any) {
    const auto other =
        paths_.begin() + block_->launch().random().below(static_cast<u32>(paths_.size()));
    if (other->wait == Wait::kNothing) chosen = other;
  }
  const Path path = *chosen;
  paths_.erase(chosen);
  return path;
}

/// Keeps the paths in order, and joins those that meet.
void Warp::put_path(Path path) {
  if (path.lanes == 0) return;
  const auto place = std::ranges::lower_bound(paths_, path.at, {}, &Path::at);
  if (place == paths_.end() || place->at != path.at) {
    paths_.insert(place, path);
    return;
  }
  place->lanes |= path.lanes;
  place->wait = Wait::kNothing;
}

void Warp::follow(Path path) {
  Launch& launch = block_->launch();
  const std::vector<Instruction>& code = launch.kernel().code;
  const auto ahead = std::ranges::upper_bound(paths_, path.at, {}, &Path::at);
  const u32 meeting = ahead == paths_.end() ? kNone : ahead->at;
  u32 steps = 0;
  u32 fp64_steps = 0;
  const int active = std::popcount(path.lanes);
  for (bool going = true; going && path.at != meeting; ++steps) {
    at_ = path.at;
    if (at_ >= code.size()) fault("{} runs past its last instruction", launch.kernel().name);
    const Instruction& instruction = code[path.at++];
    fp64_steps += instruction.fp64 ? 1 : 0;
    for (const auto mark : instruction.marks) launch.counters().*mark += active;
    u32 lanes = path.lanes;
    if (instruction.guard != kNone) lanes &= predicate(instruction.guard) ^ instruction.guard_flip;
    if (lanes == 0) continue;
    const Flow flow = instruction.flow;
    if (flow == Flow::kPlain ||
        (flow == Flow::kCollective && all_named_lanes_here(instruction, lanes))) {
      instruction.run(*this, instruction, lanes);
      continue;
    }
    going = false;
    path.lanes &= ~lanes;
    if (flow == Flow::kBranch) put_path({instruction.mode, lanes, Wait::kNothing});
    if (flow == Flow::kBarrier) put_path({at_, lanes, Wait::kBlock});
    if (flow == Flow::kCollective) put_path({at_, lanes, Wait::kWarp});
    if (flow == Flow::kExit) alive_ &= ~lanes;
  }
  put_path(path);
  launch.count(steps, fp64_steps, active);
  budget_ -= hd::min(budget_, steps);
}

bool Warp::all_named_lanes_here(const Instruction& instruction, u32 lanes) {
  const u64* masks = reg(instruction.slot[instruction.slots - 1]);
  u32 named = 0;
  for_lanes(lanes, [&](u32 lane) {
    const auto mask = static_cast<u32>(masks[lane]);
    if (!test_bit(&mask, lane))
      fail(lane, "wrong lane mask: it leaves out a lane that executes it");
    if (static_cast<u32>(masks[lowest_bit(mask & lanes)]) != mask) {
      fail(lane, "wrong lane mask: the lanes that it names give another");
    }
    named |= mask;
  });
  return (named & all_ & ~lanes) == 0;
}

void Warp::pass_barrier() {
  for (Path& path : paths_) path = {path.at + 1, path.lanes, Wait::kNothing};
}

void Warp::fail(u32 lane, const std::string& cause) const {
  const Kernel& kernel = block_->launch().kernel();
  fault("{}\n  block {}, thread {}, at: {}\n  in {}", cause, block_->index(),
        (index_ * kLanes) + lane, kernel.source->statements[at_].text, kernel.name);
}

}  // namespace fabevo::ptx
