#include "src/warehouse/sql/script.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <set>

#include "host/support/digest.hpp"
#include "src/io/text.hpp"

namespace fabevo::sql {
namespace {

/// PostgreSQL cuts names at 63 bytes. This leaves room for a suffix.
constexpr std::size_t kMaxStemBytes = 50;

/// A name's stem, in only such characters as need no quotes, since people will type these names.
std::string stem_of(std::string_view text) {
  std::string stem;
  for (const char c : lower(text)) {
    const bool plain = (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9');
    if (plain || !stem.ends_with('_')) stem += plain ? c : '_';
  }
  stem.resize(std::min(stem.size(), kMaxStemBytes));
  while (stem.ends_with('_')) stem.pop_back();
  return stem;
}

std::string typed_sums(const std::string& schema) {
  constexpr std::array<std::pair<const char*, const char*>, 6> kAdditions{
      {{"bigint", "int8pl"},
       {"numeric", "numeric_add"},
       {"real", "float4pl"},
       {"float8", "float8pl"},
       {"interval", "interval_pl"},
       {"money", "cash_pl"}}};
  std::string text = comment(
      "A sum of sums that keeps their type, so that a query on a view has the types that it had.");
  for (const auto& [type, addition] : kAdditions) {
    text += fmt::format(
        "CREATE OR REPLACE AGGREGATE {0}({1}) (STYPE = {1}, SFUNC = {2}, COMBINEFUNC = {2}, "
        "PARALLEL = SAFE);\n",
        TableName{schema, kTypedSum}.sql(), type, addition);
  }
  return text + '\n';
}

std::set<u32> joins_of(const Star& star, const ViewContents& contents) {
  std::set<u32> joins;
  for (const u32 level : contents.levels) joins.insert(star.levels[level].column.join);
  for (const Measure& measure : contents.measures)
    joins.insert(measure.joins.begin(), measure.joins.end());
  return joins;
}

/// Statements of PL/pgSQL as one statement of SQL, which fails or succeeds whole.
std::string do_block(const std::string& statements) {
  std::string tag = "$";  // It grows until no name can end the block.
  while (statements.find(tag) != std::string::npos) tag += '_';
  return fmt::format("DO {0}$ BEGIN\n{1}END {0}$;\n", tag, statements);
}

/// A refresh that lets readers go on. The first one cannot, but until then there are none. It is
/// followed by the indexes, of which later ones need the first, which is unique. If the keys are
/// too many or too long for that, the view still stands.
std::string refresh(const TableName& view, std::span<const std::string> indexes) {
  std::string creations;
  for (std::size_t i = 0; i < indexes.size(); ++i) {
    creations +=
        fmt::format("      CREATE {}INDEX IF NOT EXISTS {} ON {} ({});\n", i == 0 ? "UNIQUE " : "",
                    identifier(fmt::format("{}_{}", view.name, i == 0 ? "k" : std::to_string(i))),
                    view.sql(), indexes[i]);
  }
  return fmt::format(
      "  IF (SELECT relispopulated AND relhasindex FROM pg_class WHERE oid = {0}::regclass) THEN\n"
      "    REFRESH MATERIALIZED VIEW CONCURRENTLY {1};\n"
      "  ELSE\n"
      "    REFRESH MATERIALIZED VIEW {1};\n"
      "    BEGIN\n"
      "{2}"
      "    EXCEPTION WHEN program_limit_exceeded THEN\n"
      "      RAISE WARNING '% cannot have an index, so each refresh blocks its readers', {0};\n"
      "    END;\n"
      "  END IF;\n"
      "  ANALYZE {1};\n",
      literal(view.sql()), view.sql(), creations);
}

/// The command that stops at the first error, and then exits with a code other than zero.
std::string_view command_for(Dialect dialect) {
  constexpr std::array<std::string_view, 3> kCommands{"psql -v ON_ERROR_STOP=1 -f FILE DATABASE",
                                                      "duckdb -bail DATABASE < FILE",
                                                      "sqlite3 -bail DATABASE < FILE"};
  return kCommands.at(static_cast<std::size_t>(dialect));
}

}  // namespace

std::string Script::select(const ViewContents& contents, const TableName* source) const {
  std::vector<std::string> keys;
  std::vector<std::string> outputs;
  for (const u32 number : contents.levels) {
    const Level& level = star_.levels[number];
    const std::string name = identifier(Star::stored_name(level));
    keys.push_back(source != nullptr ? name : star_.sql(level.column, dialect_));
    outputs.push_back(source != nullptr ? name : keys.back() + " AS " + name);
  }
  for (const Measure& measure : contents.measures) {
    const std::string name = identifier(measure.column);
    const RollUpCall call(measure.function, dialect_, schema_);
    outputs.push_back(fmt::format(
        "{} AS {}",
        source != nullptr ? fmt::format("{}{}){}", call.before, name, call.after) : measure.sql,
        name));
  }
  const std::string text =
      fmt::format("SELECT\n  {}\nFROM {}", fmt::join(outputs, ",\n  "),
                  source != nullptr ? source->sql() : star_.from(joins_of(star_, contents)));
  return keys.empty() ? text : fmt::format("{}\nGROUP BY {}", text, fmt::join(keys, ", "));
}

std::string Script::names_of(std::span<const u32> levels) const {
  std::vector<std::string> names;
  for (const u32 level : levels)
    names.push_back(identifier(Star::stored_name(star_.levels[level])));
  return fmt::to_string(fmt::join(names, ", "));
}

ViewNames Script::add_view(std::span<const std::string> title, const ViewContents& contents,
                           const TableName* source) {
  const std::string definition = select(contents, source);
  const std::string stem =
      stem_of(title.empty() ? facts_.name + "_total"
                            : fmt::format("{}_by_{}", facts_.name, fmt::join(title, "_")));
  std::string identity = definition;
  for (const Index& index : contents.indexes) (identity += '\n') += names_of(index);
  const TableName view{schema_, fmt::format("{}_{:010x}", stem, digest(identity) >> 24)};
  ViewNames names{view, view, view};
  const TableName wrapper{view.schema, view.name + "_v"};
  const auto depends_on_zone = [&](u32 level) {
    return star_.depends_on_zone(star_.levels[level].column);
  };
  if (dialect_ == Dialect::kPostgresql) {
    add_materialized_view(view, contents, definition);
  } else {
    add_table(view, definition);
  }
  if (dialect_ == Dialect::kSqlite) {
    names.read = names.read_in_any_zone = wrapper;
    add_view_with_collations(names, contents);
  } else if (dialect_ == Dialect::kPostgresql &&
             std::ranges::any_of(contents.levels, depends_on_zone)) {
    names.read_in_any_zone = wrapper;
    add_view_for_any_zone(names, contents);
  }
  return names;
}

void Script::add_table(const TableName& view, const std::string& definition) {
  creations_ +=
      fmt::format("CREATE TABLE IF NOT EXISTS {} AS\n{}\nLIMIT 0;\n\n", view.sql(), definition);
  refreshes_ += fmt::format("DELETE FROM {0};\nINSERT INTO {0}\n{1};\n\n", view.sql(), definition);
  drops_.insert(0, fmt::format("DROP TABLE IF EXISTS {};\n", view.sql()));
}

/// SQLite's CREATE TABLE AS drops each column's collation, but a compound SELECT has those of its
/// first part. The OFFSET keeps a query's conditions from being moved into the second.
void Script::add_view_with_collations(const ViewNames& names, const ViewContents& contents) {
  std::vector<std::string> outputs;
  for (const u32 number : contents.levels) {
    const Level& level = star_.levels[number];
    outputs.push_back(fmt::format("{} AS {}", star_.sql(level.column, dialect_),
                                  identifier(Star::stored_name(level))));
  }
  for (const Measure& measure : contents.measures) {
    outputs.push_back(fmt::format("{} AS {}", measure.argument.empty() ? "NULL" : measure.argument,
                                  identifier(measure.column)));
  }
  creations_ += fmt::format(
      "{}CREATE VIEW IF NOT EXISTS {} AS\nSELECT {}\nFROM {} WHERE 0\n"
      "UNION ALL SELECT * FROM {} LIMIT -1 OFFSET 0;\n\n",
      comment("The same rows, with the collations of the facts."), names.read.sql(),
      fmt::join(outputs, ", "), star_.from(joins_of(star_, contents)), names.stored.sql());
  drops_.insert(0, fmt::format("DROP VIEW IF EXISTS {};\n", names.read.sql()));
}

/// PostgreSQL tests a condition with no column once, and never starts the other branch.
void Script::add_view_for_any_zone(const ViewNames& names, const ViewContents& contents) {
  Star in_sessions_zone = star_;
  in_sessions_zone.time_zone.clear();
  creations_ += fmt::format(
      "{0}CREATE OR REPLACE VIEW {1} AS\n"
      "SELECT * FROM {2} WHERE current_setting('TimeZone') = {3}\n"
      "UNION ALL SELECT * FROM ({4}) AS \"facts\"\nWHERE current_setting('TimeZone') <> {3};\n\n",
      comment(fmt::format("Its hours and days are those of {}. Other sessions read the facts.",
                          star_.time_zone)),
      names.read_in_any_zone.sql(), names.stored.sql(), literal(star_.time_zone),
      Script(in_sessions_zone, facts_, schema_, dialect_).select(contents, nullptr));
  drops_.insert(0, fmt::format("DROP VIEW IF EXISTS {};\n", names.read_in_any_zone.sql()));
}

void Script::add_materialized_view(const TableName& view, const ViewContents& contents,
                                   const std::string& definition) {
  Index unique = contents.indexes.empty() ? Index() : contents.indexes.front();
  creations_ +=
      fmt::format("CREATE MATERIALIZED VIEW IF NOT EXISTS {} AS\n{}{}{}\nWITH NO DATA;\n\n",
                  view.sql(), definition, unique.empty() ? "" : "\nORDER BY ", names_of(unique));
  for (const u32 level : contents.levels) {
    if (std::ranges::count(unique, level) == 0) unique.push_back(level);
  }
  // The grand total has one row, so any column of it is unique.
  std::vector indexes{unique.empty() ? identifier(Measure::count_all(star_).column)
                                     : names_of(unique)};
  for (std::size_t i = 1; i < contents.indexes.size(); ++i)
    indexes.push_back(names_of(contents.indexes[i]));
  refreshes_ += refresh(view, indexes);
  drops_.insert(0, fmt::format("DROP MATERIALIZED VIEW IF EXISTS {};\n", view.sql()));
}

std::string Script::create_schema() const {
  if (schema_ == facts_.schema) return {};
  const std::string name = identifier(schema_);
  if (dialect_ != Dialect::kPostgresql)
    return fmt::format("CREATE SCHEMA IF NOT EXISTS {};\n\n", name);
  // IF NOT EXISTS would need the right to create a schema, even if this one is there.
  return do_block(fmt::format("  IF to_regnamespace({}) IS NULL THEN CREATE SCHEMA {}; END IF;\n",
                              literal(name), name)) +
         '\n';
}

std::string Script::text(bool needs_typed_sum) const {
  const std::string title =
      comment(fmt::format("Views of {}, chosen by fabevo.\nRun this again to refresh them: {}",
                          facts_.sql(), command_for(dialect_)));
  const std::string order = comment(
      "Each view is refreshed after the one that it is built from. If one fails, none changes.");
  if (dialect_ != Dialect::kPostgresql) {
    return fmt::format("{}\nBEGIN;\n\n{}{}{}{}COMMIT;\n", title, create_schema(), creations_, order,
                       refreshes_);
  }
  return fmt::format("{}\n{}{}{}{}{}", title, create_schema(),
                     needs_typed_sum ? typed_sums(schema_) : "", creations_, order,
                     do_block(refreshes_));
}

std::string Script::drop_text() const {
  return comment(fmt::format("Views of {}, chosen by fabevo. This drops them.", facts_.sql())) +
         "\n" + drops_;
}

std::string comment(std::string_view text) {
  std::string lines = "-- ";
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool ends_line =
        text[i] == '\n' || (text[i] == '\r' && !text.substr(i).starts_with("\r\n"));
    lines += text[i];
    if (ends_line) lines += text[i] == '\r' ? "\n-- " : "-- ";
  }
  return lines + '\n';
}

}  // namespace fabevo::sql
