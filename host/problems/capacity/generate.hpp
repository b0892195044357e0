#pragma once

#include "host/ga/test_instance.hpp"
#include "host/problems/capacity/model.hpp"
#include "kernels/problems/capacity/problem.hpp"

namespace fabevo::capacity {

struct Shape {
  u32 products = 60;
  u32 steps = 20;
  u32 machines = 24;
  u64 seed = 1;
};

struct Generated {
  Factory factory;
  std::vector<Demand> demands;
};

/// One step in four may use two or three neighbouring machine types, each at its own speed. The
/// machines have the hours for the minimum demand, and for about half of the maximum.
Generated generate(const Shape& shape);

Specimen specimen(const Shape& shape, Coding coding = Coding::kFine, const Weeks& weeks = {});
std::vector<KernelCheck> kernel_checks();

}  // namespace fabevo::capacity
