// The build includes this in every CUDA source. Each source is a *module* to the driver, which
// loads it, and compiles its PTX if need be, when any of its kernels is first used.
#pragma once

#include "kernels/backends/cuda/gpu_starter.hpp"

namespace fabevo::cuda {
namespace {

/// A kernel that is never launched. Asking for its attributes makes the driver load the module.
__global__ void module_anchor() {}

[[maybe_unused]] const bool kModuleIsRegistered =
    register_module(FABEVO_MODULE_PROBLEM, reinterpret_cast<const void*>(module_anchor));

}  // namespace
}  // namespace fabevo::cuda
