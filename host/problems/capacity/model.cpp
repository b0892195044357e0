#include "host/problems/capacity/model.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "kernels/common/score.hpp"

namespace fabevo::capacity {
namespace {

struct Draft {
  u32 product;
  std::vector<Factory::Alternative> alternatives;  // The fastest first.

  /// How much slower the second machine is.
  [[nodiscard]] double loss() const { return alternatives[1].hours / alternatives[0].hours; }
};

/// The machines and their relative speeds, to twelve digits.
std::vector<u64> signature(std::span<const Factory::Alternative> alternatives) {
  constexpr int kDroppedBits = 12;
  std::vector<u64> key;
  for (const Factory::Alternative& alt : alternatives) {
    key.insert(key.end(),
               {alt.machine, to_ordered(alt.hours / alternatives[0].hours) >> kDroppedBits});
  }
  return key;
}

MachineHours hours_on(u32 machine, double hours) { return {hours, 1 / hours, machine}; }

void add_route(const Factory& factory, const Demand& demand, std::vector<Draft>& drafts,
               Condensed& made) {
  Network& network = made.network;
  std::map<u32, double> needs;
  std::map<std::vector<u64>, u32> known;
  for (const u32 operation : factory.operations_of(demand.product)) {
    const auto given = factory.alternatives_of(operation);
    const double yield = factory.yield_from(operation, demand.yield);
    if (given.size() == 1) {
      needs[given[0].machine] += given[0].hours / yield;
      continue;
    }
    std::vector alternatives(given.begin(), given.end());
    for (Factory::Alternative& alt : alternatives) alt.hours /= yield;
    std::ranges::sort(alternatives, {}, [](const Factory::Alternative& alt) {
      return std::pair(alt.hours, alt.machine);
    });
    const auto [entry, is_new] = known.emplace(signature(alternatives), drafts.size());
    made.choice_of[operation] = entry->second;
    if (is_new) {
      drafts.push_back({network.size(), std::move(alternatives)});
      continue;
    }
    for (std::size_t i = 0; i < alternatives.size(); ++i)
      drafts[entry->second].alternatives[i].hours += alternatives[i].hours;
  }
  for (const auto& [machine, hours] : needs) network.needs.push_back(hours_on(machine, hours));
  network.first_need.push_back(static_cast<u32>(network.needs.size()));
  network.products.push_back({demand.min, demand.max, demand.value});
}

}  // namespace

Condensed condense(const Factory& factory, std::span<const Demand> demands) {
  Condensed made{{}, std::vector<u32>(factory.first_alternative.size() - 1, kNone)};
  Network& network = made.network;
  for (const Factory::Machine& machine : factory.machines)
    network.hours.push_back(machine.count * machine.hours_each);
  std::vector<Draft> drafts;
  for (const Demand& demand : demands) add_route(factory, demand, drafts, made);

  // The choices that lose most by missing their fastest machine are placed first.
  std::vector<u32> order(drafts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](u32 draft) { return drafts[draft].loss(); });
  std::vector<u32> position(drafts.size());
  for (const u32 draft : order) {
    position[draft] = network.choices();
    network.product_of.push_back(drafts[draft].product);
    for (const Factory::Alternative& alt : drafts[draft].alternatives)
      network.alternatives.push_back(hours_on(alt.machine, alt.hours));
    network.first_alternative.push_back(static_cast<u32>(network.alternatives.size()));
  }
  for (u32& choice : made.choice_of) choice = choice == kNone ? kNone : position[choice];
  return made;
}

}  // namespace fabevo::capacity
