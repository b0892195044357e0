#pragma once

#include <filesystem>
#include <optional>

namespace fabevo::cpu {

/// The tightest limits on a process's control group and on the groups above it, as a container or a
/// Slurm job sets them.
struct CgroupLimits {
  std::optional<double> memory_bytes;
  /// CPU time per unit of time. A cpuset shows in the affinity instead.
  std::optional<double> cpus;
};

/// Reads this process's limits, in version 1 or 2 of cgroups. `root` stands for /, for the tests.
CgroupLimits cgroup_limits(const std::filesystem::path& root = "/");

}  // namespace fabevo::cpu
