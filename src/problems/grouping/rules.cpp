#include "src/problems/grouping/rules.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <deque>

#include "host/problems/partition/constraints.hpp"
#include "src/io/text.hpp"
#include "src/report/format.hpp"

namespace fabevo::grouping {
namespace {

/// The shortest chain of `together` rules from one product to another, by breadth-first search.
std::string chain_between(const Model& model, u32 from, u32 to) {
  std::multimap<u32, u32> neighbours;
  for (const auto& [a, b] : model.demand.limits.together) neighbours.insert({{a, b}, {b, a}});
  std::map<u32, u32> towards{{to, to}};
  for (std::deque queue{to}; !towards.contains(from); queue.pop_front()) {
    const auto [first, end] = neighbours.equal_range(queue.front());
    for (auto edge = first; edge != end; ++edge) {
      if (towards.emplace(edge->second, queue.front()).second) queue.push_back(edge->second);
    }
  }
  std::vector<std::string> links;
  for (u32 product = from; product != to; product = towards[product]) {
    links.push_back(fmt::format("{} with {}", quote(model.products[product]),
                                quote(model.products[towards[product]])));
  }
  return fmt::to_string(fmt::join(links, ", and "));
}

std::string names_of(const Model& model, const partition::Members& members) {
  std::vector<std::string> names;
  for (const u32 product : members) names.push_back(model.products[product]);
  return some_of(names);
}

}  // namespace

void read_rules(const Table& table, const NameIndex& products, partition::GroupLimits& limits) {
  for (u32 row = 0; row < table.rows(); ++row) {
    const u32 product = products.require(table, row, "product", "demand");
    const u32 other = products.require(table, row, "other", "demand");
    const std::string rule = lower(table.text(row, "rule"));
    if (rule != "together" && rule != "apart") {
      table.fail(row, "rule",
                 "expected together or apart, found " + quote(table.text(row, "rule")));
    }
    (rule == "apart" ? limits.apart : limits.together).emplace_back(product, other);
  }
  table.describe(fmt::format("{} together and {} apart", counted(limits.together.size(), "pair"),
                             limits.apart.size()));
}

std::vector<std::string> contradictions(const Model& model) {
  const partition::GroupLimits& limits = model.demand.limits;
  const partition::Constraints constraints(model.demand.products(), limits);
  std::vector<std::string> found;
  for (const auto& [a, b] : limits.apart) {
    if (a == b) {
      found.push_back(fmt::format("a rule keeps {} apart from itself", quote(model.products[a])));
    } else if (constraints.bound_set(a).front() == constraints.bound_set(b).front()) {
      found.push_back(fmt::format("a rule keeps {} and {} apart, but others put together {}",
                                  quote(model.products[a]), quote(model.products[b]),
                                  chain_between(model, a, b)));
    }
  }
  for (u32 product = 0; !limits.together.empty() && product < model.demand.products(); ++product) {
    const partition::Members set = constraints.bound_set(product);
    if (set.front() == product && set.size() > limits.max_size) {
      found.push_back(
          fmt::format("the rules put {} products together, and --max-group-size is {}: {}",
                      set.size(), limits.max_size, names_of(model, set)));
    }
  }
  return found;
}

std::vector<std::string> broken_rules(const Model& model, const Genome& plan) {
  const partition::GroupLimits& limits = model.demand.limits;
  std::vector<std::string> found;
  for (const bool together : {true, false}) {
    for (const auto& [a, b] : together ? limits.together : limits.apart) {
      if ((plan[a] == plan[b]) != together) {
        found.push_back(fmt::format("{} and {} must be {}", quote(model.products[a]),
                                    quote(model.products[b]), together ? "together" : "apart"));
      }
    }
  }
  for (const partition::Members& group : partition::groups_of(plan)) {
    if (group.size() > limits.max_size) {
      found.push_back(fmt::format("the group of {} has {} products, which is {} too many",
                                  quote(model.products[group.front()]), group.size(),
                                  group.size() - limits.max_size));
    }
  }
  return found;
}

}  // namespace fabevo::grouping
