#include "host/problems/capacity/model.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>

#include "kernels/common/score.hpp"

namespace fabevo::capacity {
namespace {

/// A choice that has no place in the network yet.
struct Draft {
  u32 product;
  std::vector<RouteSheet::Alternative> alternatives;  // The fastest first.
  u32 first;  // The number of its first alternative, among those of all drafts.

  /// How much slower the second machine is.
  [[nodiscard]] double loss() const { return alternatives[1].hours / alternatives[0].hours; }
};

/// The machines, what they hold, and their relative speeds to twelve digits.
std::vector<u64> signature(std::span<const RouteSheet::Alternative> alternatives) {
  constexpr int kDroppedBits = 12;
  std::vector<u64> key;
  for (const RouteSheet::Alternative& alt : alternatives) {
    key.insert(key.end(), {alt.machine, alt.with,
                           to_ordered(alt.hours / alternatives[0].hours) >> kDroppedBits});
  }
  return key;
}

/// Builds a network product by product.
class Condenser {
 public:
  explicit Condenser(const RouteSheet& routes)
      : routes_(routes), made_{{}, std::vector<u32>(routes.alternatives.size(), kNone)} {
    made_.network.held = routes.held;
  }

  void add_product(const Demand& demand) {
    Network& network = made_.network;
    std::map<u32, double> needs;
    known_.clear();
    for (const u32 operation : routes_.operations_of(demand.product)) {
      const auto given = routes_.alternatives_of(operation);
      const double yield = routes_.yield_from(operation, demand.yield);
      if (given.size() > 1) add_choice(operation, yield);
      if (given.size() != 1) continue;
      needs[given[0].machine] += given[0].hours / yield;
      for (const u32 type : routes_.held.of(given[0].with)) needs[type] += given[0].hours / yield;
    }
    for (const auto& [machine, hours] : needs) network.needs.push_back({hours, 1 / hours, machine});
    network.first_need.push_back(static_cast<u32>(network.needs.size()));
    network.products.push_back({demand.min, demand.max, demand.value});
  }

  /// The choices that lose most by missing their fastest machine are placed first.
  Condensed finish() {
    Network& network = made_.network;
    std::ranges::stable_sort(drafts_, std::greater(), &Draft::loss);
    std::vector<u32> place(drafted_);
    for (const Draft& draft : drafts_) {
      network.product_of.push_back(draft.product);
      for (u32 i = draft.first; const RouteSheet::Alternative& alt : draft.alternatives) {
        place[i++] = static_cast<u32>(network.alternatives.size());
        network.alternatives.push_back({alt.hours, 1 / alt.hours, alt.machine, alt.with});
      }
      network.first_alternative.push_back(static_cast<u32>(network.alternatives.size()));
    }
    for (u32& alt : made_.alternative_of) alt = alt == kNone ? kNone : place[alt];
    return std::move(made_);
  }

 private:
  void add_choice(u32 operation, double yield) {
    std::vector<u32> order(routes_.alternatives_of(operation).size());
    std::iota(order.begin(), order.end(), routes_.first_alternative[operation]);
    std::ranges::sort(order, {}, [&](u32 i) {
      const RouteSheet::Alternative& alt = routes_.alternatives[i];
      return std::tuple(alt.hours / yield, alt.machine, alt.with);
    });
    std::vector<RouteSheet::Alternative> alternatives;
    for (const u32 i : order) alternatives.emplace_back(routes_.alternatives[i]).hours /= yield;

    const auto [entry, is_new] = known_.emplace(signature(alternatives), drafts_.size());
    if (is_new) {
      drafts_.push_back({made_.network.size(), alternatives, drafted_});
      drafted_ += static_cast<u32>(order.size());
    }
    Draft& draft = drafts_[entry->second];
    for (u32 i = 0; i < order.size(); ++i) {
      made_.alternative_of[order[i]] = draft.first + i;
      if (!is_new) draft.alternatives[i].hours += alternatives[i].hours;
    }
  }

  const RouteSheet& routes_;
  Condensed made_;
  std::vector<Draft> drafts_;
  u32 drafted_ = 0;                        // The alternatives of all drafts.
  std::map<std::vector<u64>, u32> known_;  // By signature: the drafts of the product in hand.
};

}  // namespace

Condensed condense(const RouteSheet& routes, std::span<const MachineType> machines,
                   std::span<const Demand> demands) {
  Condenser condenser(routes);
  for (const Demand& demand : demands) condenser.add_product(demand);
  Condensed made = condenser.finish();
  for (const MachineType& machine : machines)
    made.network.hours.push_back(machine.count * machine.hours_each);
  return made;
}

}  // namespace fabevo::capacity
