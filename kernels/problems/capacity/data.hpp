// Capacity planning as the kernels see it. A genome has a word per product: its level, from zero
// for the least quantity to Data::top_level for the most.
//
// A *choice* is an operation that more than one machine type can do, and its *alternatives* are
// those types. An alternative may *hold* further types while it runs, as a tester holds a handler.
// Sampled weeks stand for a chance constraint: the plan must fit in all but Data::allowed_misses of
// them.
//
// Every back end does the same floating-point operations in the same order, with none fused.
#pragma once

#include "kernels/common/genome.hpp"
#include "kernels/common/score.hpp"

namespace fabevo::capacity {

/// The hours that one unit of a product takes on a machine type.
struct MachineHours {
  double hours;
  double per_hour;  ///< 1 / hours.
  u32 machine;
  u32 with = 0;  ///< The list of the further types that it holds. List 0 is empty.
};

/// A stretch of Data::held.
struct HeldRange {
  u32 begin;
  u32 end;
};

/// The hours that one unit of a product takes, listed under the machine type.
struct ProductHours {
  double hours;
  u32 product;
};

/// How a product's level stands for a quantity: min(least + step * level, most).
struct Gene {
  double least;
  double step;
  double most;
  double value;

  [[nodiscard]] FABEVO_HD double quantity(Word level) const {
    return hd::min(least + (step * level), most);
  }
};

/// A machine type.
struct Machine {
  double hours;     ///< The hours of all its machines in the nominal week.
  double per_hour;  ///< 1 / hours, or zero if it has none.
  double reserved;  ///< The hours that the base plan takes.
  /// The slack above which no sampled week overloads the machine; infinite if a choice can use it.
  double safe_slack;
};

/// The share of its hours by which rounding may overload a machine.
inline constexpr double kTolerance = 1e-10;

/// Sampled weeks are padded to a multiple of this, with weeks that have hours enough for any plan.
inline constexpr u32 kWeekPadding = 8;

/// One scenario: pointers into host or device memory, and scalars.
struct Data {
  u32 products;
  u32 machines;
  u32 choices;  ///< The count of choices, which are numbered in the order of routing.
  u32 weeks;    ///< The count of sampled weeks.
  u32 allowed_misses;
  Word top_level;
  bool wants_fitness;
  bool holds_others;  ///< Whether any alternative holds further types.

  const Gene* gene;
  const Machine* machine;
  const u32* first_need;            ///< CSR offsets, products + 1 of them.
  const MachineHours* need;         ///< A product's single-machine operations, summed by machine.
  const u32* first_user;            ///< CSR offsets, machines + 1 of them.
  const ProductHours* user;         ///< `need` transposed: each machine's products, in order.
  const u32* product_of;            ///< Per choice.
  const u32* first_alternative;     ///< CSR offsets, choices + 1 of them.
  const MachineHours* alternative;  ///< Each choice's alternatives, in the order of routing.
  const u32* first_held;            ///< CSR offsets of the lists that MachineHours::with names.
  const u32* held;                  ///< The machine types of those lists.
  const u32* first_visit;           ///< CSR offsets, products + 1 of them.
  const u32* visit;                 ///< Every machine that the product may use.
  const double* sampled;            ///< Each machine's hours in each week.

  [[nodiscard]] FABEVO_HD u32 genome_words() const { return products; }

  [[nodiscard]] FABEVO_HD HeldRange held_by(const MachineHours& entry) const {
    return {first_held[entry.with], first_held[entry.with + 1]};
  }

  [[nodiscard]] FABEVO_HD const double* weeks_of(u32 type) const {
    return sampled + (std::size_t{type} * round_up(weeks, u32{kWeekPadding}));
  }

  /// `overload` is the hours lacking in the nominal week, and `misses` the sampled weeks that lack
  /// any. `primary` falls as the output rises, and `secondary` carries the paper's fitness if that
  /// is wanted.
  [[nodiscard]] FABEVO_HD Score score(double overload, u32 misses, double output,
                                      double fitness) const {
    const u32 too_many = hd::max(misses, allowed_misses) - allowed_misses;
    return {to_ordered(overload) + too_many, ~to_ordered(output), ~to_ordered(fitness)};
  }
};

inline double output_of(const Score& score) { return from_ordered(~score.primary); }
/// The violation for users: weeks + overload if the nominal week lacks hours, and else misses -
/// allowed_misses.
inline double violation_of(const Score& score, u32 weeks) {
  return score.violation <= weeks ? static_cast<double>(score.violation)
                                  : weeks + from_ordered(score.violation);
}

inline double fitness_of(const Score& score) { return from_ordered(~score.secondary); }

}  // namespace fabevo::capacity
