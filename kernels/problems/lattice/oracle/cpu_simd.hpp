// The inner loops of the oracle, each compiled for every instruction set.
#pragma once

#include "kernels/problems/lattice/oracle/clients.hpp"

namespace fabevo::lattice::simd {

/// The BidderSums of one view.
BidderSums sum_bidders(const Data& data, const Clients& clients, u32 view);

/// Lists the other bidders for a view, among the groups [begin, end) of the SubsetIndex. Returns
/// how many there are.
u32 list_bidders(const Data& data, const Bids& bids, u32 view, u32 begin, u32 end, u32* list);

}  // namespace fabevo::lattice::simd
