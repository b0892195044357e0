// Checks a schedule against every limit of its horizon, with no help from a solver.
#pragma once

#include "host/problems/capacity/horizon.hpp"

namespace fabevo::capacity {

/// A limit that a schedule breaks.
struct Violation {
  /// Which limit it is.
  enum Kind : std::uint8_t {
    kUnderMin,
    kOverMax,
    kNegativeStock,
    kUnderMinStock,
    kOverMaxStock,
    kForbiddenBacklog,  ///< More is owed than may be late.
    kCannotBeMade,
    kHoursShort,  ///< The only one whose index is a machine type, and not a product.
  };

  Kind kind;
  u32 period;
  u32 index;
  double amount;
};

/// The hours that a load lacks, or zero if it is within the tolerance.
double hours_short(double load, double hours);

/// The most that may be owed of a product at the end of a period, given what was owed before it.
double most_backlog(const Horizon& horizon, std::size_t period, u32 product, double owed_before);

/// In order of periods.
std::vector<Violation> violations_of(const Horizon& horizon, const Schedule& schedule);

}  // namespace fabevo::capacity
