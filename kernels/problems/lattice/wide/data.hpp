// View selection as shared annealing sees it: a sparse facility location problem.
//
// A *facility* is a view of the relaxation's core. A *client* is a query, or the refreshing of a
// facility, which has a weight only while that facility is open. A client knows only its smallest
// few sources, and without any of them it reads the facts. So no plan costs more than it seems to
// here.
#pragma once

#include "kernels/common/portable.hpp"

namespace fabevo::lattice {

/// The numbers of one facility.
struct Facility {
  i64 space;
  float rows;
  float scale;  ///< The unit of its temperature: about its charge for space and refreshing.
};

/// The problem: pointers into host or device memory, and scalars. Weights are scaled so that a
/// weight times rows is a cost in fixed point. Client f is the refreshing of facility f.
struct FacilityData {
  u32 facilities;
  u32 movable;  ///< The facilities after this many are always open.
  u32 clients;
  i64 budget;
  float largest_space;  ///< Of a movable facility, but at least one.
  float base_rows;
  float update_weight;
  float price;  ///< The relaxation's multiplier of the budget, as a cost for each unit of space.
  const Facility* facility;
  const float* weight;      ///< Per client.
  const u32* source_begin;  ///< CSR offsets into `sources`, clients + 1 of them.
  const u32* sources;       ///< Facilities, the smallest first.
  const u32* client_begin;  ///< CSR offsets into `clients_of`, facilities + 1 of them.
  const u32* clients_of;
};

}  // namespace fabevo::lattice
