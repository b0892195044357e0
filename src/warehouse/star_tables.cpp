#include "src/warehouse/star_tables.hpp"

#include <algorithm>
#include <array>

#include "src/io/text.hpp"

namespace fabevo::warehouse {
namespace {

constexpr std::array<std::string_view, 3> kEqualities{"exact", "loose", "none"};
constexpr std::array<std::string_view, 7> kFunctionKinds{
    "unknown", "immutable", "stable", "volatile", "set-returning", "aggregate", "custom aggregate"};

template <class Enum>
std::string word_for(Enum value, std::span<const std::string_view> words) {
  return std::string(words[static_cast<std::size_t>(value)]);
}

template <class Enum>
Enum word_in(const Table& table, u32 row, const char* column,
             std::span<const std::string_view> words) {
  const auto found = std::ranges::find(words, table.text(row, column));
  if (found == words.end()) table.fail(row, column, "this is no word that fabevo measure writes");
  return static_cast<Enum>(found - words.begin());
}

std::string name_in(const Table& table, u32 row, const char* column) {
  const std::string_view text = table.text(row, column);
  std::string name;
  for (std::size_t i = 1; i + 1 < text.size(); i += text[i] == '"' ? 2 : 1) name += text[i];
  if (sql::identifier(name) != text)
    table.fail(row, column, "expected a name in double quotes, as fabevo measure writes it");
  return name;
}

sql::TableName table_in(const Table& table, u32 row) {
  return {name_in(table, row, "schema"), name_in(table, row, "table")};
}

u32 join_in(const sql::Star& star, const Table& table, u32 row, const char* column) {
  const auto found = std::ranges::find(star.joins, name_in(table, row, column), &sql::Join::alias);
  if (found == star.joins.end())
    table.fail(row, column, "no earlier row of star_joins has this join");
  return static_cast<u32>(found - star.joins.begin());
}

void read_columns(const Table& table, sql::Catalog& catalog) {
  const std::vector<bool> on_path = table.flags("on_search_path", true);
  for (u32 row = 0; row < table.rows(); ++row) {
    if (row == 0) catalog.tables.clear();
    if (row == 0 || table_in(table, row) != catalog.tables.back().name)
      catalog.tables.push_back({table_in(table, row), on_path[row]});
    sql::CatalogTable& described = catalog.tables.back();
    described.columns.push_back({name_in(table, row, "column"),
                                 std::string(table.text(row, "type")),
                                 word_in<sql::Equality>(table, row, "equality", kEqualities)});
    described.has_header = !described.is_typed();
  }
}

void read_joins(const Table& table, sql::Star& star) {
  const std::vector<bool> lossless = table.flags("lossless", false);
  for (u32 row = 0; row < table.rows(); ++row) {
    const std::string alias = name_in(table, row, "join");
    if (row == 0 || alias != star.joins.back().alias) {
      star.joins.push_back(
          {alias, join_in(star, table, row, "parent"), table_in(table, row), {}, lossless[row]});
    }
    star.joins.back().columns.emplace(name_in(table, row, "key"), name_in(table, row, "reference"));
  }
}

std::map<std::string, sql::Level> read_levels(const Table& table, sql::Star& star) {
  constexpr double kMaxValues = 9e15;
  constexpr double kMaxValueBytes = 1U << 30;
  const std::vector<double> bytes = table.numbers("bytes", Range::count(0, kMaxValueBytes));
  const std::vector<double> values = table.numbers("values", Range::count(0, kMaxValues), 0);
  std::map<std::string, sql::Level> levels;
  for (u32 row = 0; row < table.rows(); ++row) {
    const std::string name = name_in(table, row, "level");
    sql::StarColumn column{join_in(star, table, row, "join"), name_in(table, row, "column"),
                           word_in<sql::Grain>(table, row, "grain", sql::kGrainNames)};
    if (!table.text(row, "at_time_zone").empty()) column.zone = name_in(table, row, "at_time_zone");
    if (star.depends_on_zone(column)) star.time_zone = name_in(table, row, "session_zone");
    if (column == sql::StarColumn{})
      table.fail(row, "column", "a column of the facts needs a name");
    levels[name] = {name, column, static_cast<u32>(bytes[row]), static_cast<u64>(values[row])};
  }
  return levels;
}

}  // namespace

std::vector<TableSpec> star_table_specs() {
  using enum ColumnSpec::Kind;
  const auto spec = [](std::string_view name, std::vector<ColumnSpec> columns) {
    return TableSpec{
        .name = name, .columns = std::move(columns), .required = false, .is_internal = true};
  };
  // Tables that an earlier release wrote lack these.
  const auto added = [](std::string_view name, ColumnSpec::Kind kind) {
    return ColumnSpec{.name = name, .kind = kind, .required = false, .has_default = false};
  };
  return {spec("star_columns", {{"schema", kFreeText},
                                {"table", kFreeText},
                                {"on_search_path", kYesNo},
                                {"column", kFreeText},
                                {"type", kFreeText, false},
                                {"equality", kFreeText}}),
          spec("star_joins", {{"join", kFreeText},
                              {"schema", kFreeText},
                              {"table", kFreeText},
                              {"key", kFreeText},
                              {"parent", kFreeText},
                              {"reference", kFreeText},
                              {"lossless", kYesNo}}),
          spec("star_levels", {{"level", kFreeText},
                               {"join", kFreeText},
                               {"column", kFreeText},
                               {"bytes", kNumber},
                               added("values", kNumber),
                               added("grain", kFreeText),
                               added("at_time_zone", kFreeText),
                               added("session_zone", kFreeText)}),
          spec("star_functions", {{"function", kFreeText}, {"kind", kFreeText}})};
}

std::vector<ResultTable> star_tables(const sql::Star& star) {
  using sql::identifier;
  std::vector<ResultTable> tables;
  const bool has_grains = std::ranges::any_of(star.levels, [](const sql::Level& level) {
    return level.column.grain != sql::Grain::kExact;
  });
  for (const TableSpec& spec : star_table_specs()) {
    std::vector<std::string> header;
    for (const ColumnSpec& column : spec.columns) {
      if (column.name == "grain" && !has_grains) break;  // The rest are about time too.
      header.emplace_back(column.name);
    }
    tables.emplace_back(std::string(spec.name), std::move(header));
  }
  for (const sql::CatalogTable& table : star.catalog.tables) {
    for (const sql::CatalogColumn& column : table.columns) {
      tables[0].add({identifier(table.name.schema), identifier(table.name.name),
                     table.on_search_path, identifier(column.name), column.type,
                     word_for(column.equality, kEqualities)});
    }
  }
  for (const sql::Join& join : star.joins) {
    for (const auto& [key, reference] : join.columns) {
      tables[1].add({identifier(join.alias), identifier(join.table.schema),
                     identifier(join.table.name), identifier(key),
                     identifier(star.joins[join.parent].alias), identifier(reference),
                     join.lossless});
    }
  }
  for (const sql::Level& level : star.levels) {
    const sql::StarColumn& column = level.column;
    tables[2].add({identifier(level.name), identifier(star.joins[column.join].alias),
                   identifier(column.name), level.bytes, level.values});
    if (!has_grains) continue;
    tables[2].add({word_for(column.grain, sql::kGrainNames),
                   column.zone.empty() ? "" : identifier(column.zone),
                   star.depends_on_zone(column) ? identifier(star.time_zone) : ""});
  }
  for (const auto& [function, kind] : star.catalog.functions)
    tables[3].add({identifier(function), word_for(kind, kFunctionKinds)});
  std::erase_if(tables, [](const ResultTable& table) { return table.rows() == 0; });
  return tables;
}

sql::Star read_star(Input& input, const sql::TableName& facts,
                    std::span<const std::string> columns) {
  sql::Star star;
  sql::Catalog& catalog = star.catalog;
  if (const auto table = input.find("star_columns")) read_columns(*table, catalog);
  // The views may be meant for another table of the same shape than was measured.
  if (!catalog.facts().is_typed() || catalog.find(facts) != &catalog.facts()) {
    catalog.tables.front().name = facts;
    catalog.tables.front().on_search_path = facts.schema.empty();
  }
  if (const auto table = input.find("star_joins")) read_joins(*table, star);
  if (const auto table = input.find("star_functions")) {
    for (u32 row = 0; row < table->rows(); ++row) {
      catalog.functions[name_in(*table, row, "function")] =
          word_in<sql::FunctionKind>(*table, row, "kind", kFunctionKinds);
    }
  }
  std::map<std::string, sql::Level> known;
  if (const auto table = input.find("star_levels")) known = read_levels(*table, star);
  for (const std::string& name : columns) {
    const sql::Level& level = star.levels.emplace_back(
        known.try_emplace(name, sql::Level{name, {0, name}}).first->second);
    if (!catalog.facts().is_typed() && star.describe(level.column) == nullptr)
      catalog.tables.front().columns.push_back({name});
  }
  return star;
}

}  // namespace fabevo::warehouse
