// Which indexes a view gets, and how much of it a query then reads. The estimates are those of
// Selinger and others (1979): a level's values are equally common, and levels are independent.
#pragma once

#include "src/warehouse/sql/script.hpp"
#include "src/warehouse/workload.hpp"

namespace fabevo::warehouse {

/// A view that leaves more than this share of the work saves nearly nothing.
inline constexpr double kMaxShareLeft = 0.9;

/// Adds the measures of these queries to a view and, if it `may_index`, the indexes that serve them
/// best: first those for correlated subqueries, and then those of the most calls.
void add_measures_and_indexes(const sql::Star& star, std::vector<const AnalyzedQuery*> queries,
                              u64 rows, bool may_index, sql::ViewContents& contents);

/// What a query reads of a view.
struct Reads {
  double rows;   ///< The most that one run of one of its SELECTs reads.
  double pages;  ///< In all.
};

Reads estimate_reads(const sql::Star& star, const sql::Query& query,
                     const sql::ViewContents& contents, u64 rows);

/// Why a query should stay on the facts, or nothing. It should if it would read more pages of the
/// view than the planner expects of the facts. Unless `facts` is unset, it also should if the view
/// saves nearly nothing.
std::optional<sql::UnsupportedQuery> why_not_worthwhile(const Reads& reads,
                                                        const LoggedQuery& entry,
                                                        std::optional<u64> facts);

}  // namespace fabevo::warehouse
