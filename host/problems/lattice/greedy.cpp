#include "host/problems/lattice/greedy.hpp"

#include <algorithm>
#include <utility>

#include "kernels/common/team.hpp"
#include "kernels/problems/lattice/evaluate.hpp"
#include "kernels/problems/lattice/oracle/plan_bids.hpp"

namespace fabevo::lattice {

u128 space_of_plan(const Data& data, const Genome& plan) {
  SerialTeam team;
  return measure_usage(team, data, plan.data()).space;
}

std::vector<u32> views_outside(const Data& data, const Genome& plan) {
  std::vector<u32> views;
  std::copy_if(data.view_at, data.view_at + data.views, std::back_inserter(views),
               [&](u32 view) { return !test_bit(plan.data(), view); });
  return views;
}

SavingBounds evaluate_savings(BenefitOracle& oracle, std::span<const u32> views,
                              const StopToken& stop) {
  // A call that is stopped has no result, so the views go in parts, each of which fills a GPU.
  constexpr std::size_t kViewsPerCall = 1U << 16;
  std::vector<double> savings(views.size());
  std::vector<double> by_view(views.empty() ? 0 : std::ranges::max(views) + 1, NAN);
  for (std::size_t first = 0; first < views.size(); first += kViewsPerCall) {
    const std::size_t count = std::min(views.size() - first, kViewsPerCall);
    if (!oracle.savings_of(views.subspan(first, count), std::span(savings).subspan(first, count),
                           stop))
      break;
    for (std::size_t i = first; i < first + count; ++i) by_view[views[i]] = savings[i];
  }
  SavingBounds bounds;
  for (u32 view = 0; view < by_view.size(); ++view) {
    if (std::isnan(by_view[view])) continue;
    bounds.views.push_back(view);
    bounds.savings.push_back(by_view[view]);
  }
  return bounds;
}

std::vector<GreedyStep> add_greedily(const Data& data, BenefitOracle& oracle, Genome& plan,
                                     SavingBounds& bounds, const GreedyRules& rules,
                                     const StopToken& stop) {
  const u128 room = data.budget - std::min(space_of_plan(data, plan), data.budget);
  SavingBounds open;
  for (std::size_t i = 0; i < bounds.views.size(); ++i) {
    const u32 view = bounds.views[i];
    // A saving can rise only by way of refreshing, from or for a view smaller than the facts.
    const bool may_rise = data.update_weight != 0 && data.rows[view] < data.scan_rows[data.views];
    if (test_bit(plan.data(), view) || (bounds.savings[i] <= 0 && !may_rise)) continue;
    open.views.push_back(view);
    open.savings.push_back(bounds.savings[i]);
  }
  bounds = std::move(open);
  std::vector<GreedyStep> steps = oracle.add_greedily(bounds, room, rules, stop);
  for (const GreedyStep& step : steps) set_bit(plan.data(), step.view);
  // Without update costs, each step of plain greedy saves less for its space than the one before.
  std::ranges::stable_sort(steps, std::less(), [&](const GreedyStep& step) {
    return std::pair(data.update_weight != 0 ? step.round : 0,
                     -per_unit_of_space(data, step.saving, step.view));
  });
  return steps;
}

Genome fill_by_bounds(const Data& data, Genome plan, const SavingBounds& bounds) {
  std::vector<std::pair<double, u32>> order;
  for (std::size_t i = 0; i < bounds.views.size(); ++i) {
    const u32 view = bounds.views[i];
    if (bounds.savings[i] > 0 && !test_bit(plan.data(), view))
      order.emplace_back(-per_unit_of_space(data, bounds.savings[i], view), view);
  }
  std::ranges::sort(order);
  for (u128 used = space_of_plan(data, plan); const auto& [density, view] : order) {
    if (used + data.space[view] > data.budget) continue;
    used += data.space[view];
    set_bit(plan.data(), view);
  }
  return plan;
}

}  // namespace fabevo::lattice
