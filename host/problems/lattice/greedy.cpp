#include "host/problems/lattice/greedy.hpp"

#include <algorithm>
#include <utility>

#include "kernels/common/team.hpp"
#include "kernels/problems/lattice/evaluate.hpp"

namespace fabevo::lattice {

u128 space_of_plan(const Data& data, const Genome& plan) {
  SerialTeam team;
  return measure_usage(team, data, plan.data()).space;
}

LazyGreedy::LazyGreedy(const Problem& problem, BenefitOracle& oracle, Genome plan,
                       std::span<const u32> views, const StopToken& stop)
    : data_(problem.kernel_data()),
      oracle_(&oracle),
      plan_(std::move(plan)),
      used_space_(space_of_plan(data_, plan_)),
      refresh_rows_(data_.update_weight != 0 ? data_.views : 0, problem.views().base_rows) {
  // A call that is stopped has no result, so the views go in parts, each of which fills a GPU.
  constexpr std::size_t kViewsPerCall = 1U << 14;
  while (!views.empty()) {
    const std::size_t count = std::min(views.size(), kViewsPerCall);
    if (!evaluate(views.first(count), stop)) break;
    views = views.subspan(count);
  }
  evaluated_all_ = views.empty();
}

// The views go smallest first: if time runs out, those left unevaluated are the least promising.
LazyGreedy::LazyGreedy(const Problem& problem, BenefitOracle& oracle, const StopToken& stop)
    : LazyGreedy(problem, oracle, Genome(words_for_bits(problem.size())),
                 {problem.kernel_data().view_at, problem.size()}, stop) {}

LazyGreedy LazyGreedy::branch(BenefitOracle& oracle) const {
  LazyGreedy copy = *this;
  copy.oracle_ = &oracle;
  oracle.load(plan_, StopToken());
  return copy;
}

double LazyGreedy::per_unit(double benefit, u32 view) const {
  constexpr double kAlmostNoSpace = 0x1p-200;
  return benefit / std::max(static_cast<double>(data_.space[view]), kAlmostNoSpace);
}

LazyGreedy::HeapEntry LazyGreedy::pop() {
  std::ranges::pop_heap(heap_, std::less());
  const HeapEntry top = heap_.back();
  heap_.pop_back();
  return top;
}

/// Puts views on the heap with their exact benefits. Returns false if stopped.
bool LazyGreedy::evaluate(std::span<const u32> views, const StopToken& stop) {
  savings_.resize(views.size());
  if (!oracle_->savings_of(views, savings_, stop)) return false;
  for (std::size_t i = 0; i < views.size(); ++i) {
    if (savings_[i] <= 0 && data_.update_weight == 0) continue;  // It can never rise.
    heap_.push_back({per_unit(savings_[i], views[i]), views[i], added_});
    std::ranges::push_heap(heap_, std::less());
  }
  return true;
}

void LazyGreedy::add(u32 view) {
  if (test_bit(plan_.data(), view)) return;
  set_bit(plan_.data(), view);
  used_space_ += data_.space[view];
  ++added_;
  oracle_->add(view);
  if (data_.update_weight != 0) raise_cached_benefits(view);
}

/// A view under the new one may now be cheaper to refresh, and one above it could refresh it.
void LazyGreedy::raise_cached_benefits(u32 added) {
  const u64* columns = data_.subset_index.columns;
  const auto saving = [&](u32 refreshed, u32 source) {
    const u64 now = refresh_rows_[refreshed];
    return static_cast<double>(data_.update_weight) *
           static_cast<double>(now - std::min(now, data_.rows[source]));
  };
  for (HeapEntry& entry : heap_) {
    const u32 view = entry.view;
    if (view == added) continue;
    if (answers(columns[view], columns[added]))
      entry.benefit_per_unit += per_unit(saving(added, view), view);
    if (answers(columns[added], columns[view])) {
      entry.benefit_per_unit += per_unit(saving(view, added), view);
      refresh_rows_[view] = std::min(refresh_rows_[view], data_.rows[added]);
    }
  }
  std::ranges::make_heap(heap_, std::less());
}

void LazyGreedy::run(OnOverBudget on_over_budget, const StopToken& stop) {
  const auto may_help = [&] { return !heap_.empty() && heap_.front().benefit_per_unit > 0; };
  const auto is_open = [&](u32 view) {
    return !test_bit(plan_.data(), view) && (on_over_budget == OnOverBudget::kStop || fits(view));
  };
  std::vector<u32> stale;
  std::size_t evaluated = 0;  // Since the last view was added.
  while (may_help() && !stop.requested()) {
    if (heap_.front().evaluated_at == added_) {
      const auto [benefit_per_unit, view, evaluated_at] = pop();
      if (!is_open(view)) continue;
      if (!fits(view)) return;
      add(view);
      history_.emplace_back(used_space_, benefit_per_unit / per_unit(1, view));
      evaluated = 0;
      continue;
    }
    // Each call evaluates half as many views again as the step has needed so far. So a step makes
    // few calls, and evaluates at most half as many again as it would one at a time.
    stale.clear();
    while (may_help() && heap_.front().evaluated_at != added_ && stale.size() <= evaluated / 2) {
      if (const u32 view = pop().view; is_open(view)) stale.push_back(view);
    }
    if (!stale.empty() && !evaluate(stale, stop)) return;
    evaluated += stale.size();
  }
}

}  // namespace fabevo::lattice
