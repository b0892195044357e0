#include "src/warehouse/access_paths.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "src/report/format.hpp"
#include "src/warehouse/view_bytes.hpp"

namespace fabevo::warehouse {
namespace {

/// Each index slows a refresh and takes of the budget, and one order can serve many queries.
constexpr std::size_t kMaxIndexes = 4;
/// The pages from the root of an index to a leaf.
constexpr double kDescentPages = 2;
/// A view of up to this many pages is read whole as quickly as through an index.
constexpr double kMaxPagesWithoutIndex = 4;
/// What a level is taken to have, if its values were not counted.
constexpr double kDefaultValues = 10;

double selectivity(const sql::Star& star, const sql::Lookup::Key& key) {
  const u64 values = star.levels[key.level].values;
  return std::min(1.0, key.values / (values == 0 ? kDefaultValues : static_cast<double>(values)));
}

/// The index that suits a lookup best. Its correlated keys lead, so that it serves other filters on
/// the same correlation too.
sql::Index index_for(const sql::Star& star, sql::Lookup lookup) {
  std::ranges::stable_sort(lookup.keys, {}, [&](const sql::Lookup::Key& key) {
    return std::pair(!key.is_correlated, selectivity(star, key));
  });
  sql::Index index;
  for (const sql::Lookup::Key& key : lookup.keys) index.push_back(key.level);
  if (lookup.range && std::ranges::count(index, *lookup.range) == 0) index.push_back(*lookup.range);
  return index;
}

Reads full_scan(const sql::Star& star, const sql::ViewContents& contents, u64 rows) {
  return {static_cast<double>(rows), static_cast<double>(heap_pages(star, contents, rows))};
}

/// One run of a lookup, by its cheapest access path. `whole` is a full scan of the view. A range is
/// taken to keep every row, since its bounds are not looked at.
Reads read_once(const sql::Star& star, const sql::Lookup& lookup,
                std::span<const sql::Index> indexes, const Reads& whole) {
  Reads best = whole;
  for (const sql::Index& index : indexes) {
    double share = 1;
    for (const u32 level : index) {
      const auto key = std::ranges::find(lookup.keys, level, &sql::Lookup::Key::level);
      if (key == lookup.keys.end()) break;
      share *= selectivity(star, *key);
    }
    // The leaves take about as many pages as the rows, which only the first index has together.
    const double together = std::ceil(share * whole.pages);
    const double apart = std::min(std::ceil(share * whole.rows), whole.pages);
    const double pages =
        kDescentPages + together - 1 + (&index == indexes.data() ? together : apart);
    best = {std::min(best.rows, share * whole.rows), std::min(best.pages, pages)};
  }
  return best;
}

/// Whether the last index at least halves what a lookup reads with the others, or is the only one
/// for its range.
bool is_last_index_needed(const sql::Star& star, const sql::Lookup& lookup,
                          std::span<const sql::Index> indexes, const Reads& whole) {
  const auto others = indexes.first(indexes.size() - 1);
  if (lookup.keys.empty()) {
    return std::ranges::none_of(
        others, [&](const sql::Index& other) { return other[0] == indexes.back()[0]; });
  }
  return others.empty() || 2 * read_once(star, lookup, indexes, whole).pages <=
                               read_once(star, lookup, others, whole).pages;
}

}  // namespace

void add_measures_and_indexes(const sql::Star& star, std::vector<const AnalyzedQuery*> queries,
                              u64 rows, bool may_index, sql::ViewContents& contents) {
  std::ranges::stable_sort(queries, std::greater(),
                           [](const AnalyzedQuery* analyzed) { return analyzed->entry.calls; });
  std::vector<const sql::Lookup*> lookups;
  for (const AnalyzedQuery* analyzed : queries) {
    if (!analyzed->query) continue;
    const sql::Needs& needs = analyzed->query->needs();
    contents.measures.insert(needs.measures.begin(), needs.measures.end());
    for (const sql::Lookup& lookup : needs.lookups) lookups.push_back(&lookup);
  }
  const Reads whole = full_scan(star, contents, rows);
  if (!may_index || contents.levels.size() > kMaxIndexColumns ||
      whole.pages <= kMaxPagesWithoutIndex)
    return;
  std::ranges::stable_partition(
      lookups, [](const sql::Lookup* lookup) { return !lookup->outer_relations.empty(); });
  for (const sql::Lookup* lookup : lookups) {
    if (contents.indexes.size() == kMaxIndexes) return;
    sql::Index index = index_for(star, *lookup);
    if (index.empty()) continue;
    contents.indexes.push_back(std::move(index));
    if (!is_last_index_needed(star, *lookup, contents.indexes, whole)) contents.indexes.pop_back();
  }
}

Reads estimate_reads(const sql::Star& star, const sql::Query& query,
                     const sql::ViewContents& contents, u64 rows) {
  const Reads whole = full_scan(star, contents, rows);
  Reads all{0, 0};
  std::map<u32, double> rows_passed;  // By the relation of each SELECT's view.
  for (const sql::Lookup& lookup : query.needs().lookups) {
    // One that is correlated only with other tables runs as often as it did on the facts.
    double runs = 1;
    for (const u32 outer : lookup.outer_relations) runs = std::max(runs, rows_passed[outer]);
    const Reads once = read_once(star, lookup, contents.indexes, whole);
    all = {std::max(all.rows, once.rows), all.pages + (runs * once.pages)};
    double passed = runs * static_cast<double>(rows);
    for (const sql::Lookup::Key& key : lookup.keys) passed *= selectivity(star, key);
    rows_passed[lookup.relation] = passed;
  }
  return all;
}

std::optional<sql::UnsupportedQuery> why_not_worthwhile(const Reads& reads,
                                                        const LoggedQuery& entry,
                                                        std::optional<u64> facts) {
  if (entry.pages && reads.pages > (facts ? kMaxShareLeft : 1) * *entry.pages) {
    return sql::UnsupportedQuery(
        "no quicker on a view", fmt::format("it would read about {} pages, against {} on the facts",
                                            whole(reads.pages), whole(*entry.pages)));
  }
  if (facts && reads.rows > kMaxShareLeft * static_cast<double>(*facts)) {
    return sql::UnsupportedQuery("no quicker on a view",
                                 fmt::format("it would read about {} rows, against {} facts",
                                             whole(reads.rows), readable(Cell(*facts))));
  }
  return std::nullopt;
}

}  // namespace fabevo::warehouse
