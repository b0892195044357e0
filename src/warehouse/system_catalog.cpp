#include "src/warehouse/system_catalog.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "src/io/text.hpp"
#include "src/warehouse/sql/functions.hpp"

namespace fabevo::warehouse {
namespace {

/// A row of a catalog query, none of whose cells is NULL.
using CatalogRow = std::vector<std::string>;

/// Runs a query in which `{0}` stands for a name, which is passed as a constant.
std::vector<CatalogRow> ask(Database& database, std::string_view query, std::string_view name) {
  std::vector<CatalogRow> rows;
  database.query(fmt::format(fmt::runtime(query), sql::literal(name)),
                 [&](std::span<const FactValue> row) {
                   CatalogRow& cells = rows.emplace_back();
                   for (const FactValue& cell : row) cells.emplace_back(cell.value_or(""));
                 });
  return rows;
}

/// The last column is whether other tables inherit from it. Its constraints do not hold for those.
constexpr std::string_view kTableQuery = R"(
  SELECT nspname, relname, pg_table_is_visible(c.oid), relkind = 'r' AND relhassubclass
  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE c.oid = {0}::regclass)";

/// Each column with its type, or its domain's: the name, whether it has a length or a scale,
/// whether its collation is deterministic, and whether it can be sorted.
constexpr std::string_view kColumnsQuery = R"(
  WITH RECURSIVE typed (attnum, attname, attcollation, type, modifier) AS (
    SELECT attnum, attname, attcollation, atttypid, atttypmod FROM pg_attribute
    WHERE attrelid = {0}::regclass AND attnum > 0 AND NOT attisdropped
    UNION ALL
    SELECT attnum, attname, attcollation, typbasetype, greatest(modifier, typtypmod)
    FROM typed JOIN pg_type t ON t.oid = type WHERE typtype = 'd')
  SELECT attname,
    CASE WHEN typtype = 'e' THEN 'enum'
      WHEN typnamespace = 'pg_catalog'::regnamespace OR typname = 'citext' THEN typname::text
      ELSE 'other' END,
    modifier <> -1, coalesce(collisdeterministic, true),
    typtype IN ('r', 'm') OR EXISTS (
      SELECT FROM pg_opclass JOIN pg_am a ON a.oid = opcmethod
      WHERE amname = 'btree' AND opcdefault AND opcintype IN (t.oid, t.typelem))
  FROM typed JOIN pg_type t ON t.oid = type LEFT JOIN pg_collation c ON c.oid = attcollation
  WHERE typtype <> 'd' ORDER BY attnum)";

constexpr std::string_view kKeysQuery = R"(
  SELECT indexrelid, attname FROM pg_index
  JOIN pg_attribute ON attrelid = indrelid AND attnum = ANY (indkey[0:indnkeyatts - 1])
  WHERE indrelid = {0}::regclass AND indisunique AND indisvalid
    AND indpred IS NULL AND indexprs IS NULL
  ORDER BY indisprimary DESC, indexrelid, attnum)";

/// Row security can hide a fact's match, so a foreign key to such a table proves nothing. Nor does
/// the copy of a key that each partition of the other table gets, which has a parent.
constexpr std::string_view kForeignKeysQuery = R"(
  SELECT k.oid, nspname, relname, theirs.attname, ours.attname
  FROM pg_constraint k
  JOIN pg_class c ON c.oid = confrelid JOIN pg_namespace n ON n.oid = relnamespace
  CROSS JOIN unnest(conkey, confkey) AS pair (our_number, their_number)
  JOIN pg_attribute ours ON ours.attrelid = conrelid AND ours.attnum = our_number
  JOIN pg_attribute theirs ON theirs.attrelid = confrelid AND theirs.attnum = their_number
  WHERE conrelid = {0}::regclass AND contype = 'f' AND convalidated AND NOT relrowsecurity
    AND conparentid = 0 AND NOT EXISTS (
      SELECT FROM pg_attribute WHERE attrelid = conrelid AND attnum = ANY (conkey) AND NOT attnotnull)
  ORDER BY k.oid)";

/// Each form of a function: whether it is an aggregate, its volatility, whether it returns rows,
/// whether it is built in, and whether its first argument has a built-in type.
constexpr std::string_view kFunctionQuery = R"(
  SELECT prokind = 'a', provolatile, proretset, nspname = 'pg_catalog',
    coalesce(typnamespace = 'pg_catalog'::regnamespace, true)
  FROM pg_proc JOIN pg_namespace n ON n.oid = pronamespace
  LEFT JOIN pg_type t ON t.oid = proargtypes[0]
  WHERE (proname = {0} AND nspname = ANY (current_schemas(true)))
    OR nspname || '.' || proname = {0})";

/// A table and all that its definition reads, for the two queries after it.
constexpr std::string_view kUsedTables = R"(
  WITH RECURSIVE used (oid) AS (
    SELECT {0}::regclass::oid
    UNION
    SELECT refobjid FROM used JOIN pg_rewrite r ON ev_class = used.oid
    JOIN pg_depend ON objid = r.oid AND classid = 'pg_rewrite'::regclass
      AND refclassid = 'pg_class'::regclass))";

/// A materialized view has rows of its own, so what it was made from does not count.
constexpr std::string_view kBytesQuery = R"(
  SELECT coalesce(nullif(pg_relation_size({0}::regclass), 0), max(greatest(pg_relation_size(oid),
    (SELECT sum(pg_relation_size(relid)) FROM pg_partition_tree(oid))))) FROM used)";

