#include "kernels/backends/cpu/cgroup.hpp"

#include <algorithm>
#include <fstream>
#include <iterator>
#include <sstream>
#include <string>
#include <vector>

namespace fabevo::cpu {
namespace {

namespace fs = std::filesystem;

bool lists(const std::string& list, const std::string& word) {
  return std::string(",").append(list).append(",").find(
             std::string(",").append(word).append(",")) != std::string::npos;
}

/// The process's group in the hierarchy of a controller, which is empty for version 2.
std::optional<fs::path> own_group(const fs::path& root, const std::string& controller) {
  std::ifstream file(root / "proc/self/cgroup");
  for (std::string number, controllers, path; std::getline(file, number, ':') &&
                                              std::getline(file, controllers, ':') &&
                                              std::getline(file, path);) {
    if (lists(controllers, controller)) return path;
  }
  return std::nullopt;
}

/// The folders of the process's group and of all above it that are mounted.
std::vector<fs::path> group_folders(const fs::path& root, const std::string& controller) {
  constexpr std::size_t kMountedPart = 3;
  constexpr std::size_t kMountPoint = 4;
  const std::optional<fs::path> group = own_group(root, controller);
  std::vector<fs::path> folders;
  std::ifstream file(root / "proc/self/mountinfo");
  for (std::string line; group && std::getline(file, line);) {
    std::istringstream words(line);
    const std::vector<std::string> fields(std::istream_iterator<std::string>(words), {});
    // The type, the source and the options follow the dash.
    const auto dash = std::ranges::find(fields, "-");
    if (fields.end() - dash < 4 || dash - fields.begin() <= std::ptrdiff_t{kMountPoint}) continue;
    if (controller.empty() ? dash[1] != "cgroup2"
                           : dash[1] != "cgroup" || !lists(dash[3], controller))
      continue;
    folders.push_back(root / fs::path(fields[kMountPoint]).relative_path());
    // A container may have only its own part of the hierarchy mounted.
    for (const fs::path& step : group->lexically_relative(fields[kMountedPart])) {
      if (step == "..") break;
      folders.push_back(folders.back() / step);
    }
  }
  return folders;
}

/// The numbers that a file starts with. A file that sets no limit has "max" or -1.
std::vector<double> numbers_in(const fs::path& path) {
  std::ifstream file(path);
  return {std::istream_iterator<double>(file), {}};
}

void tighten(std::optional<double>& limit, double value) {
  if (value > 0) limit = std::min(limit.value_or(value), value);
}

}  // namespace

CgroupLimits cgroup_limits(const fs::path& root) {
  CgroupLimits limits;
  for (const fs::path& folder : group_folders(root, "")) {
    for (const double bytes : numbers_in(folder / "memory.max"))
      tighten(limits.memory_bytes, bytes);
    if (const auto share = numbers_in(folder / "cpu.max"); share.size() == 2)
      tighten(limits.cpus, share[0] / share[1]);
  }
  for (const fs::path& folder : group_folders(root, "memory")) {
    for (const double bytes : numbers_in(folder / "memory.limit_in_bytes"))
      tighten(limits.memory_bytes, bytes);
  }
  for (const fs::path& folder : group_folders(root, "cpu")) {
    const auto quota = numbers_in(folder / "cpu.cfs_quota_us");
    const auto period = numbers_in(folder / "cpu.cfs_period_us");
    if (!quota.empty() && !period.empty()) tighten(limits.cpus, quota[0] / period[0]);
  }
  return limits;
}

}  // namespace fabevo::cpu
