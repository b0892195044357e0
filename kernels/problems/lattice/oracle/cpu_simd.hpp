// The inner loops of pricing, each compiled for every instruction set.
#pragma once

#include "kernels/problems/lattice/oracle/clients.hpp"

namespace fabevo::lattice::simd {

/// The DearerSums of one view.
DearerSums sum_dearer(const Data& data, const Clients& clients, u32 view);

/// Lists the other clients that are dearer than a view, among the groups [begin, end) of the
/// SubsetIndex. Returns how many there are.
u32 list_dearer(const Data& data, const Prices& prices, u32 view, u32 begin, u32 end, u32* list);

}  // namespace fabevo::lattice::simd
