#pragma once

#include "host/jit/code_cache.hpp"
#include "host/jit/shared_library.hpp"

namespace fabevo::jit {

/// One translation unit, which may include the embedded headers.
struct CpuSource {
  std::string text;
  std::vector<std::string> flags;
  std::vector<std::string> link_flags{};
};

/// Opens the shared library that the source compiles to, from the cache if it is there. The
/// compiler is the one that CXX names, or else c++, g++ or clang++. Throws CompileError, and
/// BackendError if a compiler is needed and there is none.
SharedLibrary compile_for_cpu(const CpuSource& source, const CodeCache& cache);

}  // namespace fabevo::jit
