#pragma once

#include "host/ga/test_instance.hpp"
#include "host/problems/similarity/model.hpp"

namespace fabevo::similarity {

/// The size and the seed of a generated order book.
struct GeneratorParams {
  u32 orders = 24;
  u32 products = 6;
  u32 workstations = 12;
  u32 steps = 40;
  u64 seed = 1;
};

/// Generated orders, routes and workstations.
struct OrderBook {
  /// An order, with its release time in hours.
  struct Order {
    u32 product;
    double lots;
    double release;
  };

  std::vector<std::vector<Step>> routes;  ///< Per product.
  std::vector<Order> orders;
  std::vector<double> hours;  ///< Per workstation and day.
};

/// Products whose routes are variations on one re-entrant flow, and orders released over a week.
OrderBook generate(const GeneratorParams& params);

/// Shared annealing of batches of five, with this WideRun::effort.
WideSample wide_sample(u32 orders, double effort);

KernelSamples kernel_samples();

}  // namespace fabevo::similarity
