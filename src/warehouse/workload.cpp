#include "src/warehouse/workload.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "src/warehouse/sql/functions.hpp"
#include "src/warehouse/sql/storable.hpp"

namespace fabevo::warehouse {
namespace {

/// Conditions on a column, within aggregates, are stored for up to this many queries. Beyond that
/// the column becomes a dimension, and one measure serves them all.
constexpr u32 kMaxQueriesWithStoredConditions = 8;

std::vector<AnalyzedQuery*> by_calls(Workload& workload) {
  std::vector<AnalyzedQuery*> order;
  for (AnalyzedQuery& analyzed : workload) order.push_back(&analyzed);
  std::ranges::stable_sort(order, std::greater(),
                           [](const AnalyzedQuery* analyzed) { return analyzed->entry.calls; });
  return order;
}

Workload analyze_each(const QueryLog& log, sql::Star& star, const sql::AnalysisOptions& options,
                      const StopToken& stop) {
  Workload workload;
  for (const LoggedQuery& entry : log) {
    if (stop.requested()) throw Interrupted("interrupted; nothing was written");
    AnalyzedQuery& analyzed = workload.emplace_back(AnalyzedQuery{entry});
    try {
      if (analyzed.query.emplace(entry.text, star, options).needs().hides_constant)
        analyzed.obstacle.emplace(sql::kHiddenConstant);
    } catch (const sql::UnsupportedQuery& error) {
      analyzed.obstacle = error;
    }
  }
  return workload;
}

/// Adds to `failed` each measure that the server cannot compute, by bisection.
void find_failures(Database& database, const sql::Star& star,
                   std::span<const sql::Measure> measures,
                   std::map<sql::Measure, sql::UnsupportedQuery>& failed) {
  if (measures.empty()) return;
  std::vector<std::string> types;
  std::set<u32> joins;
  for (const sql::Measure& measure : measures) {
    types.push_back(fmt::format("pg_typeof({})", measure.sql));
    joins.insert(measure.joins.begin(), measure.joins.end());
  }
  const auto error = database.attempt([&] {
    const auto row =
        database.rows(fmt::format("SELECT {} FROM {}", fmt::join(types, ", "), star.from(joins)))
            .at(0);
    for (std::size_t i = 0; i < measures.size(); ++i) {
      const std::string type = row[i].value_or("");
      if (measures[i].function != "sum" || sql::is_among(type, "bigint interval money numeric") ||
          type == "double precision")
        continue;
      failed.emplace(measures[i],
                     type == "real" ? sql::UnsupportedQuery(sql::kSumOfReal)
                                    : sql::UnsupportedQuery("an aggregate that cannot be rolled up",
                                                            "sum of " + type));
    }
  });
  if (!error) return;
  if (measures.size() == 1) {
    failed.emplace(measures.front(),
                   sql::UnsupportedQuery("an aggregate that fails on the facts", *error));
    return;
  }
  find_failures(database, star, measures.first(measures.size() / 2), failed);
  find_failures(database, star, measures.subspan(measures.size() / 2), failed);
}

}  // namespace

Workload analyze_log(const QueryLog& log, sql::Star& star, const sql::AnalysisOptions& options,
                     const StopToken& stop) {
  Workload workload = analyze_each(log, star, options, stop);
  sql::Measures carried = options.given;
  for (AnalyzedQuery* analyzed : by_calls(workload)) {
    const sql::Query* query = analyzed->usable();
    if (query == nullptr) continue;
    std::vector<sql::Measure> further;
    std::ranges::copy_if(query->needs().measures, std::back_inserter(further),
                         [&](const sql::Measure& measure) { return !carried.contains(measure); });
    if (!further.empty() && !options.given.empty()) {
      analyzed->set_aside(sql::UnsupportedQuery("no --measure", further.front().sql));
    } else if (carried.size() + further.size() > sql::kMaxMeasures) {
      analyzed->set_aside(sql::UnsupportedQuery(
          fmt::format("more than the {} measures that a view can hold", sql::kMaxMeasures)));
    } else {
      carried.insert(further.begin(), further.end());
    }
  }
  return workload;
}

std::vector<sql::StarColumn> find_dimensions(const QueryLog& log, sql::Star& star,
                                             const StopToken& stop) {
  Workload workload = analyze_each(log, star, {.any_column = true}, stop);
  const auto is_known = [&](const sql::StarColumn& column) {
    return column.name.empty() || star.describe(column) != nullptr;
  };
  std::vector<sql::StarColumn> found;
  std::map<sql::StarColumn, u32> conditions;
  const auto add = [&](const sql::StarColumn& column) {
    if (std::ranges::count(found, column) == 0) found.push_back(column);
  };
  for (const AnalyzedQuery* analyzed : by_calls(workload)) {
    if (!analyzed->query) continue;
    const sql::Needs& needs = analyzed->query->needs();
    if (std::ranges::all_of(needs.columns, is_known)) std::ranges::for_each(needs.columns, add);
    for (const sql::StarColumn& column : needs.condition_columns) {
      const sql::CatalogColumn* described = star.describe(column);
      if (++conditions[column] > kMaxQueriesWithStoredConditions && described != nullptr &&
          described->equality == sql::Equality::kExact)
        add(column);
    }
  }
  return found;
}

void try_measures(Database& database, const sql::Star& star, Workload& workload) {
  sql::Measures measures;
  for (const AnalyzedQuery& analyzed : workload) {
    if (const sql::Query* query = analyzed.usable())
      measures.insert(query->needs().measures.begin(), query->needs().measures.end());
  }
  measures.erase(sql::Measure::count_all(star));
  std::map<sql::Measure, sql::UnsupportedQuery> failed;
  find_failures(database, star, std::vector(measures.begin(), measures.end()), failed);
  for (const auto& [measure, reason] : failed) {
    for (AnalyzedQuery& analyzed : workload) {
      const sql::Query* query = analyzed.usable();
      if (query != nullptr && query->needs().measures.contains(measure)) analyzed.set_aside(reason);
    }
  }
}

}  // namespace fabevo::warehouse
