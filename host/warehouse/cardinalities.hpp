// The number of rows in each view of a cube, from a stream of facts.
#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "host/warehouse/distinct_counter.hpp"
#include "kernels/backends/cpu/thread_pool.hpp"
#include "kernels/common/stop_token.hpp"

namespace fabevo::warehouse {

/// A fact's value in one column. std::nullopt stands for SQL NULL, which is counted as a value.
using FactValue = std::optional<std::string_view>;

/// A fact table that can be read more than once.
class Facts {
 public:
  using Visit = std::function<void(std::span<const FactValue>)>;

  Facts() = default;
  Facts(const Facts&) = delete;
  Facts& operator=(const Facts&) = delete;
  virtual ~Facts() = default;

  /// Calls `visit` with each fact's values in the cube's columns. A later scan gives the same.
  virtual void scan(const Visit& visit) = 0;
};

/// The memory that counting may use.
struct CountingLimits {
  /// The facts that are counted at a time. If there are no more than that, all counts are exact.
  u32 batch_rows = 1U << 18;
  /// The bytes for all the counters of one scan. Further views take further scans.
  std::size_t counter_bytes = std::size_t{1} << 30;
};

/// How far counting has come.
struct CountingProgress {
  u64 facts;
  u32 scan;  ///< The scan in progress, from 1.
  u32 scans;
};

/// The rows of the fact table and of each view.
struct ViewCardinalities {
  u64 facts = 0;
  std::vector<Count> views;
};

/// Counts the rows of each view. `columns` has the bit of each value that a scan gives, or zero for
/// one to pass over, and a view is a set of those bits. It is quickest if similar views are
/// neighbours. No estimate passes that of a view with one column more. Throws Interrupted if
/// stopped.
ViewCardinalities count_view_rows(
    Facts& facts, std::span<const u64> columns, std::span<const u64> views, ThreadPool& pool,
    const StopToken& stop, const std::function<void(const CountingProgress&)>& on_progress = {},
    const CountingLimits& limits = {});

}  // namespace fabevo::warehouse
