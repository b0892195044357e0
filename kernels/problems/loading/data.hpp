// Machine loading as the kernels see it. Times and batches are in fixed point.
//
// A genome has a word per part, then a word per operation. Bit 0 of a part's word says whether it
// is selected, and the other bits are its place in the loading sequence: no two are the same, and
// all are below the count of parts. An operation's word says which of its alternatives it takes.
#pragma once

#include "kernels/common/genome.hpp"
#include "kernels/common/score.hpp"
#include "kernels/problems/loading/tooling.hpp"
#include "kernels/problems/loading/tuning.hpp"

namespace fabevo::loading {

/// The rule for time beyond a machine's limit: the values of --overtime.
enum class Overtime : std::uint8_t { kForbidden, kPooled, kPenalized };

/// The values of --objective. Throughput is COF with no weight on unbalance, and with each part's
/// value for its batch.
enum class Objective : std::uint8_t { kCof, kThroughput };

/// One way to do an operation, for a whole batch.
struct alignas(16) Alternative {
  i64 time;
  u32 machine;
  u32 slots;
};

/// Time and tool slots: what a machine has, or has left.
struct Resources {
  i64 time;
  i64 slots;
};

/// All that a plan's score depends on.
struct Totals {
  i64 batches = 0;  ///< The sum of Data::batch over the selected parts.
  i64 idle = 0;
  i64 overtime = 0;
  i64 excess_tooling = 0;  ///< The slots, and the copies of tools, beyond their limits.

  /// Counts a machine in or, if `sign` is -1, out.
  FABEVO_HD void count(const Resources& left, i64 sign = 1) {
    idle += sign * hd::max<i64>(left.time, 0);
    overtime += sign * hd::max<i64>(-left.time, 0);
    excess_tooling += sign * hd::max<i64>(-left.slots, 0);
  }
};

/// The Lagrange multipliers of a machine, in COF per unit of time and per slot.
struct Multipliers {
  float time;
  float slot;
};

/// What the bound tells the annealer. It never changes a score.
struct SearchHintsView {
  const Multipliers* multipliers;  ///< Per machine.
  /// Per alternative: its reduced cost, which the bound loses if a plan must take it.
  const float* regret;
  /// Per part: its Lagrangian profit, which the bound loses if a plan must leave it out.
  const float* profit;
  float step;           ///< The COF that a typical operation brings.
  Multipliers typical;  ///< COF per unit of time, and per slot, of a mean operation.
};

/// The tools of each arc, for the lanes of the annealer. Slots are in the units of CoarsePlant.
struct CoarseTooling {
  /// The most of an arc's tools that the lanes evaluate.
  static constexpr u32 kMaxRows = 16;

  const u32* rows;         ///< Per machine: the rows below that its arcs fill.
  const i32* mount_slots;  ///< Per mount.
  // Rows, with an entry for each arc. An arc with fewer tools has the mount numbered
  // Tooling::mounts, and the tool numbered Tooling::tools, which cost nothing.
  const u32* mount;
  const u32* tool;
  const i32* slots;
};

/// The plant in 32 bits, which is how the annealer evaluates moves. Needs are rounded up and limits
/// down, so that a plan that fits here fits exactly.
///
/// An *arc* joins an operation to a machine that can do it. It is an alternative, numbered as in
/// Data::arcs: those of one machine lie side by side, and a warp evaluates them together. The arc
/// numbered Data::alternatives stands for none. Arrays per arc have `stride` entries, which pads
/// them for lanes.
struct CoarsePlant {
  /// The most of a part's other operations that the lanes evaluate when they add or drop it.
  static constexpr u32 kMaxOthers = 7;

  u32 stride;
  u32 others;       ///< The rows of `other`.
  u32 max_touched;  ///< The most machines that one move changes.
  i64 time_unit;    ///< A coarse unit, in exact ones.
  i64 slot_unit;
  float time_weight;  ///< COF per coarse unit of unbalance.
  /// Per part: the COF of its batch. A required part is worth more than any plan besides.
  const float* part_value;
  const i32* machine_time;
  const i32* machine_slots;
  const u32* arc_of;  ///< Per alternative.

