// From a warehouse's facts and queries to the tables of a lattice problem.
#pragma once

#include "src/app/options.hpp"
#include "src/report/report.hpp"
#include "src/warehouse/fact_source.hpp"
#include "src/warehouse/view_counts.hpp"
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

  /// A value for the lattice's --budget with which the views are smaller than the facts. It is
  /// known after run().
  [[nodiscard]] std::string suggested_budget() const;

 private:
  [[nodiscard]] sql::Star& star() const { return source_->star(); }
  void check_workload() const;
  void find_hierarchies(ThreadPool& pool, const OnProgress& on_progress);
  [[nodiscard]] LevelSet view_of(const sql::Query& query) const;
  std::vector<const CountedView*> match_views(const CountedViews& counted_views);

  // In these, `views` has the view of each query of the workload.
  [[nodiscard]] ResultTable views_table(const CountedViews& counted_views,
                                        std::span<const CountedView* const> views,
                                        bool counts_each_once) const;
  void describe_queries(Report& report, std::span<const CountedView* const> views) const;
  void describe_star(Report& report) const;

  ReadOptions reading_;
  StopToken stop_;
  u32 threads_;
  bool has_log_;
  bool finds_dimensions_;
  bool finds_hierarchies_;
  std::unique_ptr<Database> database_;
  std::unique_ptr<FactSource> source_;
  Workload workload_;
  LevelProfile profile_;
  std::optional<double> scan_pages_;  // Of all the facts, if the planner was asked.
};

}  // namespace fabevo::warehouse
