// A fact's key in a view is the sum of its columns' hashes. So the keys of a view are those of a
// neighbour plus one column, and cost one addition each.
#include "host/warehouse/cardinalities.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <unordered_map>

#include "fabevo/error.hpp"
#include "host/support/digest.hpp"

namespace fabevo::warehouse {
namespace {

/// A few arrays of this many keys, and one sketch, stay in a core's own cache.
constexpr std::size_t kBlockRows = 1U << 14;
constexpr u32 kViewsPerTask = 8;
/// A larger set would miss the cache with every key.
constexpr std::size_t kMaxSetBytes = std::size_t{8} << 20;

/// The hashes of some facts, by the position of the column's bit.
using Batch = std::array<std::vector<u64>, 64>;

/// The keys of one block of facts for ever larger sets of columns.
class KeyStack {
 public:
  void start(const Batch& batch, std::size_t first, std::size_t rows) {
    batch_ = &batch;
    first_ = first;
    rows_ = rows;
    columns_.assign(1, 0);
  }

  std::span<const u64> keys_of(u64 view) {
    while ((columns_.back() & ~view) != 0) columns_.pop_back();
    while (columns_.back() != view) push(std::bit_width(view & ~columns_.back()) - 1);
    return std::span(keys_[columns_.size() - 1]).first(rows_);
  }

 private:
  void push(std::size_t position) {
    const std::size_t depth = columns_.size();
    if (keys_.size() == depth) keys_.emplace_back(kBlockRows);
    const u64* below = keys_[depth - 1].data();
    std::transform(below, below + rows_, (*batch_)[position].data() + first_, keys_[depth].data(),
                   std::plus());
    columns_.push_back(columns_.back() | (u64{1} << position));
  }

  const Batch* batch_ = nullptr;
  std::size_t first_ = 0;
  std::size_t rows_ = 0;
  std::vector<u64> columns_;
  std::vector<std::vector<u64>> keys_{std::vector<u64>(kBlockRows)};
};

/// What one thread works with.
struct ThreadScratch {
  KeyStack stack;
  std::array<std::vector<u64>, kViewsPerTask> keys;
  std::vector<u64> slots;
};

class CardinalityCounter {
 public:
  CardinalityCounter(std::span<const u64> columns, std::span<const u64> views, ThreadPool& pool,
                     const StopToken& stop, const CountingLimits& limits)
      : columns_(columns),
        views_(views),
        pool_(pool),
        stop_(stop),
        limits_(limits),
        scratch_(pool.size()) {}

  ViewCardinalities take(Facts& facts,
                         const std::function<void(const CountingProgress&)>& on_progress) {
    const std::size_t most = limits_.counter_bytes / DistinctCounter::kSketchBytes;
    const auto scans = static_cast<u32>(divide_up(views_.size(), most));
    const auto per_scan = divide_up<std::size_t>(views_.size(), scans);
    const std::size_t set_bytes = std::min(kMaxSetBytes, limits_.counter_bytes / per_scan);
    ViewCardinalities counted_views;
    for (u32 scan = 1; counted_views.views.size() < views_.size(); ++scan) {
      const auto rest = views_.subspan(counted_views.views.size());
      const auto some = rest.first(std::min(per_scan, rest.size()));
      std::vector<DistinctCounter> counters(some.size(), DistinctCounter(set_bytes));
      counted_views.facts = 0;
      clear_batch();
      facts.scan([&](std::span<const FactValue> fact) {
        if (rows_ == limits_.batch_rows) {
          count_batch(some, counters);
          if (on_progress) on_progress({counted_views.facts, scan, scans});
        }
        hold(fact);
        ++counted_views.facts;
      });
      if (counted_views.facts == rows_) return {counted_views.facts, count_exactly()};
      count_batch(some, counters);
      for (const DistinctCounter& counter : counters)
        counted_views.views.push_back(counter.count());
    }
    return counted_views;
  }

 private:
  void hold(std::span<const FactValue> fact) {
    constexpr u64 kNullSeed = 64;
    for (std::size_t i = 0; i < fact.size(); ++i) {
      if (columns_[i] == 0) continue;
      const u64 position = std::countr_zero(columns_[i]);
      const FactValue& value = fact[i];
      batch_[position].push_back(digest(value.value_or(""), position + (value ? 0 : kNullSeed)));
    }
    ++rows_;
  }

