#pragma once

#include "src/problems/lattice/tables.hpp"
#include "src/report/report.hpp"
#include "src/warehouse/routing.hpp"

namespace fabevo::lattice {

/// What --sql asks for: the statements that build a plan's views, and the logged queries on them.
class SqlExport {
 public:
  static std::vector<OptionSpec> options();

  /// Nothing if there is no --sql. Checks the options and reads the queries, so that no search is
  /// wasted. `lattice_input` must outlive the result.
  static std::optional<SqlExport> read(const LatticeInput& lattice_input, Input& input,
                                       const Options& options);

  /// Adds the scripts, and the tables `relations` and `queries`.
  void add_to(Report& report, const Genome& plan) const;

 private:
  SqlExport(const LatticeInput& lattice_input, Input& input, const Options& options);
  [[nodiscard]] std::vector<warehouse::Relation> chosen_views(const Genome& plan) const;
  void add_relations(Report& report, std::span<const warehouse::Relation> relations,
                     std::span<const sql::ViewNames> names) const;
  std::string add_queries(Report& report, const warehouse::Routing& routing,
                          std::span<const sql::ViewNames> names) const;
  void add_warnings(Report& report) const;

  const LatticeInput* lattice_input_;
  sql::TableName facts_;
  bool drops_;
  bool is_users_plan_;
  sql::AnalysisOptions analysis_;
  sql::Star star_;
  warehouse::Workload workload_;
};

}  // namespace fabevo::lattice
