#include "src/warehouse/sql/query.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "src/io/text.hpp"
#include "src/warehouse/sql/binder.hpp"
#include "src/warehouse/sql/block_rewriter.hpp"
#include "src/warehouse/sql/envelope.hpp"
#include "src/warehouse/sql/printer.hpp"
#include "src/warehouse/sql/storable.hpp"

namespace fabevo::sql {
namespace {

/// The one table that a statement reads.
TableName only_table(const Mentions& mentions) {
  std::vector<TableName> tables = mentions.tables;
  std::erase_if(tables, [&](const TableName& table) {
    return table.schema.empty() && mentions.common_tables.contains(table.name);
  });
  if (tables.empty()) throw UnsupportedQuery("not on the fact table");
  const TableName fullest = std::ranges::max(tables, {}, &TableName::schema);
  if (!std::ranges::all_of(tables, [&](const TableName& table) { return fullest.matches(table); }))
    throw UnsupportedQuery("a join, with no --table to say which table has the facts");
  return fullest;
}

/// Words for a table with the facts' name in another schema, or nothing.
std::string namesake(const Mentions& mentions, const TableName& facts) {
  for (const TableName& table : mentions.tables) {
    if (lower(table.name) == lower(facts.name) && !table.schema.empty()) {
      return fmt::format("it reads {}; if that is meant, say so in --table",
                         quote(table.schema + "." + table.name));
    }
  }
  return {};
}

/// Rewrites each SELECT on the facts, outer ones first. Returns how many there were.
u32 rewrite_blocks(Select& select, Star& star, const AnalysisOptions& options, bool absorb,
                   Needs& needs) {
  u32 blocks = select.reads_facts() ? 1 : 0;
  if (blocks != 0) rewrite_block(select, star, options, absorb, needs);
  select.for_each_subquery(
      [&](Select& subquery) { blocks += rewrite_blocks(subquery, star, options, absorb, needs); });
  return blocks;
}

}  // namespace

Query::Query(const std::string& text, Star& star, const AnalysisOptions& options) {
  const Statement statement(text);
  const Envelope envelope(statement);
  before_ = envelope.before;
  after_ = envelope.after;
  const Mentions mentions = mentions_in(statement);
  std::optional<Catalog> renamed;
  if (star.catalog.facts().name.name.empty())
    renamed.emplace(star.catalog).tables.front().name = only_table(mentions);
  const Catalog& catalog = renamed ? *renamed : star.catalog;
  if (std::ranges::none_of(mentions.tables, [&](const TableName& table) {
        return catalog.find(table) == &catalog.facts();
      }))
    throw UnsupportedQuery("not on the fact table", namesake(mentions, catalog.facts().name));

  const Select bound = Binder(statement, catalog, options.dialect).bind(*envelope.select);
  const auto rewrite = [&](Star& target, const AnalysisOptions& how, bool absorb) {
    select_ = bound;
    needs_ = {};
    if (rewrite_blocks(select_, target, how, absorb, needs_) == 0)
      throw UnsupportedQuery("not on the fact table");
  };
  try {
    rewrite(star, options, true);
  } catch (const UnsupportedQuery& first) {
    // The cube may have the facts' references to the dimension tables, and none of their columns.
    if (first.what() != std::string_view(kNoDimension)) throw;
    try {
      rewrite(star, options, false);
    } catch (const UnsupportedQuery&) {
      // A missing column is the reason only if the query could be served with it.
      Star any_star = star;
      AnalysisOptions with_any_column = options;
      with_any_column.any_column = true;
      rewrite(any_star, with_any_column, true);
      throw UnsupportedQuery(first);
    }
  }
}

std::string Query::on_view(const TableName& view) const {
  return before_ + to_sql(select_, view.sql()) + after_;
}

Measures parse_measures(const std::string& text, const Star& star, const AnalysisOptions& options) {
  try {
    // With no column a level, min(day) is stored, and not left to the query. The line break ends
    // any comment.
    Star flat = star;
    for (Level& level : flat.levels) level.column.join = kNone;
    const Query query(fmt::format("SELECT {}\nFROM {}", text, star.catalog.facts().name.sql()),
                      flat, options);
    if (query.needs().hides_constant) throw UnsupportedQuery(kHiddenConstant);
    return query.needs().measures;
  } catch (const UnsupportedQuery& error) {
    throw InputError(
        fmt::format("--measure {}: {}. Views can carry sum, count, avg, min and max, as in "
                    "'sum(cost)'",
                    quote(text), error.in_full()));
  }
}

}  // namespace fabevo::sql