  void clear_batch() {
    for (std::vector<u64>& column : batch_) column.clear();
    rows_ = 0;
  }

  /// Calls `task(first view, count, scratch)` on the threads, to cover `views`.
  template <class Task>
  void for_view_ranges(std::size_t views, const Task& task) {
    const u32 tasks = divide_up(static_cast<u32>(views), kViewsPerTask);
    pool_.for_ranges(tasks, 1, [&](u32 begin, u32 end, u32 thread) {
      for (std::size_t i = begin; i < end && !stop_.requested(); ++i) {
        const std::size_t first = i * kViewsPerTask;
        task(first, std::min<std::size_t>(kViewsPerTask, views - first), scratch_[thread]);
      }
    });
    if (stop_.requested()) throw Interrupted("interrupted; nothing was written");
  }

  /// Calls `take(i, keys)` for each of the views and each block of the batch.
  template <class Take>
  void feed(std::span<const u64> views, KeyStack& stack, const Take& take) const {
    for (std::size_t first = 0; first < rows_; first += kBlockRows) {
      stack.start(batch_, first, std::min(kBlockRows, rows_ - first));
      for (std::size_t i = 0; i < views.size(); ++i) take(i, stack.keys_of(views[i]));
    }
  }

  void count_batch(std::span<const u64> views, std::span<DistinctCounter> counters) {
    for_view_ranges(
        views.size(), [&](std::size_t first, std::size_t count, ThreadScratch& scratch) {
          feed(views.subspan(first, count), scratch.stack,
               [&](std::size_t i, std::span<const u64> keys) { counters[first + i].add(keys); });
        });
    clear_batch();
  }

  /// With all the facts in hand, a view's set is needed only for a moment.
  std::vector<Count> count_exactly() {
    std::vector<Count> counts(views_.size());
    for_view_ranges(
        views_.size(), [&](std::size_t first, std::size_t count, ThreadScratch& scratch) {
          feed(views_.subspan(first, count), scratch.stack,
               [&](std::size_t i, std::span<const u64> keys) {
                 scratch.keys[i].insert(scratch.keys[i].end(), keys.begin(), keys.end());
               });
          for (std::size_t i = 0; i < count; ++i) {
            counts[first + i].rows = count_distinct(scratch.keys[i], scratch.slots);
            scratch.keys[i].clear();
          }
        });
    return counts;
  }

  std::span<const u64> columns_;
  std::span<const u64> views_;
  ThreadPool& pool_;
  const StopToken& stop_;
  CountingLimits limits_;
  std::vector<ThreadScratch> scratch_;  // Per thread.
  Batch batch_;
  std::size_t rows_ = 0;
};

/// No view has more rows than one that answers it. Clamping estimates to that keeps them within
/// their error, since the true count is under the other view's too.
void clamp_to_ancestors(ViewCardinalities& counted_views, std::span<const u64> views) {
  const u64 all = std::accumulate(views.begin(), views.end(), u64{0}, std::bit_or());
  std::vector<u32> order(views.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater(), [&](u32 i) { return views[i]; });
  std::unordered_map<u64, u64> rows_of;
  for (const u32 i : order) {
    Count& count = counted_views.views[i];
    if (views[i] == 0) count.rows = 1;  // A grand total has its row even with no facts.
    if (!count.exact) count.rows = std::min(count.rows, counted_views.facts);
    for (u64 others = count.exact ? 0 : all & ~views[i]; others != 0; others &= others - 1) {
      const auto ancestor = rows_of.find(views[i] | (others & -others));
      if (ancestor != rows_of.end()) count.rows = std::min(count.rows, ancestor->second);
    }
    rows_of[views[i]] = count.rows;
  }
}

}  // namespace

ViewCardinalities count_view_rows(Facts& facts, std::span<const u64> columns,
                                  std::span<const u64> views, ThreadPool& pool,
                                  const StopToken& stop,
                                  const std::function<void(const CountingProgress&)>& on_progress,
                                  const CountingLimits& limits) {
  ViewCardinalities counted_views =
      CardinalityCounter(columns, views, pool, stop, limits).take(facts, on_progress);
  clamp_to_ancestors(counted_views, views);
  return counted_views;
}

}  // namespace fabevo::warehouse
