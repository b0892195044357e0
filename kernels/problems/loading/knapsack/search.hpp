// Depth-first branch and bound for a knapsack (problem.hpp). A node's bound relaxes time by a
// Lagrange multiplier, and packs the slots by dynamic programming. A team shares out the cells of
// those tables, and the sorting.
#pragma once

#include "kernels/common/task.hpp"
#include "kernels/problems/loading/knapsack/problem.hpp"

namespace fabevo::loading {

/// The arrays of one search.
struct KnapsackWorkspace {
  /// Nodes that have taken more or less time than the relaxation does are best bounded by other
  /// multipliers, so there is a table for each of a few.
  static constexpr u32 kTables = 4;

  /// An item in hand.
  struct Item {
    i64 profit;
    i64 time;
    u32 slots;
    u32 number;  ///< Its place in the genome.
  };

  FABEVO_HD KnapsackWorkspace(const KnapsackData& data, Arena& arena)
      : items(arena.take<Item>(data.max_items)),
        merit(arena.take<float>(data.max_items)),
        path(arena.take<u32>(data.max_items)),
        best_path(arena.take<u32>(data.max_items)),
        tables(arena.take<i64>(std::size_t{kTables} * (data.max_items + 1) * data.max_width)) {}

  Item* items;
  float* merit;  ///< By place in the genome: the Lagrangian profit for each slot.
  u32* path;     ///< The items that the node in hand takes.
  u32* best_path;
  /// By multiplier, item and slots: the most Lagrangian profit of the items from that one on.
  i64* tables;
};

/// The task (common/task.hpp) of one knapsack. Its bound holds whenever it is finished.
template <class TeamType>
class KnapsackSearch {
 public:
  using Team = TeamType;
  using Data = KnapsackData;
  using Workspace = KnapsackWorkspace;

  enum class Phase : std::uint8_t { kMultiplier, kSort, kTables, kSearch, kDone };

  /// All that one step hands to the next.
  struct State {
    // Golden-section search for the multiplier. The bound at the root is convex in it.
    u64 low;
    u64 high;
    u64 rate;
    i64 root_bound;

    // The node in hand, which takes `depth` items and has yet to decide on those from `next` on.
    i64 profit;
    i64 time_left;
    u32 slots_left;
    u32 next;
    u32 depth;

    i64 best;
    u32 best_depth;
    i64 open_bound;  ///< Of the nodes that were given up.
    u32 nodes_left;
    u32 turn;  ///< The steps of this phase so far.
    u64 work;
    Phase phase;
  };

  FABEVO_DEVICE KnapsackSearch(Team& team, const Data& data, const Workspace& work, Word* genome)
      : team_(team),
        work_(work),
        header_(*reinterpret_cast<const KnapsackHeader*>(genome)),
        given_(reinterpret_cast<const KnapsackItem*>(genome +
                                                     (sizeof(KnapsackHeader) / sizeof(Word)))),
        taken_(genome + data.first_taken()),
        slot_unit_((header_.slots / Data::kMaxWidth) + 1),
        width_((header_.slots / slot_unit_) + 1) {}

  FABEVO_DEVICE State& state() { return state_; }
  [[nodiscard]] FABEVO_DEVICE bool done() const { return state_.phase == Phase::kDone; }

  FABEVO_DEVICE void start(const Random& /*random*/, u32 nodes) {
    team_.sync();
    team_.for_each(header_.items, [&](u32 i) { work_.items[i] = given(i); });
    team_.sync();
    state_.high = header_.max_rate.value();
    state_.rate = multiply_high(state_.high, kGoldenRatio);
    state_.root_bound = bound_at_root(state_.rate);
    state_.time_left = header_.time.value();
    state_.slots_left = header_.slots;
    state_.nodes_left = nodes;
  }

  FABEVO_FLAT FABEVO_DEVICE u32 step() {
    if (state_.phase == Phase::kSearch) return search();
    if (state_.phase == Phase::kMultiplier) {
      narrow_multiplier();
    } else if (state_.phase == Phase::kSort) {
      sort_some();
    } else {
      fill(state_.turn, rate_of(state_.turn));
      next_turn(Workspace::kTables, Phase::kSearch);
    }
    return header_.items * width_;
  }

