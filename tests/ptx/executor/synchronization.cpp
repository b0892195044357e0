// Branches, barriers, and what the lanes of a warp do together.
#include "tests/ptx/executor/decoder.hpp"
#include "tests/ptx/executor/launch.hpp"

namespace fabevo::ptx {
namespace {

void branch(Decoder& d) {
  d.take("uni");
  d.out.flow = Flow::kBranch;
  d.out.mode = d.label(0);
}

void end_thread(Decoder& d) { d.out.flow = Flow::kExit; }

void trap(Decoder& d) {
  d.emit([](Warp& warp, const Instruction& /*instruction*/,
            u32 lanes) { warp.fail(lowest_bit(lanes), "trap"); },
         0);
}

void emit_collective(Decoder& d, Handler handler, std::size_t operands) {
  d.take_one({"sync"});
  d.out.flow = Flow::kCollective;
  d.emit(handler, operands);
}

void reduce_over_block(Warp& first, const Instruction& instruction, u32 /*lanes*/) {
  u32 yes = 0;
  for (Warp& warp : first.block().warps()) {
    yes += std::popcount((warp.predicate(instruction.slot[2]) ^ instruction.flip) &
                         warp.paths()[0].lanes);
  }
  const bool holds =
      instruction.mode == 0 ? yes > 0 : yes == first.block().launch().shape().threads();
  for (Warp& warp : first.block().warps())
    warp.set_predicate(instruction.slot[0], holds ? kAllLanes : 0, kAllLanes);
}

void barrier(Decoder& d) {
  if (d.take("warp")) {
    return emit_collective(
        d,
        [](Warp& warp, const Instruction& /*instruction*/, u32 /*lanes*/) {
          if (warp.paths().empty()) warp.synced_at = warp.block().launch().tick();
        },
        1);
  }
  d.take("cta");
  d.take("aligned");
  d.out.flow = Flow::kBarrier;
  if (d.take_one({"sync", "red"}) == 0) return d.emit(nullptr, 1);
  d.out.mode = d.take_one({"or", "and"});
  d.take_one({"pred"});
  d.emit(reduce_over_block, 3);
}

void shuffle_lanes(Warp& warp, const Instruction& instruction, u32 lanes) {
  std::array<u64, kLanes> values{};
  std::copy_n(warp.reg(instruction.slot[2]), kLanes, values.begin());
  u32 in_range = 0;
  for_lanes(lanes, [&](u32 lane) {
    const auto self = static_cast<int>(lane);
    const auto by = static_cast<int>(warp.reg(instruction.slot[3])[lane] % kLanes);
    const auto limits = static_cast<int>(warp.reg(instruction.slot[4])[lane] & 0x1F1FU);
    const int segment = limits >> 8;
    const int edge = (self & segment) | (limits & 0x1F & ~segment);
    int source = std::array{self - by, self + by, self ^ by,
                            (self & segment) | (by & ~segment)}[instruction.mode];
    const bool valid = instruction.mode == 0 ? source >= edge : source <= edge;
    source = valid ? source : self;
    if ((((warp.reg(instruction.slot[5])[lane] & lanes) >> source) & 1U) == 0) {
      warp.fail(lane, "wrong lane mask: it leaves out the lane that is read");
    }
    warp.reg(instruction.slot[0])[lane] = values[source];
    in_range |= valid ? 1U << lane : 0;
  });
  warp.set_predicate(instruction.slot[1], in_range, lanes);
}

void shuffle(Decoder& d) {
  d.take_one({"sync"});
  d.take_one({"b32"});
  d.out.mode = d.take_one({"up", "down", "bfly", "idx"});
  d.out.flow = Flow::kCollective;
  d.out.run = shuffle_lanes;
  for (std::size_t index = 0; index < 5; ++index) d.push(index, index == 0 ? 2 : 1);
}

void count_votes(Warp& warp, const Instruction& instruction, u32 lanes) {
  const u32 yes = warp.predicate(instruction.slot[1]) ^ instruction.flip;
  for_lanes(lanes, [&](u32 lane) {
    const u32 voters = static_cast<u32>(warp.reg(instruction.slot[2])[lane]) & lanes;
    if (instruction.mode == 0) {
      warp.reg(instruction.slot[0])[lane] = yes & voters;
    } else {
      const bool holds = instruction.mode == 1 ? (yes & voters) != 0 : (yes & voters) == voters;
      warp.set_predicate(instruction.slot[0], holds ? kAllLanes : 0, 1U << lane);
    }
  });
}

void vote(Decoder& d) {
  d.out.mode = d.take_one({"ballot", "any", "all"});
  d.take_type();
  emit_collective(d, count_votes, 3);
}

template <class T>
void reduce_over_lanes(Warp& warp, const Instruction& instruction, u32 lanes) {
  std::array<u64, kLanes> values{};
  std::copy_n(warp.reg(instruction.slot[1]), kLanes, values.begin());
  for_lanes(lanes, [&](u32 lane) {
    const u32 members = static_cast<u32>(warp.reg(instruction.slot[2])[lane]) & lanes;
    auto result = static_cast<T>(values[lane]);
    for_lanes(members & ~(1U << lane), [&](u32 other) {
      const auto value = static_cast<T>(values[other]);
      const auto sum = static_cast<T>(static_cast<u32>(result) + static_cast<u32>(value));
      result = std::array<T, 6>{sum,
                                std::min(result, value),
                                std::max(result, value),
                                result & value,
                                result | value,
                                result ^ value}[instruction.mode];
    });
    warp.reg(instruction.slot[0])[lane] = static_cast<u32>(result);
  });
}

void reduce(Decoder& d) {
  d.out.mode = d.take_one({"add", "min", "max", "and", "or", "xor"});
  const bool is_signed = d.take_one({"s32", "u32", "b32"}) == 0;
  emit_collective(d, is_signed ? reduce_over_lanes<i32> : reduce_over_lanes<u32>, 3);
}

void active_mask(Decoder& d) {
  d.take_one({"b32"});
  d.emit(
      [](Warp& warp, const Instruction& instruction, u32 lanes) {
        for_lanes(lanes, [&](u32 lane) { warp.reg(instruction.slot[0])[lane] = lanes; });
      },
      1);
}

/// Memory here is sequentially consistent, so a fence has nothing to order.
void fence(Decoder& d) {
  d.take_any({"sc", "acq_rel"});
  d.out.mode = d.take_one({"cta", "gl", "gpu", "sys"});
  d.emit([](Warp& warp, const Instruction& instruction,
            u32 /*lanes*/) { warp.block().launch().fenced |= instruction.mode != 0; },
         0);
}

void pause(Decoder& d) {
  d.take_one({"u32"});
  d.emit([](Warp& warp, const Instruction& /*instruction*/, u32 /*lanes*/) { warp.yield(); }, 1);
}

}  // namespace

Rules control_rules() {
  return {{"bra", branch},   {"ret", end_thread}, {"exit", end_thread},
          {"trap", trap},    {"bar", barrier},    {"barrier", barrier},
          {"shfl", shuffle}, {"vote", vote},      {"activemask", active_mask},
          {"membar", fence}, {"fence", fence},    {"nanosleep", pause},
          {"redux", reduce}};
}

}  // namespace fabevo::ptx
