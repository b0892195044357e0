#include "host/problems/capacity/flow_model.hpp"

#include <fmt/core.h>

namespace fabevo::capacity {

FlowModel::FlowModel(const Horizon& horizon, const StockModel::Style& style,
                     milp::LinearModel& model, const AddLoadRow& add_load_row)
    : stock_(horizon, style, model) {
  for (std::size_t t = 0; t < horizon.periods.size(); ++t) {
    const Network& network = horizon.periods[t].network();
    first_flow_.push_back(static_cast<int>(model.columns().size()));
    first_row_.push_back(static_cast<int>(model.rows().size()));
    std::vector<std::vector<milp::Term>> loads(network.machines());
    for (u32 p = 0; p < network.size(); ++p) {
      for (const MachineHours& entry : network.needs_of(p))
        loads[entry.machine].push_back({stock_.at(t, p).made, entry.hours * stock_.unit(p)});
    }
    for (u32 choice = 0; choice < network.choices(); ++choice) {
      const u32 p = network.product_of[choice];
      const int made = stock_.at(t, p).made;
      std::vector<milp::Term> split{{made, -1}};
      for (const u32 alt : network.alternatives_of(choice)) {
        const int column = model.add_column(
            {0, model.column(made).upper, 0, false,
             style.prefix.empty() ? ""
                                  : fmt::format("{}t{}_flow{}", style.prefix, t + 1, alt + 1)});
        split.push_back({column, 1});
        const MachineHours& entry = network.alternatives[alt];
        network.for_each_type(entry, [&](u32 type) {
          loads[type].push_back({column, entry.hours * stock_.unit(p)});
        });
      }
      model.add_row(0, 0, split);
    }
    first_load_.push_back(static_cast<int>(model.rows().size()));
    for (u32 m = 0; m < network.machines(); ++m) add_load_row(t, m, loads[m]);
  }
}

}  // namespace fabevo::capacity
