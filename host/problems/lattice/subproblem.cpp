#include "host/problems/lattice/subproblem.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>

namespace fabevo::lattice {

LagrangianSubproblem::LagrangianSubproblem(const Problem& problem, ThreadPool& pool)
    : data_(problem.kernel_data()),
      pool_(pool),
      queries_(data_.subset_index),
      updates_(data_.subset_index),
      weights_(queries_.padded_size() * (data_.update_weight != 0 ? 2 : 1)),
      benefit_(data_.views) {
  u128 free_rows = data_.budget;
  for (const u32 view : problem.views().kept) free_rows -= data_.rows[view];
  free_rows_ = static_cast<double>(free_rows);
  for (u32 view = 0; view < data_.views; ++view) {
    weights_[view] = static_cast<double>(data_.weight[view]);
    queries_.set_weight(view, weights_[view]);
    if (data_.update_weight != 0) {
      weights_[first_update_client() + view] = static_cast<double>(data_.update_weight);
      updates_.set_weight(view, static_cast<double>(data_.update_weight));
    }
    if (test_bit(data_.kept, view) || data_.rows[view] <= free_rows) eligible_.push_back(view);
  }
}

bool LagrangianSubproblem::solve(std::span<const double> multipliers, std::span<const u32> views,
                                 const StopToken& stop) {
  constexpr u32 kViewsPerTask = 128;
  set_multipliers(multipliers);
  std::atomic<bool> stopped = false;
  const auto count = static_cast<u32>(views.size());
  pool_.for_each(divide_up(count, kViewsPerTask), 1, [&](u32 task) {
    if (stop.requested()) {
      stopped = true;
      return;
    }
    for (u32 i = task * kViewsPerTask; i < std::min((task + 1) * kViewsPerTask, count); ++i) {
      benefit_[views[i]] = net_benefit(views[i]);
    }
  });
  if (stopped) return false;
  solve_knapsack(views);
  return true;
}

void LagrangianSubproblem::set_multipliers(std::span<const double> multipliers) {
  for (u32 view = 0; view < data_.views; ++view) queries_.set_price(view, multipliers[view]);
  queries_.refresh_all();
  if (data_.update_weight == 0) return;
  for (u32 view = 0; view < data_.views; ++view) {
    updates_.set_price(view, multipliers[first_update_client() + view]);
  }
  updates_.refresh_all();
}

double LagrangianSubproblem::net_benefit(u32 view) const {
  const double on_queries = queries_.benefit(view, rows(view));
  if (data_.update_weight == 0) return on_queries;
  const double on_others =
      updates_.benefit(view, rows(view)) - updates_.benefit_on(view, rows(view));
  return on_queries + on_others - update_charge(view);
}

/// The fractional knapsack: the kept views, then the others by benefit per row.
void LagrangianSubproblem::solve_knapsack(std::span<const u32> views) {
  picks_.clear();
  by_density_.clear();
  for (const u32 view : views) {
    if (test_bit(data_.kept, view) || (benefit_[view] > 0 && rows(view) == 0)) {
      picks_.push_back({view, 1});
    } else if (benefit_[view] > 0) {
      by_density_.emplace_back(-benefit_[view] / rows(view), view);
    }
  }
  std::ranges::sort(by_density_);
  budget_multiplier_ = 0;
  double room = free_rows_;
  for (const auto& [negated_density, view] : by_density_) {
    picks_.push_back({view, std::min(1.0, room / rows(view))});
    room -= rows(view);
    if (room < 0) {
      budget_multiplier_ = -negated_density;
      break;
    }
  }

  long double paid = 0;
  for (u32 view = 0; view < data_.views; ++view) paid += weights_[view] * queries_.price(view);
  long double collected = 0;
  long double moved = paid;
  for (const Pick& pick : picks_) {
    collected += pick.fraction * benefit_[pick.view];
    moved += std::abs(benefit_[pick.view]) + (2 * update_charge(pick.view));
  }
  value_ = static_cast<double>(paid - collected);
  // The rounding error of a benefit grows with its longest chain of additions: one for each block.
  constexpr double kOtherRoundings = 16;
  error_ = static_cast<double>(moved) * (data_.subset_index.blocks + kOtherRoundings) * 0x1p-52;
}

void LagrangianSubproblem::subgradient(std::vector<double>& result) const {
  result.assign(clients(), 0);
  std::fill_n(result.begin(), data_.views, 1);
  double* refreshes = result.data() + first_update_client();
  for (const auto& [view, fraction] : picks_) {
    queries_.tally(view, rows(view), -fraction, result.data());
    if (data_.update_weight == 0) continue;
    const double own = refreshes[view];  // A view cannot be refreshed from itself.
    updates_.tally(view, rows(view), -fraction, refreshes);
    refreshes[view] = own + fraction;
  }
}

}  // namespace fabevo::lattice
