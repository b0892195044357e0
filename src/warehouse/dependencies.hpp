// Hierarchies from keys and from the data.
#pragma once

#include "host/warehouse/cardinalities.hpp"
#include "src/warehouse/cube.hpp"
#include "src/warehouse/sql/star.hpp"

namespace fabevo::warehouse {

/// What one scan of the facts tells of the levels of a star.
struct LevelProfile {
  std::vector<u64> values;  ///< Per level: how many distinct values it has.
  RollUps roll_ups;         ///< With no cycle, and none that follows from others.
};

/// Finds the functional dependencies between levels of one dimension: those that keys and grains
/// imply, and those that hold in the facts. A view groups by a level and by all that it rolls up
/// to, so one that later stops holding makes views larger, but never wrong.
LevelProfile profile_levels(Facts& facts, const sql::Star& star, ThreadPool& pool,
                            const StopToken& stop,
                            const std::function<void(const CountingProgress&)>& on_progress);

}  // namespace fabevo::warehouse
