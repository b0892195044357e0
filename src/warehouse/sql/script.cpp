#include "src/warehouse/sql/script.hpp"

#include <fmt/format.h>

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

}  // namespace

Script::Script(TableName facts, Dialect dialect, std::span<const Measure> measures,
               std::span<const std::string> columns)
    : facts_(std::move(facts)), dialect_(dialect) {
  std::set<std::string> taken;
  for (const std::string& column : columns) taken.insert(lower(column));
  for (const Measure& measure : std::set(measures.begin(), measures.end())) {
    const std::string stem = stem_of(measure.function + "_" + measure.subject);
    std::string name = stem;
    for (int number = 1; name == measure.function || !taken.insert(name).second; ++number)
      name = fmt::format("{}_{}", stem, number);
    stored_[measure] = identifier(name);
  }
}

std::string Script::select(std::span<const std::string> columns, const TableName* source) const {
  const TableName& from = source != nullptr ? *source : facts_;
  // SQLite would take a bare name that is not a column for a string.
  const std::string qualifier = dialect_ == Dialect::kSqlite ? identifier(from.name) + "." : "";
  std::vector<std::string> keys;
  for (const std::string& column : columns) keys.push_back(qualifier + identifier(column));
  std::string text = keys.empty() ? "SELECT" : fmt::format("SELECT {},", fmt::join(keys, ", "));
  const RollUp roll_up{dialect_, facts_.schema};
  for (const auto& [measure, name] : stored_) {
    text += fmt::format(
        "\n  {} AS {},",
        source != nullptr ? roll_up(measure.function, {name}) : measure.sql(qualifier), name);
  }
  text.back() = '\n';
  text += "FROM " + from.sql();
  return keys.empty() ? text : fmt::format("{}\nGROUP BY {}", text, fmt::join(keys, ", "));
}

TableName Script::add_view(std::span<const std::string> levels,
                           std::span<const std::string> columns, const TableName* source) {
  const std::string definition = select(columns, source);
  const std::string stem =
      stem_of(levels.empty() ? facts_.name + "_total"
                             : fmt::format("{}_by_{}", facts_.name, fmt::join(levels, "_")));
  TableName view{facts_.schema, fmt::format("{}_{:010x}", stem, digest(definition) >> 24)};
  if (dialect_ == Dialect::kPostgresql) {
    creations_ += fmt::format("CREATE MATERIALIZED VIEW IF NOT EXISTS {} AS\n{}\nWITH NO DATA;\n\n",
                              view.sql(), definition);
    refreshes_ += fmt::format("REFRESH MATERIALIZED VIEW {0};\nANALYZE {0};\n", view.sql());
  } else {
    creations_ +=
        fmt::format("CREATE TABLE IF NOT EXISTS {} AS\n{}\nLIMIT 0;\n\n", view.sql(), definition);
    refreshes_ +=
        fmt::format("DELETE FROM {0};\nINSERT INTO {0}\n{1};\n\n", view.sql(), definition);
  }
  return view;
}

std::string Script::text() const {
  const bool tables = dialect_ != Dialect::kPostgresql;
  const bool sums =
      std::ranges::any_of(stored_, [](const auto& entry) { return entry.first.function == "sum"; });
  return comment(fmt::format("Views of {}, chosen by fabevo. Run this again to refresh them.",
                             facts_.sql())) +
         "\n" + (tables ? "BEGIN;\n\n" : "") + (sums && !tables ? typed_sums(facts_.schema) : "") +
         creations_ + comment("Each view is refreshed after the one that it is built from.") +
         refreshes_ + (tables ? "COMMIT;\n" : "");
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