  // Per arc.
  const i32* time;
  const i32* slots;
  const u32* machine;
  const u32* part;
  const u32* sibling;  ///< Two rows: the next two arcs of the same operation, or none.
  const u32* other;    ///< Rows: an arc of each of the part's next operations, or none.
  /// The COF of the part's batch, times the share of its operations that the lanes evaluate.
  const float* batch_value;
  const float* part_time;  ///< The part's time, with its other operations at their mean.
};

/// The plant: pointers into host or device memory, and scalars. The objective is COF, the combined
/// objective function of unbalance and throughput.
struct Data {
  u32 parts;
  u32 operations;
  u32 alternatives;
  u32 machines;
  Overtime overtime;
  Objective objective;
  /// A required part has this bit set in its batch, above any sum of batches. One sum then also
  /// counts the required parts.
  u32 required_bit;
  i64 all_batches;   ///< Without those bits.
  i64 all_required;  ///< Those bits alone.
  i64 all_time;
  double batch_weight;  ///< COF per unit of batch.
  double time_weight;   ///< COF per unit of unbalance.

  const i64* batch;
  const u32* first_operation;    ///< CSR offsets, parts + 1 of them.
  const u32* first_alternative;  ///< CSR offsets, operations + 1 of them.
  const u32* part_of;            ///< Per operation.
  const u32* operation_of;       ///< Per alternative.
  const Alternative* alternative;
  const Resources* limits;
  const u32* first_arc;  ///< CSR offsets into `arcs`, machines + 1 of them.
  const u32* arcs;
  CoarsePlant coarse;
  SearchHintsView hints;
  SearchTuning tuning;
  Tooling tooling;
  CoarseTooling coarse_tooling;

  [[nodiscard]] FABEVO_HD u32 genome_words() const { return parts + operations; }

  FABEVO_HD static bool selected(const Word* genome, u32 part) { return (genome[part] & 1U) != 0; }

  [[nodiscard]] FABEVO_HD bool is_required(u32 part) const {
    return (batch[part] >> required_bit) != 0;
  }

  /// A batch, or a sum of batches, without its count of required parts.
  [[nodiscard]] FABEVO_HD i64 plain(i64 batches) const {
    return batches & ((i64{1} << required_bit) - 1);
  }

  /// The COF of a part's batch.
  [[nodiscard]] FABEVO_HD double batch_value(u32 part) const {
    return batch_weight * static_cast<double>(plain(batch[part]));
  }

  /// The alternative that an operation takes if its part is selected.
  [[nodiscard]] FABEVO_HD u32 route(const Word* genome, u32 operation) const {
    return first_alternative[operation] + genome[parts + operation];
  }

  [[nodiscard]] FABEVO_HD i64 unbalance(const Totals& totals) const {
    return totals.idle + (overtime == Overtime::kPenalized ? totals.overtime : -totals.overtime);
  }

  /// The time that breaks the rule on overtime.
  [[nodiscard]] FABEVO_HD i64 excess_time(const Totals& totals) const {
    if (overtime == Overtime::kForbidden) return totals.overtime;
    return overtime == Overtime::kPooled ? hd::max<i64>(totals.overtime - totals.idle, 0) : 0;
  }

  /// primary = (w1 + w2) - COF, as order-preserving bits. Ties go to the greater throughput or, if
  /// that is the objective, to the least time. Each required part that is left out is a violation.
  [[nodiscard]] FABEVO_HD Score score(const Totals& totals) const {
    const i64 left_out = all_batches + all_required - totals.batches;
    const i64 missing = plain(left_out);
    const double lack = (time_weight * static_cast<double>(hd::max<i64>(unbalance(totals), 0))) +
                        (batch_weight * static_cast<double>(missing));
    return {
        static_cast<u64>(excess_time(totals) + totals.excess_tooling + (left_out >> required_bit)),
        to_ordered(lack),
        static_cast<u64>(objective == Objective::kCof ? missing
                                                      : all_time - totals.idle + totals.overtime)};
  }
};

/// What the search counts for a required part: more than the COF of any plan.
inline double required_bonus(const Data& data) {
  return 2 * ((data.batch_weight * static_cast<double>(data.all_batches)) +
              (data.time_weight * static_cast<double>(data.all_time)));
}

}  // namespace fabevo::loading
