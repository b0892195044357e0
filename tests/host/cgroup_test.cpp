#include <fstream>

#include "kernels/backends/cpu/cgroup.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

cpu::CgroupLimits limits_with(const std::map<std::string, std::string>& files) {
  const Folder root;
  for (const auto& [name, text] : files) {
    const std::filesystem::path path = std::filesystem::path(root.path()) / name;
    std::filesystem::create_directories(path.parent_path());
    std::ofstream(path) << text << '\n';
  }
  return cpu::cgroup_limits(root.path());
}

TEST(Cgroup, TheTightestLimitOfTheGroupAndItsParentsHolds) {
  const auto limits = limits_with(
      {{"proc/self/cgroup", "0::/slurm/job_7/step_0"},
       {"proc/self/mountinfo",
        "1 0 8:1 / / rw - ext4 /dev/a rw\n2 1 0:9 / /cg rw shared:4 - cgroup2 cgroup2 rw"},
       {"cg/slurm/memory.max", "9000"},
       {"cg/slurm/job_7/memory.max", "4000"},
       {"cg/slurm/job_8/memory.max", "1000"},
       {"cg/slurm/job_7/step_0/memory.max", "max"},
       {"cg/slurm/cpu.max", "max 100000"},
       {"cg/slurm/job_7/step_0/cpu.max", "250000 100000"}});
  EXPECT_EQ(limits.memory_bytes, 4000);
  EXPECT_EQ(limits.cpus, 2.5);
}

TEST(Cgroup, VersionOneHasAHierarchyForEachController) {
  const auto limits = limits_with(
      {{"proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/box/job\n3:memory:/job\n0::/"},
       {"proc/self/mountinfo",
        "2 1 0:8 /box /cg/cpu rw - cgroup cgroup rw,cpu,cpuacct\n3 1 0:9 / /cg/memory rw - cgroup "
        "cgroup rw,memory"},
       {"cg/memory/memory.limit_in_bytes", "9223372036854771712"},
       {"cg/memory/job/memory.limit_in_bytes", "5000"},
       {"cg/cpu/cpu.cfs_quota_us", "-1"},
       {"cg/cpu/cpu.cfs_period_us", "100"},
       {"cg/cpu/job/cpu.cfs_quota_us", "300"},
       {"cg/cpu/job/cpu.cfs_period_us", "100"}});
  EXPECT_EQ(limits.memory_bytes, 5000);
  EXPECT_EQ(limits.cpus, 3);
}

TEST(Cgroup, NoFilesMeanNoLimits) {
  const auto limits = limits_with({});
  EXPECT_FALSE(limits.memory_bytes || limits.cpus);
}

}  // namespace

}  // namespace fabevo::test
