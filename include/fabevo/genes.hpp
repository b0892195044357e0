#pragma once

#include <cstdint>
#include <string>

namespace fabevo {

/// The whole numbers that one gene may take, with both ends.
struct GeneRange {
  std::int64_t lowest = 0;
  std::int64_t highest = 1;
  std::string name{};
};

/// What one genome scores.
struct Fitness {
  double objective = 0;
  /// Zero exactly when the plan is feasible. It grows as the plan gets further from that.
  double violation = 0;

  friend bool operator==(const Fitness&, const Fitness&) = default;
};

}  // namespace fabevo
