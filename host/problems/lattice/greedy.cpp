#include "host/problems/lattice/greedy.hpp"

#include <algorithm>

namespace fabevo::lattice {
namespace {

constexpr u32 kViewsPerStopCheck = 64;

}  // namespace

LazyGreedy::LazyGreedy(const Problem& problem, ThreadPool& pool, const StopToken& stop)
    : data_(problem.kernel_data()),
      queries_(data_.subset_index),
      updates_(data_.subset_index),
      heap_(data_.views),
      source_(queries_.padded_size(), data_.views),
      answered_(data_.views + simd::kListSlack),
      plan_(data_.genome_words()) {
  const auto base_rows = static_cast<double>(problem.views().base_rows);
  for (u32 view = 0; view < data_.views; ++view) {
    queries_.set_weight(view, static_cast<double>(data_.weight[view]));
    queries_.set_price(view, base_rows);
    updates_.set_price(view, base_rows);
  }
  queries_.refresh_all();

  // Views are priced smallest first: if time runs out, those left unpriced are the least promising.
  const u32 tasks = divide_up(data_.views, kViewsPerStopCheck);
  std::atomic<u32> next_task = 0;
  pool.for_each(std::min(pool.size(), tasks), 1, [&](u32 /*worker*/) {
    for (u32 task = next_task++; task < tasks; task = next_task++) {
      const bool stopping = stop.requested();
      const u32 end = std::min((task + 1) * kViewsPerStopCheck, data_.views);
      for (u32 rank = task * kViewsPerStopCheck; rank < end; ++rank) {
        heap_[rank] = stopping ? HeapEntry{0, data_.view_at[rank]} : entry_of(data_.view_at[rank]);
      }
    }
  });
  std::ranges::make_heap(heap_, std::less());
}

double LazyGreedy::per_row(double benefit, u32 view) const {
  constexpr double kAlmostNoRows = 0x1p-200;
  return benefit / std::max(rows(view), kAlmostNoRows);
}

LazyGreedy::HeapEntry LazyGreedy::entry_of(u32 view) const {
  double benefit = queries_.benefit(view, rows(view));
  if (data_.update_weight != 0) {
    benefit += updates_.benefit(view, rows(view)) -
               (static_cast<double>(data_.update_weight) * updates_.price(view));
  }
  return {per_row(benefit, view), view};
}

void LazyGreedy::add(u32 view) {
  if (test_bit(plan_.data(), view)) return;
  set_bit(plan_.data(), view);
  used_rows_ += data_.rows[view];
  const u32 rank = data_.rank[view];
  const auto scanned = static_cast<double>(data_.scan_rows[rank]);
  const u32 count = simd::list_answered(data_, view, source_.data(), rank + 1, answered_.data());
  for (u32 i = 0; i < count; ++i) {
    const u32 query = answered_[i];
    source_[query] = rank;
    queries_.set_price(query, std::min(queries_.price(query), scanned));
    updates_.set_price(query, scanned);
    const u32 block = query / kTileWidth;
    if (i + 1 == count || answered_[i + 1] / kTileWidth != block) queries_.refresh(block);
  }
  queries_.set_price(view, std::min(queries_.price(view), scanned));
  queries_.refresh(view / kTileWidth);
  if (data_.update_weight != 0) {
    updates_.set_weight(view, static_cast<double>(data_.update_weight));
    updates_.refresh(view / kTileWidth);
    raise_cached_benefits(view);
  }
}

/// A view under the new one may now be cheaper to refresh, and one above it could refresh it.
void LazyGreedy::raise_cached_benefits(u32 added) {
  const u64 columns = data_.subset_index.columns[added];
  const auto most = static_cast<double>(data_.update_weight) *
                    std::max(static_cast<double>(data_.scan_rows[data_.views]) - rows(added), 0.0);
  for (HeapEntry& entry : heap_) {
    if (source_[entry.view] == data_.rank[added])
      entry.benefit_per_row += per_row(most, entry.view);
    if (answers(data_.subset_index.columns[entry.view], columns)) {
      entry.benefit_per_row += per_row(updates_.benefit_on(added, rows(entry.view)), entry.view);
    }
  }
  std::ranges::make_heap(heap_, std::less());
}

void LazyGreedy::run(OnOverBudget on_over_budget, const StopToken& stop) {
  u32 since_check = 0;
  while (!heap_.empty() && heap_.front().benefit_per_row > 0) {
    if (++since_check % kViewsPerStopCheck == 0 && stop.requested()) return;
    std::ranges::pop_heap(heap_, std::less());
    const u32 view = heap_.back().view;
    heap_.pop_back();
    if (test_bit(plan_.data(), view) || (on_over_budget == OnOverBudget::kSkip && !fits(view)))
      continue;
    const HeapEntry entry = entry_of(view);
    if (entry.benefit_per_row <= 0 || (!heap_.empty() && entry < heap_.front())) {
      heap_.push_back(entry);
      std::ranges::push_heap(heap_, std::less());
      continue;
    }
    if (!fits(view)) return;
    add(view);
    history_.emplace_back(used_rows_, entry.benefit_per_row / per_row(1, view));
    if (data_.update_weight != 0 && stop.requested()) return;
  }
}

}  // namespace fabevo::lattice
