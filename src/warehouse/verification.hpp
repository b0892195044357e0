// Running queries on the facts and on the views, to see that they agree.
#pragma once

#include "src/io/table/input.hpp"
#include "src/report/report.hpp"
#include "src/warehouse/database.hpp"

namespace fabevo::warehouse {

/// The table `queries` of a plan that `fabevo lattice --sql` wrote.
TableSpec rewritten_queries_table();

/// How a rewritten query compares with its original.
enum class Verdict : std::uint8_t {
  kSame,
  kDifferent,
  kFailed,  ///< The rewritten query gave an error, or passed the timeout.
  kNotRun,  ///< The original did, or it has parameters.
};

/// One query, run both ways.
struct Comparison {
  Verdict verdict;
  std::string detail{};
  std::optional<std::size_t> rows{};
  std::optional<double> original_ms{};
  std::optional<double> rewritten_ms{};

  /// Whether the rewritten query took longer, by more than two runs of one query may differ.
  [[nodiscard]] bool is_slower() const;
};

/// Runs the SELECT of each statement, and compares the columns' names and types and the rows in any
/// order. Floating-point numbers may differ by rounding. A rewrite that seems slower is timed
/// again. Throws Interrupted.
Comparison compare(Database& database, const std::string& original, const std::string& rewritten);

/// Compares each query of a plan that reads a view. The status is kInfeasible unless some were run,
/// and all of those are the same. The tables are `verified`, and then `views` and `queries`: the
/// plan without the rewrites that are slower.
Report verify(Database& database, const Table& queries, double timeout_seconds,
              const std::function<void(u32 row)>& on_progress);

}  // namespace fabevo::warehouse
