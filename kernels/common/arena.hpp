#pragma once

#include "kernels/common/portable.hpp"

namespace fabevo {

/// A bump allocator over scratch memory, which may be on the heap, in shared memory or in device
/// memory. An arena without memory only measures.
class Arena {
 public:
  static constexpr std::size_t kAlignment = 16;

  /// What take() returns.
  template <class T>
  using Array = T*;

  Arena() = default;
  FABEVO_HD explicit Arena(std::byte* memory) : memory_(memory) {}

  template <class T>
  FABEVO_HD T* take(std::size_t count) {
    const std::size_t offset = used_;
    used_ += round_up(count * sizeof(T), kAlignment);
#ifndef __CUDA_ARCH__
    if (memory_ == nullptr) return nullptr;
#endif
    return reinterpret_cast<T*>(memory_ + offset);
  }

  [[nodiscard]] std::size_t used() const { return used_; }

 private:
  std::byte* memory_ = nullptr;
  std::size_t used_ = 0;
};

/// One thread's part of an array that several threads interleave, so that their accesses coalesce.
template <class T>
struct Strided {
  T* first;
  u32 stride;

  FABEVO_HD T& operator[](u32 i) const { return first[std::size_t{i} * stride]; }
};

/// An arena that the threads of a warp share, each with arrays of its own: element i of one
/// thread's array lies beside element i of the next thread's.
class InterleavedArena {
 public:
  template <class T>
  using Array = Strided<T>;

  InterleavedArena() = default;
  FABEVO_HD InterleavedArena(std::byte* memory, u32 lane) : arena_(memory), lane_(lane) {}

  template <class T>
  FABEVO_HD Strided<T> take(std::size_t count) {
    return {arena_.take<T>(count * kWarpSize) + lane_, kWarpSize};
  }

  /// The bytes of all 32 threads.
  [[nodiscard]] std::size_t used() const { return arena_.used(); }

 private:
  Arena arena_;
  u32 lane_ = 0;
};

/// The length of an array of `count` elements that SIMD lanes may read from any index: the lanes
/// past the last element load too (warp-inl.hpp).
FABEVO_HD constexpr u32 padded_for_lanes(u32 count) { return count + kWarpSize; }

/// The length of an array of `count` elements that lanes only ever read in whole warps from its
/// start.
FABEVO_HD constexpr u32 whole_warps(u32 count) { return round_up(count, u32{kWarpSize}); }

/// The bytes that `Workspace(data, arena)` takes.
template <class Workspace, class ArenaType = Arena, class Data>
std::size_t workspace_bytes(const Data& data) {
  ArenaType arena;
  [[maybe_unused]] const Workspace workspace(data, arena);
  return arena.used();
}

/// Memory on a back end for a Workspace in each slot of ArrayLoops::for_each_team.
template <class Workspace>
class SlotWorkspaces {
 public:
  template <class Loops, class Data>
  SlotWorkspaces(Loops& loops, u32 slots, const Data& data)
      : bytes_(round_up(workspace_bytes<Workspace>(data), kCacheLineBytes)),
        memory_(loops.template allocate<std::byte>(slots * bytes_)) {}

  template <class Data>
  [[nodiscard]] FABEVO_HD Workspace of(u32 slot, const Data& data) const {
    Arena arena(memory_ + (slot * bytes_));
    return {data, arena};
  }

 private:
  /// Slots do not share a line, which the host's threads would fight over.
  static constexpr std::size_t kCacheLineBytes = 64;

  std::size_t bytes_;
  std::byte* memory_;
};

/// The uploader of the host's back ends: given to a problem's `kernel_data`, it leaves the arrays
/// where they are.
struct HostPointers {
  template <class Vector>
  auto operator()(const Vector& values) const {
    return values.data();
  }
};

}  // namespace fabevo
