#pragma once

#include "src/problems/lattice/tables.hpp"
#include "src/report/report.hpp"
#include "src/warehouse/query_log.hpp"
#include "src/warehouse/sql/query.hpp"

namespace fabevo::lattice {

/// What --sql asks for: the statements that build a plan's views, and the logged queries on them.
class SqlExport {
 public:
  static std::vector<OptionSpec> options();

  /// Nothing if there is no --sql. Checks the options and reads the queries, so that no search is
  /// wasted. `lattice_input` must outlive the result.
  static std::optional<SqlExport> read(const LatticeInput& lattice_input, Input& input,
                                       const Options& options);

  /// Adds the script, and the tables `relations` and `queries`.
  void add_to(Report& report, const Genome& plan) const;

 private:
  /// A query of the log, and its analysis if a view can answer it.
  struct Logged {
    warehouse::LoggedQuery entry;
    std::optional<sql::Query> query{};
    std::string why_not{};  ///< Why it must stay on the facts, if there is no `query`.
  };

  SqlExport(const LatticeInput& lattice_input, const Options& options);
  void add_query(warehouse::LoggedQuery entry, bool adopt_measures);

  const LatticeInput* lattice_input_;
  sql::TableName facts_;
  sql::Dialect dialect_;
  std::vector<sql::Measure> measures_{sql::Measure::count_all()};
  std::vector<Logged> log_;
};

}  // namespace fabevo::lattice
