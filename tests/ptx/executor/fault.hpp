#pragma once

#include <fmt/format.h>

#include <cstdio>
#include <cstdlib>

#include "kernels/common/portable.hpp"

namespace fabevo::ptx {

inline constexpr int kFaultExitCode = 70;

/// Ends the process. An exception or an error code could be swallowed by the code under test.
template <class... Args>
[[noreturn]] void fault(fmt::format_string<Args...> format, Args&&... args) {
  fmt::print(stderr, "ptx: {}\n", fmt::format(format, std::forward<Args>(args)...));
  std::fflush(nullptr);
  std::_Exit(kFaultExitCode);
}

}  // namespace fabevo::ptx
