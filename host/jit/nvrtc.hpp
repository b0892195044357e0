#pragma once

#include "host/jit/code_cache.hpp"
#include "kernels/backends/cuda/module_code.hpp"

namespace fabevo::jit {

/// Compiles a source, which may include the embedded headers, for a GPU of this compute capability,
/// unless the cache has the result. NVRTC is opened only if it is needed. Throws CompileError, and
/// BackendError if there is no NVRTC.
cuda::ModuleCode compile_for_gpu(const std::string& source, int capability, const CodeCache& cache);

}  // namespace fabevo::jit
