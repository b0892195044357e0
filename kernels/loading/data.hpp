// Machine loading as the kernels see it. Times and batches are in fixed point.
//
// A genome has a word per part, then a word per operation. Bit 0 of a part's word says whether it
// is selected, and the other bits are its place in the loading sequence: no two are the same, and
// all are below the count of parts. An operation's word says which of its alternatives it takes.
#pragma once

#include "kernels/common/genome.hpp"
#include "kernels/common/score.hpp"

namespace fabevo::loading {

enum class Overtime : std::uint8_t { kForbidden, kPooled, kPenalized };

/// One way to do an operation, for a whole batch.
struct alignas(16) Alternative {
  i64 time;
  u32 machine;
  u32 slots;
};

/// What a machine has, or has left.
struct Room {
  i64 time;
  i64 slots;
};

/// All that a plan's score depends on.
struct Totals {
  i64 batches = 0;
  i64 idle = 0;
  i64 overtime = 0;
  i64 excess_slots = 0;

  /// Counts a machine in or, if `sign` is -1, out.
  FABEVO_HD void count(const Room& left, i64 sign = 1) {
    idle += sign * greater<i64>(left.time, 0);
    overtime += sign * greater<i64>(-left.time, 0);
    excess_slots += sign * greater<i64>(-left.slots, 0);
  }
};

/// In COF: what a unit of time and a slot are worth.
struct Prices {
  float time;
  float slot;
};

/// Advice for the search. It never changes a score.
struct Advice {
  const Prices* prices;  ///< Per machine.
  const float* regret;   ///< Per alternative: what the bound loses if a plan must take it.
  const float* profit;   ///< Per part: what the bound loses if a plan must leave it out.
  float step;            ///< The COF that a typical operation brings.
  Prices typical;        ///< That, over its time and over its slots.
};

struct Data {
  u32 parts;
  u32 operations;
  u32 alternatives;
  u32 machines;
  Overtime overtime;
  i64 all_batches;
  double batch_weight;  ///< COF per unit of batch.
  double time_weight;   ///< COF per unit of unbalance.

  const i64* batch;
  const u32* first_operation;    ///< Per part, and one more.
  const u32* first_alternative;  ///< Per operation, and one more.
  const u32* part_of;            ///< Per operation.
  const u32* operation_of;       ///< Per alternative.
  const Alternative* alternative;
  const Room* room;
  const u32* first_use;  ///< Per machine, and one more: where its alternatives are in `uses`.
  const u32* uses;
  Advice advice;

  [[nodiscard]] FABEVO_HD u32 genome_words() const { return parts + operations; }

  FABEVO_HD static bool selected(const Word* genome, u32 part) { return (genome[part] & 1U) != 0; }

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
    return overtime == Overtime::kPooled ? greater<i64>(totals.overtime - totals.idle, 0) : 0;
  }

  /// `high` orders what COF lacks of the sum of its weights. Ties go to the greater throughput.
  [[nodiscard]] FABEVO_HD Score score(const Totals& totals) const {
    const i64 missing = all_batches - totals.batches;
    const double lack = (time_weight * static_cast<double>(greater<i64>(unbalance(totals), 0))) +
                        (batch_weight * static_cast<double>(missing));
    return {static_cast<u64>(excess_time(totals) + totals.excess_slots), to_ordered(lack),
            static_cast<u64>(missing)};
  }
};

}  // namespace fabevo::loading
