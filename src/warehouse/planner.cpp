#include "src/warehouse/planner.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "src/warehouse/sql/envelope.hpp"
#include "src/warehouse/sql/tree.hpp"

namespace fabevo::warehouse {
namespace {

/// The planner takes a table that was never analyzed for ten pages, so this is above that.
constexpr double kMinPagesToCompare = 16;

/// With these, the cost of a plan is its pages, and the planner finds the plan with the fewest.
constexpr const char* kCountPagesOnly = R"(
  SELECT set_config(name, value, true) FROM (VALUES
    ('seq_page_cost', '1'), ('random_page_cost', '1'), ('cpu_tuple_cost', '0'),
    ('cpu_index_tuple_cost', '0'), ('cpu_operator_cost', '0'), ('work_mem', '1GB'),
    ('max_parallel_workers_per_gather', '0'), ('plan_cache_mode', 'force_generic_plan'))
    AS settings (name, value))";

double explain(Database& database, const std::string& statement) {
  const auto rows = database.rows("EXPLAIN (FORMAT JSON) " + statement);
  const auto plans = nlohmann::json::parse(rows.at(0).at(0).value_or(""));
  return std::max(1.0, std::ceil(plans.at(0).at("Plan").at("Total Cost").get<double>()));
}

std::optional<double> pages_of(Database& database, const std::string& text) {
  const sql::Statement statement(text);
  std::size_t parameters = 0;
  for (const sql::Tree* parameter : sql::find_all(statement.tree(), "ParamRef"))
    parameters = std::max(parameters, parameter->value("number", std::size_t{0}));
  // Unwrapped, pg_stat_statements would list the user's later calls under the text of this one.
  const std::string select =
      fmt::format("SELECT * FROM ({}) AS explained", sql::Envelope(statement).text);
  std::optional<double> pages;
  database.attempt([&] {
    if (parameters == 0) {
      pages = explain(database, select);
      return;
    }
    database.query("DEALLOCATE ALL", {});
    database.query("PREPARE explained AS " + select, {});
    pages = explain(database,
                    fmt::format("EXECUTE explained ({})",
                                fmt::join(std::vector<std::string>(parameters, "NULL"), ", ")));
  });
  return pages;
}

}  // namespace

std::optional<double> ask_planner(Database& database, const sql::TableName& facts,
                                  Workload& workload) {
  std::optional<double> scan;
  const auto failure = database.attempt([&] {  // The settings end with it.
    database.rows(kCountPagesOnly);
    const double pages =
        explain(database, fmt::format("SELECT * FROM {} AS explained", facts.sql()));
    if (pages < kMinPagesToCompare) return;
    scan = pages;
    for (AnalyzedQuery& analyzed : workload) {
      if (analyzed.query) analyzed.entry.pages = pages_of(database, analyzed.entry.text);
    }
  });
  if (failure) throw InputError(*failure);
  return scan;
}

}  // namespace fabevo::warehouse
