#include "host/problems/grouping/set_partitioning.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/problems/grouping/node_bounds.hpp"

namespace fabevo::grouping {

namespace {

std::size_t count_distinct(const std::vector<u32>& family_of, const partition::Members& group) {
  std::size_t count = 0;
  for (auto member = group.begin(); member != group.end(); ++member) {
    const auto is_same = [&](u32 earlier) { return family_of[earlier] == family_of[*member]; };
    count += std::none_of(group.begin(), member, is_same) ? 1 : 0;
  }
  return count;
}

std::vector<double> scatter_matrix(const Demand& demand) {
  const std::size_t products = demand.products();
  std::vector<double> deviations;
  for (u32 product = 0; product < products; ++product) {
    const double mean = demand.mean(product);
    for (const double minutes : demand.of(product)) deviations.push_back(minutes - mean);
  }
  std::vector<double> scatter(products * products);
  for (std::size_t a = 0; a < products; ++a) {
    const double* row = &deviations[a * demand.periods];
    for (std::size_t b = 0; b <= a; ++b) {
      scatter[(a * products) + b] =
          std::inner_product(row, row + demand.periods, &deviations[b * demand.periods], 0.0);
      scatter[(b * products) + a] = scatter[(a * products) + b];
    }
  }
  return scatter;
}

}  // namespace

GroupCosts::GroupCosts(const Model& model, Objective objective)
    : model_(model),
      objective_(objective),
      constraints_(model.demand.products(), model.demand.limits) {
  constexpr double kMaxYieldFactor = 0x1p200;  // Its square is still finite.
  const Oee& oee = model.oee;
  double yield_factor = 1;
  for (u32 product = 0; product < model.demand.products(); ++product) {
    mean_.push_back(model.demand.mean(product));
    if (product < model.demand.limits.max_size)
      size_factor_.push_back(1 / (effectiveness(oee, product + 1, 1) * oee.tool_minutes));
    yield_factor_.push_back(yield_factor);
    yield_factor = std::min(
        yield_factor / oee.yield_penalty / (product == 0 && oee.mixes_families ? oee.mixing : 1),
        kMaxYieldFactor);
  }
  if (model.demand.periods > 1) safety_ = oee.safety_factor / std::sqrt(model.demand.periods - 1.0);
  if (objective == Objective::kSse || safety_ > 0) scatter_ = scatter_matrix(model.demand);
}

double GroupCosts::cost(const partition::Members& group) const {
  const Demand& demand = model_.demand;
  if (!constraints_.allows_group(group)) return HUGE_VAL;
  double load = 0;
  for (const u32 product : group) load += mean_[product];
  if (load == 0) return 0;
  const auto changeovers = static_cast<double>(count_distinct(demand.setup_family, group) - 1);
  const double need = (load + (model_.oee.changeover * changeovers)) * size_factor(group.size()) *
                      yield_factor(count_distinct(demand.yield_family, group));
  if (scatter_.empty()) return std::ceil(need - kForgivenTools);
  double squares = 0;
  for (const u32 a : group) {
    for (const u32 b : group) squares += pairs(a)[b];
  }
  squares = std::max(squares, 0.0);
  const double tools =
      std::ceil((need * (1 + (safety_ * std::sqrt(squares) / load))) - kForgivenTools);
  if (objective_ == Objective::kAtr) return tools;
  return (squares * (need / load) * (need / load)) +
         (demand.periods * (tools - need) * (tools - need));
}

bool GroupCosts::are_interchangeable(u32 a, u32 b) const {
  const Demand& demand = model_.demand;
  const auto has_either = [&](const std::pair<u32, u32>& rule) {
    return rule.first == a || rule.second == a || rule.first == b || rule.second == b;
  };
  return std::ranges::equal(demand.of(a), demand.of(b)) &&
         demand.yield_family[a] == demand.yield_family[b] &&
         demand.setup_family[a] == demand.setup_family[b] &&
         std::ranges::none_of(demand.limits.together, has_either) &&
         std::ranges::none_of(demand.limits.apart, has_either);
}

double GroupCosts::weight(u32 item) const {
  return objective_ == Objective::kAtr ? mean_[item] : pairs(item)[item];
}

std::unique_ptr<partition::NodeBound> GroupCosts::node_bound(std::span<const double> duals) const {
  const auto make = [this](std::span<const double> own) {
    return objective_ == Objective::kAtr ? atr_node_bound(*this, own) : sse_node_bound(*this, own);
  };
  if (!constraints_.active()) return make(duals);
  return constraints_.node_bound(
      constraints_.shared_out(duals, [this](u32 item) { return weight(item); }), make);
}

}  // namespace fabevo::grouping