/// Whether each has row security, and whether it is a view that reads the clock or the user.
constexpr std::string_view kSourcesQuery = R"(
  SELECT relname, relrowsecurity, relkind = 'v' AND pg_get_viewdef(oid) ~*
    '\m((now|random|current_setting)\(|current_(date|time|user|role)|localtime|session_user)'
  FROM used JOIN pg_class USING (oid) ORDER BY relname)";

/// The schema comes last, so that it hides nothing.
constexpr std::string_view kAddToSearchPath = R"(
  SELECT set_config('search_path',
    concat_ws(', ', nullif(current_setting('search_path'), ''), quote_ident({0})), false))";

sql::Equality equality_of(const CatalogRow& column) {
  const std::string& type = column[1];
  const bool exact = sql::is_among(type,
                                   "bool bytea char date enum int2 int4 int8 money name oid text "
                                   "time timestamp timestamptz uuid varchar") ||
                     (sql::is_among(type, "bpchar numeric") && column[2] == "t");
  if (exact) return column[3] == "t" ? sql::Equality::kExact : sql::Equality::kLoose;
  return column[4] == "t" ? sql::Equality::kLoose : sql::Equality::kNone;
}

void read_keys(Database& database, sql::CatalogTable& table) {
  const std::string name = table.name.sql();
  std::string last;
  for (const CatalogRow& row : ask(database, kKeysQuery, name)) {
    if (std::exchange(last, row[0]) != row[0]) table.keys.emplace_back();
    table.keys.back().push_back(row[1]);
  }
  last.clear();
  for (const CatalogRow& row : ask(database, kForeignKeysQuery, name)) {
    if (std::exchange(last, row[0]) != row[0]) table.foreign_keys.push_back({{row[1], row[2]}, {}});
    table.foreign_keys.back().columns.emplace(row[3], row[4]);
  }
}

sql::CatalogTable read_table(Database& database, const sql::TableName& name) {
  const CatalogRow row = ask(database, kTableQuery, name.sql()).at(0);
  sql::CatalogTable table{{row[0], row[1]}, row[2] == "t"};
  for (const CatalogRow& column : ask(database, kColumnsQuery, name.sql()))
    table.columns.push_back({column[0], column[1], equality_of(column)});
  if (row[3] != "t") read_keys(database, table);
  return table;
}

/// A query does not say which form it calls, so the least safe one counts.
sql::FunctionKind read_function(Database& database, const std::string& name) {
  using enum sql::FunctionKind;
  const std::vector<CatalogRow> forms = ask(database, kFunctionQuery, name);
  const auto any = [&](std::size_t column, const char* value) {
    return std::ranges::any_of(forms,
                               [&](const CatalogRow& form) { return form[column] == value; });
  };
  const bool shadowed = std::ranges::any_of(
      forms, [](const CatalogRow& form) { return form[3] == "f" && form[4] == "t"; });
  if (forms.empty()) return kUnknown;
  if (any(1, "v")) return kVolatile;
  if (any(2, "t")) return kSetReturning;
  if (any(0, "t")) return any(3, "t") && !shadowed ? kAggregate : kCustomAggregate;
  if (!any(3, "f") && sql::listed_kind(name) == kImmutable) return kImmutable;
  return any(1, "s") ? kStable : kImmutable;
}

}  // namespace

sql::Catalog read_catalog(Database& database, const sql::TableName& facts) {
  // An application's own search path may lead to the facts, so that its queries give no schema.
  if (!facts.schema.empty() &&
      ask(database, "SELECT to_regclass({0}) IS NULL", sql::identifier(facts.name)).at(0)[0] == "t")
    ask(database, kAddToSearchPath, facts.schema);
  return {{read_table(database, facts)}};
}

void add_to_catalog(Database& database, const sql::Mentions& mentions, sql::Catalog& catalog) {
  const auto is_facts = [&](const sql::TableName& name) {
    return catalog.find(name) == &catalog.facts();
  };
  if (std::ranges::none_of(mentions.tables, is_facts)) return;
  for (const sql::TableName& name : mentions.tables) {
    // A table that is not there stays unknown, as the name of a WITH query does.
    if (catalog.find(name) == nullptr)
      database.attempt([&] { catalog.tables.push_back(read_table(database, name)); });
  }
  for (const std::string& name : mentions.functions) {
    if (!catalog.functions.contains(name)) catalog.functions[name] = read_function(database, name);
  }
}

u64 read_table_bytes(Database& database, const sql::TableName& table) {
  return std::stoull(
      ask(database, fmt::format("{}{}", kUsedTables, kBytesQuery), table.sql()).at(0)[0]);
}

void warn_of_varying_rows(Database& database, const sql::Star& star, const Warn& warn) {
  std::set<CatalogRow> sources;
  for (const sql::Join& join : star.joins) {
    const sql::TableName& table =
        &join == star.joins.data() ? star.catalog.facts().name : join.table;
    for (CatalogRow& row :
         ask(database, fmt::format("{}{}", kUsedTables, kSourcesQuery), table.sql()))
      sources.insert(std::move(row));
  }
  for (const CatalogRow& source : sources) {
    if (source[1] == "t") {
      warn(fmt::format(
          "{} has row security, which the views would bypass: they hold all rows that their owner "
          "sees, whatever the policies. Grant them only to those who may see all",
          quote(source[0])));
    }
    if (source[2] == "t") {
      warn(
          fmt::format("the view {} depends on the clock or on the connection; views of it hold the "
                      "rows that it had at their last refresh",
                      quote(source[0])));
    }
  }
}

}  // namespace fabevo::warehouse
