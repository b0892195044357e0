#include "host/support/memory.hpp"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "fabevo/error.hpp"

namespace fabevo {

double memory_limit() {
  double limit =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit cap{};
    if (getrlimit(resource, &cap) == 0) limit = std::min(limit, static_cast<double>(cap.rlim_cur));
  }
  for (const char* path :
       {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
    if (double cap = 0; std::ifstream(path) >> cap) limit = std::min(limit, cap);
  }
  return limit;
}

void require_memory(double bytes, const std::string& what) {
  constexpr double kNeverTooMuch = 1 << 20;
  constexpr double kMegabyte = 1e6;
  if (bytes <= kNeverTooMuch) return;
  if (const double limit = memory_limit(); bytes > limit) {
    throw InputError(fmt::format("{} needs {:.0f} MB of memory, and this process may use {:.0f} MB",
                                 what, bytes / kMegabyte, limit / kMegabyte));
  }
}

}  // namespace fabevo
