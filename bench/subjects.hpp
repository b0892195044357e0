// The generated problems that the benchmarks run on, as `fabevo generate` writes them.
#pragma once

#include <span>

#include "src/problems/registry.hpp"

namespace fabevo::bench {

/// A problem at one size.
struct Subject {
  /// `size` may be rounded. The name is the problem's and the size, as in "loading200".
  Subject(const ProblemSpec& problem, u32 size)
      : instance(problem.kernels.instance(size)),
        name(problem.name + std::to_string(instance.size)) {}

  /// The name is as in "loading200, shared tools".
  Subject(const ProblemSpec& problem, const KernelVariant& variant)
      : instance(variant.instance()),
        name(problem.name + std::to_string(instance.size) + ", " + variant.name) {}

  TestInstance instance;
  std::string name;
};

/// Where a benchmark runs.
struct Processor {
  std::string name;
  Backend backend;
  u32 threads;
};

/// `cpu1`, `cpu`, and `cuda` if there is a GPU.
inline std::vector<Processor> processors() {
  std::vector<Processor> found{{"cpu1", Backend::kCpu, 1}, {"cpu", Backend::kCpu, 0}};
  if (!cuda::find_devices().devices.empty()) found.push_back({"cuda", Backend::kCuda, 0});
  return found;
}

}  // namespace fabevo::bench
