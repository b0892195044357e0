#pragma once

#include "host/ga/test_instance.hpp"
#include "host/problems/capacity/model.hpp"
#include "kernels/problems/capacity/problem.hpp"

namespace fabevo::capacity {

/// The size and the seed of a generated factory.
struct GeneratorParams {
  u32 products = 60;
  u32 steps = 20;
  u32 machines = 24;
  u64 seed = 1;
  bool has_kits = false;  ///< Whether most alternatives hold one or two further types.
};

/// A generated factory with its demand.
struct Generated {
  RouteSheet routes;
  std::vector<MachineType> machines;
  std::vector<Demand> demands;

  [[nodiscard]] Network network() const { return condense(routes, machines, demands).network; }
};

/// One step in four may use two or three neighbouring machine types, each at its own speed. The
/// machines have the hours for the minimum demand, and for about half of the maximum.
Generated generate(const GeneratorParams& params);

TestInstance test_instance(const GeneratorParams& params, Coding coding = Coding::kFine,
                           const TeepSampling& sampling = {});
KernelSamples kernel_samples();

}  // namespace fabevo::capacity
