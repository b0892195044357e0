// Array loops are the data-parallel primitives with which an algorithm on whole arrays is written
// once for every back end: map, reduce, select, sort and scan. cuda/array_loops.cuh has the same
// calls. Bodies are FABEVO_LAMBDAs that capture by value. Sums are of integers, so the order of the
// work never shows in a result.
#pragma once

#include <algorithm>
#include <memory>
#include <numeric>
#include <span>
#include <vector>

#include "kernels/backends/cpu/thread_pool.hpp"
#include "kernels/common/aligned_vector.hpp"
#include "kernels/common/arena.hpp"
#include "kernels/common/sums.hpp"
#include "kernels/common/team.hpp"

namespace fabevo::cpu {

/// Array loops on the host's threads.
class ArrayLoops {
 public:
  /// The team of for_each_warp.
  using Warp = SerialTeam;

  /// `pool` must outlive this.
  explicit ArrayLoops(ThreadPool& pool) : pool_(pool) {}

  [[nodiscard]] ThreadPool& pool() const { return pool_; }

  /// What a problem's `kernel_data` needs in order to put its arrays where the loops run.
  static HostPointers uploader() { return {}; }

  /// An array of zeros that lives as long as this.
  template <class T>
  T* allocate(std::size_t count) {
    const auto array = std::make_shared<AlignedVector<T>>(count);
    arrays_.push_back(array);
    return array->data();
  }

  template <class T>
  static void write(T* to, std::span<const T> from) {
    std::ranges::copy(from, to);
  }

  template <class T>
  static void read(std::span<T> to, const T* from) {
    std::copy_n(from, to.size(), to.begin());
  }

  /// Calls `body(i)` for each i below `count`, in any order.
  template <class Body>
  void for_each(u32 count, const Body& body) {
    pool_.for_ranges(count, kGrain, [&](u32 begin, u32 end, u32 /*thread*/) {
      const Body own = body;  // No store can alias a local copy, so its fields stay in registers.
      for (u32 i = begin; i < end; ++i) own(i);
    });
  }

  /// The most teams that work at once in for_each_team.
  template <class Team>
  [[nodiscard]] u32 slots(u32 /*count*/) const {
    return pool_.size();
  }

  /// Calls `body(team, i, slot)` for each i below `count`, in any order. The team is a Body::Team,
  /// which is a Warp or a Block (common/warp-inl.hpp). Teams that work at once have different
  /// slots, by which they find their scratch memory.
  template <class Body>
  void for_each_team(u32 count, const Body& body) {
    pool_.for_ranges(count, 1, [&](u32 begin, u32 end, u32 thread) {
      typename Body::Team team;
      for (u32 i = begin; i < end; ++i) body(team, i, thread);
    });
  }

  /// Calls `body(warp, i)` for each i below `count`, in any order. It is for short loops of uneven
  /// length, which a GPU shares among the lanes of a warp, and a CPU runs without SIMD.
  template <class Body>
  void for_each_warp(u32 count, const Body& body) {
    pool_.for_ranges(count, kGrain / kWarpSize, [&](u32 begin, u32 end, u32 /*thread*/) {
      const Body own = body;
      for (u32 i = begin; i < end; ++i) own(Warp(), i);
    });
  }

  /// Stores in `total` the sum of `term(i)`, a Sums, for each i below `count`. The host does not
  /// wait for it.
  template <class Term>
  void sum_each(u32 count, const Term& term, Sums* total) {
    std::vector<Sums> parts(pool_.size());
    pool_.for_ranges(count, kGrain, [&](u32 begin, u32 end, u32 thread) {
      Sums part = parts[thread];
      for (u32 i = begin; i < end; ++i) part = part + term(i);
      parts[thread] = part;
    });
    *total = std::accumulate(parts.begin(), parts.end(), Sums{});
  }

  /// The sum of `term(i)`, a u64, for each i below `count`.
  template <class Term>
  u128 sum(u32 count, const Term& term) {
    std::vector<u128> parts(pool_.size());
    pool_.for_ranges(count, kGrain, [&](u32 begin, u32 end, u32 thread) {
      u128 part = 0;
      for (u32 i = begin; i < end; ++i) part += term(i);
      parts[thread] += part;
    });
    return std::accumulate(parts.begin(), parts.end(), u128{0});
  }

  /// Stream compaction: lists, in order, each `item(i)` for i below `count` that is not kNone.
  /// Returns how many there are.
  template <class Item>
  static u32 select(u32 count, const Item& item, u32* list) {
    u32 listed = 0;
    for (u32 i = 0; i < count; ++i) {
      if (const u32 value = item(i); value != kNone) list[listed++] = value;
    }
    return listed;
  }

  /// Sorts a list by `key(item)`, a u64, least first. Items with equal keys keep their order.
  template <class Key>
  static void sort(u32* list, u32 count, const Key& key) {
    std::vector<std::pair<u64, u32>> keyed(count);
    for (u32 i = 0; i < count; ++i) keyed[i] = {key(list[i]), list[i]};
    std::ranges::stable_sort(keyed, {}, &std::pair<u64, u32>::first);
    for (u32 i = 0; i < count; ++i) list[i] = keyed[i].second;
  }

  /// A partial sort: lists the `wanted` numbers below `count` with the least `key(i)`, a u64, in
  /// that order. Ties go to the lower number. `list` has room for `count`, which is no less than
  /// `wanted`.
  template <class Key>
  void list_least(u32 count, const Key& key, u32 wanted, u32* list) {
    using Keyed = std::pair<u64, u32>;
    const auto keep_least = [wanted](std::vector<Keyed>& keyed) {
      std::ranges::nth_element(keyed, keyed.begin() + wanted - 1);
      keyed.resize(wanted);
    };
    // Each thread gathers twice as many as are wanted, and then lowers its limit to their median.
    std::vector<std::vector<Keyed>> parts(pool_.size());
    std::vector<Keyed> limits(pool_.size(), {~u64{0}, kNone});
    pool_.for_ranges(count, kGrain, [&](u32 begin, u32 end, u32 thread) {
      const Key own = key;
      Keyed limit = limits[thread];
      for (u32 i = begin; i < end; ++i) {
        const Keyed next{own(i), i};
        if (next > limit) continue;
        parts[thread].push_back(next);
        if (parts[thread].size() < std::size_t{2} * wanted) continue;
        keep_least(parts[thread]);
        limit = parts[thread].back();
      }
      limits[thread] = limit;
    });
    std::vector<Keyed> all;
    for (const auto& part : parts) all.insert(all.end(), part.begin(), part.end());
    keep_least(all);
    std::ranges::sort(all);
    for (u32 i = 0; i < wanted; ++i) list[i] = all[i].second;
  }

  /// Inclusive scan: sums[i] is term(0) + ... + term(i), by saturating_add.
  template <class Term>
  static void scan(u32 count, const Term& term, u64* sums) {
    u64 total = 0;
    for (u32 i = 0; i < count; ++i) sums[i] = total = saturating_add(total, term(i));
  }

 private:
  /// An element takes some nanoseconds, and handing a task to a thread some microseconds.
  static constexpr u32 kGrain = 4096;

  ThreadPool& pool_;
  std::vector<std::shared_ptr<void>> arrays_;
};

}  // namespace fabevo::cpu