  FABEVO_DEVICE Score finish() {
    team_.for_each(header_.items, [&](u32 i) { taken_[i] = 0; });
    team_.sync();
    team_.for_each(state_.best_depth,
                   [&](u32 i) { taken_[work_.items[work_.best_path[i]].number] = 1; });
    team_.sync();
    const i64 bound =
        done() ? hd::max(state_.best + tolerance(), state_.open_bound) : state_.root_bound;
    return {0, static_cast<u64>(bound), state_.work};
  }

 private:
  static constexpr u64 kGoldenRatio = 0x9E3779B97F4A7C15U;  ///< 0.618, in units of 2^-64.
  static constexpr u32 kMultiplierSteps = 8;
  static constexpr u32 kItemsPerSortStep = 32;
  static constexpr u32 kNodesPerStep = 64;
  /// A node takes about as long as this many cells of a table.
  static constexpr u32 kCellsPerNode = 8;

  /// The most that rounding adds to a bound. Without it, no tie would be pruned.
  [[nodiscard]] FABEVO_DEVICE i64 tolerance() const { return i64{header_.items} + 1; }

  [[nodiscard]] FABEVO_DEVICE Workspace::Item given(u32 i) const {
    return {given_[i].profit.value(), given_[i].time.value(), given_[i].slots, i};
  }

  /// What some time is worth at a rate, rounded up. The time may be negative.
  FABEVO_DEVICE static i64 worth_of(i64 time, u64 rate) {
    const auto product =
        static_cast<i64>(multiply_high(rate, static_cast<u64>(time < 0 ? -time : time)));
    return time < 0 ? -product : product + 1;
  }

  /// The multiplier of a table: 1, 0, 0.625 or 1.625 times the best one.
  [[nodiscard]] FABEVO_DEVICE u64 rate_of(u32 table) const {
    const u64 rate = (table % 3 == 0 ? state_.rate : 0) + (table >= 2 ? state_.rate / 8 * 5 : 0);
    return hd::min(rate, static_cast<u64>(header_.overtime_rate.value()));
  }

  [[nodiscard]] FABEVO_DEVICE i64* row(u32 table, u32 item) const {
    return work_.tables + (((std::size_t{table} * (header_.items + 1)) + item) * width_);
  }

  FABEVO_DEVICE void next_turn(u32 turns, Phase next) {
    if (++state_.turn < turns) return;
    state_.turn = 0;
    state_.phase = next;
  }

  FABEVO_DEVICE void fill(u32 table, u64 rate) {
    const u32 width = width_;
    i64* cells = row(table, header_.items);
    team_.sync();
    team_.for_each(width, [=](u32 slots) { cells[slots] = 0; });
    for (u32 i = header_.items; i-- > 0;) {
      const Workspace::Item item = work_.items[i];
      const i64 gain = item.profit + worth_of(-item.time, rate);
      const u32 need = gain <= 0 ? width : in_units(item.slots);
      const i64* const after = cells;
      cells -= width;
      team_.sync();
      team_.for_each(need, [=](u32 slots) { cells[slots] = after[slots]; });
      team_.for_each(width - need, [=](u32 rest) {
        FABEVO_MARK("move");
        cells[need + rest] = hd::max(after[need + rest], after[rest] + gain);
      });
    }
    team_.sync();
    state_.work += u64{header_.items} * ((width / kCellsPerNode) + 1);
  }

  /// Slots as the tables count them, rounded down.
  [[nodiscard]] FABEVO_DEVICE u32 in_units(u32 slots) const {
    return slot_unit_ == 1 ? slots : slots / slot_unit_;
  }

  FABEVO_DEVICE i64 bound_at_root(u64 rate) {
    fill(0, rate);
    return worth_of(header_.time.value(), rate) + row(0, 0)[width_ - 1];
  }

  FABEVO_DEVICE void narrow_multiplier() {
    const u64 mirrored = state_.low + state_.high - state_.rate;
    const i64 bound = bound_at_root(mirrored);
    const u64 worse = bound < state_.root_bound ? state_.rate : mirrored;
    if (bound < state_.root_bound) {
      state_.rate = mirrored;
      state_.root_bound = bound;
    }
    state_.low = worse < state_.rate ? worse : state_.low;
    state_.high = worse < state_.rate ? state_.high : worse;
    next_turn(state_.high == 0 ? 0 : kMultiplierSteps, Phase::kSort);
  }

