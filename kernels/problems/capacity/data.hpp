// Capacity planning as the kernels see it. A genome has a word per product: its level, from zero
// for the least quantity to Data::top_level for the most.
//
// Every back end does the same floating-point operations in the same order, with none fused.
#pragma once

#include "kernels/common/genome.hpp"
#include "kernels/common/score.hpp"
#include "kernels/problems/capacity/tuning.hpp"

namespace fabevo::capacity {

/// What one unit of a product takes on a machine type.
struct MachineHours {
  double hours;
  double per_hour;  ///< The inverse.
  u32 machine;
};

/// The same, listed under the machine type.
struct ProductHours {
  double hours;
  u32 product;
};

/// A product's gene.
struct Gene {
  double least;
  double step;
  double most;
  double value;

  [[nodiscard]] FABEVO_HD double quantity(Word level) const {
    return hd::min(least + (step * level), most);
  }
};

struct Machine {
  double hours;     ///< In the nominal week.
  double per_hour;  ///< The inverse, or zero.
  double reserved;  ///< Hours that are taken before any gene counts.
  /// With this many hours spare it matters in no sampled week. Endless if a choice may use it.
  double safe_slack;
};

/// The share of its hours by which rounding may overload a machine.
inline constexpr double kTolerance = 1e-10;

/// Sampled weeks are stored in multiples of this. The spare ones have hours enough for anything.
inline constexpr u32 kWeekPadding = 8;

struct Data {
  u32 products;
  u32 machines;
  u32 choices;  ///< Operations that have more than one machine, in the order of placing.
  u32 weeks;    ///< Sampled ones.
  u32 allowed_misses;
  Word top_level;
  bool wants_fitness;

  const Gene* gene;
  const Machine* machine;
  const u32* first_need;            ///< Per product, and one more.
  const MachineHours* need;         ///< What its single-machine operations take, summed by machine.
  const u32* first_user;            ///< Per machine, and one more.
  const ProductHours* user;         ///< `need` transposed: each machine's products, in order.
  const u32* product_of;            ///< Per choice.
  const u32* first_alternative;     ///< Per choice, and one more.
  const MachineHours* alternative;  ///< The fastest first.
  const u32* first_visit;           ///< Per product, and one more.
  const u32* visit;                 ///< Every machine that the product may use.
  const double* sampled;            ///< Each machine's hours in each week.

  SearchTuning tuning;

  [[nodiscard]] FABEVO_HD u32 genome_words() const { return products; }

  [[nodiscard]] FABEVO_HD const double* weeks_of(u32 type) const {
    return sampled + (std::size_t{type} * round_up(weeks, u32{kWeekPadding}));
  }

  /// `overload` is the hours lacking in the nominal week, and `misses` the sampled weeks that lack
  /// any. `high` orders the output, and `low` carries the paper's fitness if that is wanted.
  [[nodiscard]] FABEVO_HD Score score(double overload, u32 misses, double output,
                                      double fitness) const {
    const u32 too_many = hd::max(misses, allowed_misses) - allowed_misses;
    return {to_ordered(overload) + too_many, ~to_ordered(output), ~to_ordered(fitness)};
  }
};

inline double output_of(const Score& score) { return from_ordered(~score.primary); }
/// The weeks missed beyond those allowed or, if the nominal week lacks hours, all weeks plus those.
inline double violation_of(const Score& score, u32 weeks) {
  return score.violation <= weeks ? static_cast<double>(score.violation)
                                  : weeks + from_ordered(score.violation);
}

inline double fitness_of(const Score& score) { return from_ordered(~score.secondary); }

}  // namespace fabevo::capacity
