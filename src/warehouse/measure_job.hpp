// From a warehouse's facts and queries to the tables of a lattice problem.
#pragma once

#include "src/app/options.hpp"
#include "src/report/report.hpp"
#include "src/warehouse/fact_source.hpp"
#include "src/warehouse/workload.hpp"

namespace fabevo::warehouse {

/// One `fabevo measure` command.
class MeasureJob {
 public:
  using OnProgress = std::function<void(const CountingProgress&)>;

  static std::vector<OptionSpec> options();

  /// Does all that is quick, so that a slip shows before the facts are read. `facts` is a path or
  /// a URL. Throws InputError.
  MeasureJob(const std::string& facts, const Options& options, const Warn& warn, StopToken stop);

  /// The names of the tables that run() may give.
  [[nodiscard]] std::vector<std::string> tables() const;

  /// The report has only a summary, and the tables.
  [[nodiscard]] Report run(const OnProgress& on_progress);

 private:
  [[nodiscard]] sql::Star& star() const { return source_->star(); }
  void check_workload() const;
  [[nodiscard]] u64 view_of(const Cube& cube, const sql::Query& query) const;
  [[nodiscard]] ResultTable views_table(const Cube& cube, std::span<const u64> views,
                                        const ViewCardinalities& counted_views,
                                        bool is_whole) const;
  void describe_star(Report& report, const RollUps& roll_ups) const;
  void describe_queries(Report& report, const Cube& cube) const;

  ReadOptions reading_;
  StopToken stop_;
  u32 threads_;
  bool has_log_;
  bool finds_dimensions_;
  bool finds_hierarchies_;
  std::unique_ptr<Database> database_;
  std::unique_ptr<FactSource> source_;
  Workload workload_;
};

}  // namespace fabevo::warehouse
