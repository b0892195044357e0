#include "host/problems/grouping/exact.hpp"

#include <cmath>

#include "host/problems/partition/constraints.hpp"
#include "host/problems/partition/exact.hpp"

namespace fabevo::grouping {

std::optional<Genome> solve_exactly(const Model& model, Objective objective,
                                    const StopToken& stop) {
  const Demand& demand = model.demand;
  const u32 count = demand.products();
  std::vector<double> mean(count);
  std::vector<std::vector<double>> pair(count, std::vector<double>(count));
  for (u32 a = 0; a < count; ++a) mean[a] = demand.mean(a);
  for (u32 a = 0; a < count; ++a) {
    for (u32 b = 0; b < count; ++b) {
      for (u32 t = 0; t < demand.periods; ++t)
        pair[a][b] += (demand.of(a)[t] - mean[a]) * (demand.of(b)[t] - mean[b]);
    }
  }
  const partition::Constraints constraints(count, demand.limits);
  const auto cost_of = [&](const partition::Members& members) {
    if (!constraints.allows_group(members)) return partition::Cost(HUGE_VAL, HUGE_VAL);
    double load = 0;
    double squares = 0;
    for (const u32 a : members) {
      load += mean[a];
      for (const u32 b : members) squares += pair[a][b];
    }
    const GroupMetrics group = compute_metrics(model, members, load, squares);
    return objective == Objective::kAtr ? partition::Cost(group.tools, group.sse)
                                        : partition::Cost(group.sse, group.tools);
  };
  return partition::best_partition(count, cost_of, stop);
}

}  // namespace fabevo::grouping
