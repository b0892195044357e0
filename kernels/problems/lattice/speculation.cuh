// Speculative trials for the lattice's local search. Near a local optimum few trials are accepted,
// and one trial is too little work for a block. So each warp evaluates another, and only a trial
// that may be accepted is evaluated again by the whole block.
#include "kernels/problems/lattice/index_team.cuh"
#include "kernels/problems/lattice/solution_state.hpp"

namespace fabevo::lattice {

/// One warp as the team of one trial. Its reductions also order its accesses to memory.
class TrialWarp {
 public:
  __device__ explicit TrialWarp(const Data& data) : data_(data) {}

  template <class Body>
  __device__ __forceinline__ static void for_each(u32 count, Body body) {
#pragma unroll 1
    for (u32 i = cuda::BlockTeam::lane(); i < count; i += kWarpSize) body(i);
  }

  template <class Visit>
  __device__ __forceinline__ void for_each_answered(u32 view, const u32* ranks, u32 least,
                                                    Visit visit) const {
    walk_answered(data_, view, ranks, least, [](u32 /*block*/) { return true; }, visit);
  }

  __device__ static i64 sum(i64 value) {
    __syncwarp();
    cub::WarpReduce<i64>::TempStorage unused;  // A whole warp reduces by shuffles alone.
    return __shfl_sync(cuda::kWholeWarp, cub::WarpReduce<i64>(unused).Sum(value), 0);
  }

  /// Not the least candidate, but one that is negative if any is: all that a verdict needs.
  __device__ static ArgMin argmin(ArgMin candidate) {
    __syncwarp();
    return {__any_sync(cuda::kWholeWarp, candidate.value < 0) ? -1.0 : 0.0, 0};
  }

 private:
  const Data& data_;
};

/// LossChanges for one warp: a hash table with linear probing, in a slice of the same arrays.
class HashedLossChanges {
 public:
  /// `keys` and `changes` are all zero, and `slots` is not.
  __device__ HashedLossChanges(u32* keys, i64* changes, u32 slots)
      : keys_(keys), changes_(changes), slots_(slots) {}

  __device__ __forceinline__ void add(u32 rank, i64 change) {
    u32 slot = home_of(rank);
#pragma unroll 1
    for (u32 probe = 0; probe < kMaxProbes && !overflowed_; ++probe, slot = after(slot)) {
      const u32 key = atomicCAS(&keys_[slot], kEmpty, rank + 1);
      if (key != kEmpty && key != rank + 1) continue;
      cuda::BlockTeam::atomic_add(&changes_[slot], change);
      return;
    }
    overflowed_ = true;
  }

  [[nodiscard]] __device__ __forceinline__ i64 of(u32 rank) const {
    u32 slot = home_of(rank);
#pragma unroll 1
    for (u32 probe = 0; probe < kMaxProbes && keys_[slot] != kEmpty; ++probe, slot = after(slot)) {
      if (keys_[slot] == rank + 1) return changes_[slot];
    }
    return 0;
  }

  template <class Visit>
  __device__ __forceinline__ void for_each(Visit visit) const {
    TrialWarp::for_each(slots_, [&](u32 slot) {
      if (keys_[slot] != kEmpty) visit(keys_[slot] - 1, changes_[slot]);
    });
  }

  __device__ __forceinline__ void clear() {
    TrialWarp::for_each(slots_, [&](u32 slot) {
      if (keys_[slot] == kEmpty) return;
      keys_[slot] = kEmpty;
      changes_[slot] = 0;
    });
  }

  /// Whether a change of any lane found no room, so that the warp's verdict cannot be trusted.
  [[nodiscard]] __device__ bool overflowed() const {
    return __any_sync(cuda::kWholeWarp, overflowed_);
  }

 private:
  static constexpr u32 kEmpty = 0;  // Any other key is a rank plus one.
  /// A longer run of taken slots shows that the table is nearly full.
  static constexpr u32 kMaxProbes = 16;

  [[nodiscard]] __device__ u32 home_of(u32 rank) const { return scale_below(hash32(rank), slots_); }
  [[nodiscard]] __device__ u32 after(u32 slot) const { return slot + 1 < slots_ ? slot + 1 : 0; }

  u32* keys_;
  i64* changes_;
  u32 slots_;
  bool overflowed_ = false;
};

/// A block in which each warp evaluates one of the next trials of a local search.
class SpeculatingTeam : public WarpIndexTeam {
 public:
  using WarpIndexTeam::WarpIndexTeam;

  /// What lies before the first trial that may be accepted.
  struct Rejected {
    u32 candidates;
    u32 trials;
    bool all;  ///< Every warp rejected its trial, and the counts end with the last of those.
  };

  /// Looks at no more than `candidates` and `trials`. `is_tried(offset)` says whether a candidate
  /// is a trial, and `rejects(offset, walkers, changes)` evaluates one. There is one barrier.
  template <class IsTried, class Rejects>
  __device__ __forceinline__ Rejected count_rejected(const SearchWorkspace& work, u32 candidates,
                                                     u32 trials, IsTried is_tried,
                                                     Rejects rejects) {
    const u32 slots = hd::min(data().tuning.speculation_slots, data().views / warps());
    // The last trials go one at a time, since the search must stop just after the very last.
    if (slots == 0 || trials < warps()) return {};
    const u32 offset = offset_of_trial(warp(), candidates, is_tried);
    bool rejected = offset < candidates;
    if (rejected) {
      TrialWarp walkers(data());
      HashedLossChanges changes(work.is_swap_candidate + (warp() * slots),
                                work.loss_change + (warp() * slots), slots);
      rejected = rejects(offset, walkers, changes);
      rejected &= !changes.overflowed();
    }
    // The lowest warp that did not reject wins. Failing that, the last does, as if it were one
    // more.
    u64 verdict = (u64{warp()} << 32) | offset;
    if (rejected) verdict = warp() + 1 == warps() ? verdict + (u64{1} << 32) + 1 : ~u64{0};
    verdict = min(verdict);
    const auto passed = static_cast<u32>(verdict >> 32);
    return {static_cast<u32>(verdict), passed, passed == warps()};
  }

 private:
  /// The offset of the trial of this number, from zero, or `candidates` if there are fewer.
  template <class IsTried>
  __device__ __forceinline__ static u32 offset_of_trial(u32 number, u32 candidates,
                                                        IsTried is_tried) {
    for (u32 start = 0; start < candidates; start += kWarpSize) {
      u32 tried =
          __ballot_sync(cuda::kWholeWarp, start + lane() < candidates && is_tried(start + lane()));
      for (; tried != 0; tried &= tried - 1) {
        if (number-- == 0) return start + lowest_bit(tried);
      }
    }
    return candidates;
  }
};

}  // namespace fabevo::lattice
