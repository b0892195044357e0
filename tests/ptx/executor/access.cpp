#include "tests/ptx/executor/access.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "tests/ptx/executor/launch.hpp"

namespace fabevo::ptx {
namespace {

constexpr u32 kGranule = 4;
constexpr u32 kSectorBytes = 32;

/// Whether nothing orders an earlier touch before one that `warp` makes now.
bool is_concurrent(const Touch& earlier, const Touch& now, const Warp& warp) {
  const Block& block = warp.block();
  if (earlier.time < block.launch().started_at()) return false;
  if (earlier.block != now.block) return !block.launch().fenced;
  if (earlier.time < block.synced_at()) return false;
  if (earlier.warp != now.warp) return true;
  return earlier.time >= warp.synced_at &&
         (earlier.lane != now.lane || now.lane == Touch::kSomeLanes);
}

bool conflicts(const Touch& earlier, const Touch& now, const Warp& warp) {
  return (earlier.bytes & now.bytes) != 0 && !(earlier.atomic && now.atomic) &&
         is_concurrent(earlier, now, warp);
}

/// A record stands for all the touches that are still concurrent, so that any of them can conflict.
void record(Touch& last, Touch now, const Warp& warp) {
  if ((last.bytes & now.bytes) != 0 && is_concurrent(last, now, warp)) {
    if (last.block != now.block) now.block = kNone;
    if (last.warp != now.warp) now.warp = Touch::kSomeLanes;
    now.lane = Touch::kSomeLanes;
    now.bytes &= last.bytes;
    now.atomic &= last.atomic;
  }
  last = now;
}

void check_races(Warp& warp, u32 lanes, Region& region, u64 offset, const Access& access,
                 const char* space) {
  if (region.touches.empty()) {
    if (!access.writes && &region != &warp.block().shared()) return;
    region.touches.resize(divide_up<std::size_t>(region.bytes.size(), kGranule));
  }
  const auto lane = static_cast<std::uint16_t>(lowest_bit(lanes));
  const Touch now{warp.block().launch().context().clock,
                  warp.block().index(),
                  static_cast<std::uint16_t>(warp.index()),
                  std::has_single_bit(lanes) ? lane : Touch::kSomeLanes,
                  static_cast<std::uint8_t>(((1U << hd::min(access.bytes, kGranule)) - 1)
                                            << (offset % kGranule)),
                  access.atomic};
  for (u64 granule = offset / kGranule; granule * kGranule < offset + access.bytes; ++granule) {
    auto& [read, write] = region.touches[granule];
    if (conflicts(write, now, warp) || (access.writes && conflicts(read, now, warp))) {
      warp.fail(lane, fmt::format(
                          "race on {} memory at offset {}: another thread has touched it, with no "
                          "barrier between",
                          space, offset));
    }
    record(access.writes ? write : read, now, warp);
  }
}

}  // namespace

std::byte* reach(Warp& warp, u32 lanes, u64 address, const Access& access) {
  Launch& launch = warp.block().launch();
  const u32 lane = lowest_bit(lanes);
  const u64 base = AddressSpace::base_of(address);
  u64 offset = AddressSpace::offset_of(address);
  Region* region = launch.context().memory.find(address);
  const char* space = "global";
  if (base == AddressSpace::kSharedWindow) {
    region = &warp.block().shared();
    space = "shared";
  } else if (base == AddressSpace::kParameterWindow && !access.writes) {
    region = &launch.parameters();
    space = "parameter";
  } else if (base == AddressSpace::kLocalWindow) {
    if (offset + access.bytes <= launch.kernel().local_bytes) region = &warp.local();
    offset += u64{lane} * launch.kernel().local_bytes;
    space = "local";
  }

  const auto fail = [&](const char* cause) {
    warp.fail(lane, fmt::format("{}: {} bytes of {} memory at {:#x}", cause, access.bytes, space,
                                address));
  };
  if (region == nullptr || offset + access.bytes > region->bytes.size()) fail("out of bounds");
  if (address % access.bytes != 0) fail("misaligned");
  if (region->device != Region::kEveryDevice && region->device != launch.context().device)
    fail("on another device");
  for (Region::State& state : std::span(region->states).subspan(offset, access.bytes)) {
    if (state == Region::kWritten) continue;
    if (state == Region::kGuard) fail("out of bounds");
    if (access.reads) fail("read of memory never written");
    state = Region::kWritten;
  }
  if (base != AddressSpace::kLocalWindow) check_races(warp, lanes, *region, offset, access, space);
  return &region->bytes[offset];
}

void count_sectors(Warp& warp, u32 lanes, const std::array<u64, kLanes>& addresses,
                   const Access& access) {
  const Launch& launch = warp.block().launch();
  const Region* region = launch.context().memory.find(addresses[lowest_bit(lanes)]);
  if (region == nullptr) return;
  std::array<u64, kLanes> sorted{};
  std::size_t count = 0;
  for_each_bit(lanes, 0, [&](u32 lane) { sorted[count++] = addresses[lane]; });
  std::ranges::sort(std::span(sorted).first(count));
  u32 sectors = 1;
  u32 places = 1;
  for (std::size_t i = 1; i < count; ++i) {
    sectors += sorted[i] / kSectorBytes != sorted[i - 1] / kSectorBytes ? 1 : 0;
    places += sorted[i] != sorted[i - 1] ? 1 : 0;
  }
  KernelCounters& counters = launch.counters();
  (access.writes ? counters.sectors_written : counters.sectors_read) += sectors;
  if (region->streamed && !access.writes) {
    counters.streamed_sectors += sectors;
    counters.streamed_bytes_used += u64{places} * access.bytes;
  }
}

}  // namespace fabevo::ptx
