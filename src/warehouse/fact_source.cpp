#include "src/warehouse/fact_source.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "src/io/text.hpp"
#include "src/warehouse/columns.hpp"
#include "src/warehouse/orphans.hpp"
#include "src/warehouse/system_catalog.hpp"
#include "src/warehouse/table_facts.hpp"
#include "src/warehouse/time_levels.hpp"
#include "src/warehouse/workload.hpp"

namespace fabevo::warehouse {
namespace {

void for_each_statement(const QueryLog& log,
                        const std::function<void(const sql::Mentions&)>& visit) {
  for (const LoggedQuery& entry : log) {
    try {
      visit(sql::mentions_in(sql::Statement(entry.text)));
    } catch (const sql::UnsupportedQuery&) {
      continue;  // The analysis will say what is wrong with it.
    }
  }
}

/// A file's header may be in another case than the table that was loaded from it, so the queries'
/// spelling counts.
sql::CatalogTable describe_file(const CsvFacts& file, const sql::TableName& name,
                                const std::set<std::string>& mentioned) {
  sql::CatalogTable table{.name = name, .has_header = true};
  for (const std::string& title : file.header()) {
    const auto alike = std::ranges::find_if(mentioned, [&](const std::string& word) {
      return lower(trim(word)) == lower(trim(title)) &&
             std::ranges::count(file.header(), word) == 0;
    });
    table.columns.push_back(
        {mentioned.contains(title) || alike == mentioned.end() ? title : *alike});
  }
  return table;
}

/// The columns that could be levels, by the names that the user may call them.
struct Candidates {
  void add(const std::string& title, const sql::StarColumn& column) {
    titles.push_back(title);
    columns.push_back(column);
  }

  std::vector<std::string> titles;
  std::vector<sql::StarColumn> columns;
};

/// The facts' columns come first, in their own order. `found` are those that the queries ask for.
Candidates list_candidates(sql::Star star, const CsvFacts* file,
                           std::span<const sql::StarColumn> found) {
  Candidates candidates;
  const std::vector<sql::CatalogColumn>& own = star.catalog.facts().columns;
  for (std::size_t i = 0; i < own.size(); ++i)
    candidates.add(file != nullptr ? file->header()[i] : own[i].name, {0, own[i].name});
  std::vector<sql::StarColumn> others(found.begin(), found.end());
  for (u32 join = 0; join < star.joins.size(); ++join) {
    for (const sql::CatalogColumn& column : star.table_of(join)->columns) {
      others.push_back({join, column.name});
      std::ranges::move(grains_of(star, {join, column.name}), std::back_inserter(others));
    }
  }
  for (const sql::StarColumn& column : others) {
    if (column.join != 0 || column.grain != sql::Grain::kExact)
      star.add_level(column, level_name(column));
  }
  for (const sql::Level& level : star.levels) candidates.add(level.name, level.column);
  return candidates;
}

std::vector<std::string> titles_of(std::span<const sql::StarColumn> found,
                                   const Candidates& candidates) {
  std::vector<std::string> titles;
  for (const sql::StarColumn& column : found) {
    titles.push_back(candidates.titles[std::ranges::find(candidates.columns, column) -
                                       candidates.columns.begin()]);
  }
  return titles;
}

/// Adds the tests for a match, without which no inner join to the levels' tables could be answered.
void add_match_tests(sql::Star& star, std::span<const sql::StarColumn> found) {
  for (const sql::StarColumn& column : found) {
    const auto needs_it = [&](const sql::Level& level) {
      return star.descends_from(level.column.join, column.join);
    };
    if (column.name.empty() && std::ranges::any_of(star.levels, needs_it))
      star.add_level(column, "");
  }
}

}  // namespace

FactSource::FactSource(const std::string& facts, Database* database,
                       const std::optional<sql::TableName>& table, const QueryLog& log,
                       std::span<const std::string> dimensions,
                       const std::optional<Table>& hierarchies, const ReadOptions& reading,
                       const StopToken& stop) {
  std::optional<Hierarchies> named;
  if (!dimensions.empty()) named.emplace(dimensions, hierarchies);
  if (named && log.empty() && named->columns.size() > lattice::kMaxColumns) {
    throw InputError(fmt::format(
        "--dimensions: with their levels, there may be at most {} columns, unless there are "
        "--queries",
        lattice::kMaxColumns));
  }
  const sql::TableName name = table.value_or(sql::TableName{});
  std::unique_ptr<CsvFacts> file;
  if (database != nullptr) {
    star_.catalog = read_catalog(*database, name);
    for_each_statement(log, [&](const sql::Mentions& mentions) {
      add_to_catalog(*database, mentions, star_.catalog);
    });
    star_.time_zone = read_time_zone(*database, star_.catalog, reading.warn);
  } else {
    std::set<std::string> mentioned;
    for_each_statement(log, [&](const sql::Mentions& mentions) {
      mentioned.insert(mentions.columns.begin(), mentions.columns.end());
    });
    const auto expected = named ? named->columns : std::vector(mentioned.begin(), mentioned.end());
    file = std::make_unique<CsvFacts>(
        facts, expected, named ? expected.size() : std::min<std::size_t>(1, expected.size()),
        reading);
    star_.catalog.tables = {describe_file(*file, name, mentioned)};
  }

  std::vector<sql::StarColumn> found = find_dimensions(log, star_, stop);
  if (database != nullptr && distrust_broken_keys(*database, star_, reading.warn))
    found = find_dimensions(log, star_, stop);
  const Candidates candidates = list_candidates(star_, file.get(), found);
  if (!named) named.emplace(titles_of(found, candidates), hierarchies);
  const std::vector<u32> indices =
      find_columns(named->columns, candidates.titles,
                   file ? file->header_place() : "the table " + quote(name.name));
  for (const u32 index : indices)
    star_.add_level(candidates.columns[index], candidates.titles[index]);
  add_match_tests(star_, found);
  if (!dimensions.empty()) add_coarser_grains(star_);
  roll_ups_ = std::move(named->roll_ups);
  add_grain_roll_ups(star_, roll_ups_);

  if (database != nullptr) {
    warn_of_varying_rows(*database, star_, reading.warn);
    table_bytes_ = read_table_bytes(*database, star_.catalog.facts().name);
    facts_ = std::make_unique<TableFacts>(*database, star_);
  } else {
    file->select(indices);
    file_ = file.get();
    facts_ = std::move(file);
  }
}

}  // namespace fabevo::warehouse
