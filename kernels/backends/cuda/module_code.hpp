#pragma once

#include <string>

namespace fabevo::cuda {

/// Compiled kernels.
struct ModuleCode {
  std::string machine_code;  ///< Empty if the compiler does not know the GPU.
  std::string ptx;
};

}  // namespace fabevo::cuda
