// The plain types of belief propagation for loading (messages-inl.hpp).
//
// An arc (CoarsePlant) carries two messages: the *offer* of its part for that place, and the
// *charge* of its machine for the room. Values are in units of the final temperature. Real times
// are in mean arcs, and real slots in rows of the table.
#pragma once

#include "kernels/common/arena.hpp"
#include "kernels/problems/loading/data.hpp"

namespace fabevo::loading {

/// A value below that of any arc that can be taken.
inline constexpr float kUnusable = -1e9F;

/// The layout of a machine's knapsack tables. A cell stands for a change of load from the likeliest
/// choice of arcs: a column is a change of time, and a row a change of slots. Cells that hold
/// kInfinite surround each table, so that a shift of up to half its size needs no test.
struct KnapsackTable {
  static constexpr i32 kColumns = 256;  ///< One for each thread of a block.
  static constexpr i32 kMaxColumnShift = kColumns / 2;
  static constexpr i32 kMaxRowShift = 4;
  static constexpr i32 kRows = (2 * kMaxRowShift) + 1;
  static constexpr i32 kPitch = kColumns + kMaxColumnShift;
  static constexpr i32 kOrigin = (kMaxRowShift * kPitch) + kMaxColumnShift;  ///< No change.
  static constexpr i32 kCells = (kRows + kMaxRowShift) * kPitch;  ///< With the rows that follow.

  /// The least decided arcs of a machine enter its tables: this many at most.
  static constexpr u32 kMaxArcs = 16;

  /// A backward table for each of those and one for the end, and two forward tables.
  static constexpr u32 kTables = kMaxArcs + 3;
  static constexpr u32 kAllCells = kOrigin + (kTables * kCells) + kMaxColumnShift;

  static constexpr float kCostsPerValue = 256;  ///< A cell holds a cost in fixed point.
  static constexpr i32 kInfinite = 1 << 29;

  /// The shift of an arc that is too large for the table.
  static constexpr i32 kNoShift = -1;
};

/// The plant as the messages see it.
struct MessageData {
  /// An arc's place among those of its machine must fit in this many bits.
  static constexpr int kPlaceBits = 16;

  Data plant;
  u32 max_arcs;      ///< Of one machine.
  float mean_time;   ///< A mean arc, in coarse units.
  i32 column_time;   ///< A column, in coarse units.
  i32 row_slots;     ///< A row, in coarse units.
  float time_value;  ///< What a mean arc of work brings.
  float
      overtime_cost;  ///< What a mean arc of overtime costs, or minus kUnusable if it is forbidden.
  float sum_scale;    ///< Sums over a machine's arcs are in fixed point, with this for one.

  const float* part_value;
  const Multipliers* first_prices;  ///< Per machine.

  // Per arc, padded for lanes.
  const float* time;
  const float* slots;
  const float* value;  ///< What its work brings, or kUnusable if it can never fit.
  const i32* shift;    ///< The cells by which taking it moves in a KnapsackTable.
  const u32* operation;
};

/// What an operation would do at the present charges.
struct Choice {
  float best;    ///< The greatest gain of its arcs.
  float second;  ///< The greatest of the others, or kUnusable.
  u32 alternative;
};

/// The state of independent replicas, whose arrays follow each other.
struct Beliefs {
  u32 replicas;
  float* charge;        ///< Per arc.
  float* bias;          ///< Per arc: the reinforcement so far, which adds to its value.
  Multipliers* prices;  ///< Per machine.
  Choice* choice;       ///< Per operation.
};

/// The arrays of the block that works on one machine.
struct MachineWorkspace {
  FABEVO_HD MachineWorkspace(const MessageData& data, Arena& arena)
      : tables(arena.take<i32>(KnapsackTable::kAllCells)),
        offer(arena.take<float>(padded_for_lanes(data.max_arcs))),
        fit(arena.take<float>(padded_for_lanes(data.max_arcs))),
        key(arena.take<i32>(padded_for_lanes(data.max_arcs))),
        undecided(arena.take<i32>(KnapsackTable::kMaxArcs)) {}

  i32* tables;

  // Per arc of the machine.
  float* offer;
  float* fit;  ///< How much better the other arcs can fill the machine with this one than without.
  i32* key;    ///< The cost of going against its belief, and then its place.

  i32* undecided;  ///< The keys of the arcs in the tables.
};

}  // namespace fabevo::loading
