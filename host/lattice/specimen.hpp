#pragma once

#include "host/lattice/generate.hpp"
#include "host/specimen.hpp"

namespace fabevo::lattice {

/// The budget is a twentieth of all rows, and an individual has a twentieth of the views.
Specimen specimen(const Shape& shape, double update_frequency = 0);

std::vector<KernelCheck> kernel_checks();

}  // namespace fabevo::lattice
