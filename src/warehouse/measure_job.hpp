// From a warehouse's facts and queries to the tables of a lattice problem.
#pragma once

#include "host/warehouse/cardinalities.hpp"
#include "src/app/options.hpp"
#include "src/io/table/input.hpp"
#include "src/report/report.hpp"
#include "src/warehouse/cube.hpp"
#include "src/warehouse/database.hpp"

namespace fabevo::warehouse {

/// One `fabevo measure` command.
class MeasureJob {
 public:
  static std::vector<OptionSpec> options();

  /// Does all that is quick, so that a slip shows before the facts are read. `facts` is a path or
  /// a URL. Throws InputError.
  MeasureJob(const std::string& facts, const Options& options, const Warn& warn, StopToken stop);

  /// The names of the tables that run() gives.
  [[nodiscard]] std::vector<std::string> tables() const;

  /// The report has only a summary, and the tables.
  [[nodiscard]] Report run(const std::function<void(const CountingProgress&)>& on_progress);

 private:
  void open_facts(const std::string& facts);
  void read_queries(const std::string& source);
  void describe_queries(Report& report) const;

  ReadOptions reading_;
  StopToken stop_;
  u32 threads_;
  std::optional<std::string> table_;
  Cube cube_;
  std::unique_ptr<Database> database_;
  std::unique_ptr<Facts> facts_;

  bool has_log_ = false;
  std::map<u64, double> frequency_;
  ResultTable used_{"queries", {"query", "calls", "needs"}};
  ResultTable skipped_{"skipped", {"query", "calls", "reason"}};
  std::map<std::string, std::size_t> skipped_for_;
};

}  // namespace fabevo::warehouse