  /// Sorts by merit, the greatest first, by counting the items that go before each.
  FABEVO_DEVICE void sort_some() {
    const u32 count = header_.items;
    float* const merit = work_.merit;
    if (state_.turn == 0) {
      team_.for_each(count, [&](u32 i) {
        const Workspace::Item item = given(i);
        merit[i] = static_cast<float>(item.profit + worth_of(-item.time, state_.rate)) /
                   (static_cast<float>(item.slots) + 1);
      });
      team_.sync();
    }
    const u32 first = state_.turn * kItemsPerSortStep;
    team_.for_each(hd::min(count - first, u32{kItemsPerSortStep}), [&](u32 offset) {
      const u32 i = first + offset;
      const float own = merit[i];
      u32 rank = 0;
      for (u32 other = 0; other < count; ++other) {
        rank += static_cast<u32>(merit[other] > own) |
                (static_cast<u32>(merit[other] == own) & static_cast<u32>(other < i));
      }
      work_.items[rank] = given(i);
    });
    next_turn(divide_up(count, u32{kItemsPerSortStep}), Phase::kTables);
  }

  /// The most that the node in hand can come to.
  [[nodiscard]] FABEVO_DEVICE i64 node_bound() const {
    i64 least = 0;
    FABEVO_UNROLL
    for (u32 table = 0; table < Workspace::kTables; ++table) {
      const i64 bound = worth_of(state_.time_left, rate_of(table)) +
                        row(table, state_.next)[in_units(state_.slots_left)];
      least = table == 0 ? bound : hd::min(least, bound);
    }
    return state_.profit + least;
  }

  /// Moves on to the next item that fits, and says whether the node is worth branching on.
  FABEVO_DEVICE bool may_branch() {
    for (; state_.next < header_.items; ++state_.next) {
      const Workspace::Item& item = work_.items[state_.next];
      if (item.slots > state_.slots_left ||
          (item.time > state_.time_left && header_.has_overtime == 0))
        continue;
      const i64 most = node_bound();
      if (most <= state_.best + tolerance()) return false;
      if (state_.nodes_left == 0) state_.open_bound = hd::max(state_.open_bound, most);
      return state_.nodes_left != 0;
    }
    return false;
  }

  /// Takes an item or, if `sign` is -1, puts it back. Either way, the next item is then in turn.
  FABEVO_DEVICE void count(u32 index, i32 sign) {
    const Workspace::Item& item = work_.items[index];
    state_.profit += sign * item.profit;
    state_.time_left -= sign * item.time;
    state_.slots_left -= sign * item.slots;
    state_.depth += sign;
    state_.next = index + 1;
  }

  FABEVO_DEVICE u32 search() {
    for (u32 node = 0; node < kNodesPerStep && !done(); ++node) {
      if (may_branch()) {
        --state_.nodes_left;
        ++state_.work;
        team_.single([&] { work_.path[state_.depth] = state_.next; });
        count(state_.next, 1);
        keep_if_best();
      } else if (state_.depth == 0) {
        state_.phase = Phase::kDone;
      } else {
        count(work_.path[state_.depth - 1], -1);
      }
    }
    return kNodesPerStep * kCellsPerNode;
  }

  FABEVO_DEVICE void keep_if_best() {
    const i64 worth =
        state_.profit +
        (state_.time_left < 0 ? worth_of(state_.time_left, header_.overtime_rate.value()) : 0);
    if (worth <= state_.best) return;
    state_.best = worth;
    state_.best_depth = state_.depth;
    team_.for_each(state_.depth, [&](u32 i) { work_.best_path[i] = work_.path[i]; });
  }

  Team& team_;
  const Workspace& work_;
  KnapsackHeader header_;
  const KnapsackItem* given_;
  Word* taken_;
  u32 slot_unit_;
  u32 width_;
  State state_{};
};

}  // namespace fabevo::loading
