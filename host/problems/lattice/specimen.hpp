#pragma once

#include "host/ga/test_instance.hpp"
#include "host/problems/lattice/generate.hpp"

namespace fabevo::lattice {

/// The budget is a twentieth of all rows, and an individual has a twentieth of the views.
Specimen specimen(const Shape& shape, double update_frequency = 0);

std::vector<KernelCheck> kernel_checks();

}  // namespace fabevo::lattice
