#include "kernels/problems/loading/tooling_arrays.hpp"

#include <algorithm>

namespace fabevo::loading {

ToolingArrays::ToolingArrays(const Plant& plant) {
  if (plant.tools.empty()) return;
  std::vector<std::vector<u32>> machines_of(plant.tools.size());
  for (u32 alt = 0; alt < plant.alternatives.size(); ++alt) {
    for (const u32 tool : plant.tools_of(alt))
      machines_of[tool].push_back(plant.alternatives[alt].machine);
  }
  for (u32 tool = 0; tool < plant.tools.size(); ++tool) {
    std::vector<u32>& machines = machines_of[tool];
    std::ranges::sort(machines);
    machines.erase(std::ranges::unique(machines).begin(), machines.end());
    for (const u32 machine : machines) mounts_.push_back({tool, plant.tools[tool].slots, machine});
    first_mount_.push_back(static_cast<u32>(mounts_.size()));
    copies_.push_back(std::min(plant.tools[tool].copies, static_cast<u32>(machines.size())));
  }
  for (u32 alt = 0; alt < plant.alternatives.size(); ++alt) {
    for (const u32 tool : plant.tools_of(alt)) {
      const auto place =
          std::ranges::lower_bound(machines_of[tool], plant.alternatives[alt].machine);
      needs_.push_back(first_mount_[tool] + static_cast<u32>(place - machines_of[tool].begin()));
    }
    first_need_.push_back(static_cast<u32>(needs_.size()));
  }
}

}  // namespace fabevo::loading
