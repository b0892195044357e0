#include "host/support/memory.hpp"

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "fabevo/error.hpp"
#include "kernels/backends/cpu/cgroup.hpp"

namespace fabevo {

double memory_limit() {
  double limit =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit cap{};
    if (getrlimit(resource, &cap) == 0) limit = std::min(limit, static_cast<double>(cap.rlim_cur));
  }
  static const std::optional<double> kOfGroup = cpu::cgroup_limits().memory_bytes;
  return std::min(limit, kOfGroup.value_or(limit));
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

void return_freed_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace fabevo
