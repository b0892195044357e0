#include "src/problems/lattice/sql_export.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>

#include "src/report/format.hpp"
#include "src/warehouse/sql/script.hpp"
#include "src/warehouse/star_tables.hpp"
#include "src/warehouse/view_bytes.hpp"

namespace fabevo::lattice {
namespace {

/// A chosen view as it will be in the database.
struct Relation {
  const View* view;
  u32 source;  ///< The earlier relation that it is built from, or kNone for the facts.
  sql::ViewContents contents;
  sql::ViewNames name{};
};

/// The relation with these levels that has the fewest rows, and of those the narrowest; or kNone.
u32 smallest_with(std::span<const Relation> relations, std::span<const u32> levels) {
  const auto size = [&](u32 i) {
    return std::pair(relations[i].view->rows, relations[i].contents.levels.size());
  };
  u32 best = kNone;
  for (u32 i = 0; i < relations.size(); ++i) {
    if (std::ranges::includes(relations[i].contents.levels, levels) &&
        (best == kNone || size(i) < size(best)))
      best = i;
  }
  return best;
}

/// Views are sorted by their columns, so each comes here after all of its cube that answer it.
std::vector<Relation> list_relations(const LatticeInput& input, const Genome& plan,
                                     const sql::Measures& in_every_view) {
  std::vector<Relation> relations;
  for (auto number = static_cast<u32>(input.model().views.size()); number-- > 0;) {
    if (!test_bit(plan.data(), number)) continue;
    const View& view = input.model().views[number];
    const std::vector<u32> levels =
        with_coarser(input.cubes().finest_in(view.columns), input.cubes().roll_ups());
    relations.push_back({&view, smallest_with(relations, levels), {levels, in_every_view}});
  }
  return relations;
}

void add_measures(Relation& relation, const sql::Measures& measures) {
  relation.contents.measures.insert(measures.begin(), measures.end());
}

/// Gives each relation the measures of those that are built from it, and a name.
ResultTable add_to_script(std::span<Relation> relations, const Cubes& cubes, const sql::Star& star,
                          sql::Script& script) {
  for (const Relation& relation : std::views::reverse(relations)) {
    if (relation.source != kNone)
      add_measures(relations[relation.source], relation.contents.measures);
  }
  const bool knows_widths = std::ranges::count(star.levels, 0U, &sql::Level::bytes) == 0;
  ResultTable table("relations", {"view", "relation", "built_from", "bytes"});
  for (auto& [view, source, contents, name] : relations) {
    std::vector<std::string> title;
    for (const u32 level : cubes.finest_in(view->columns)) title.push_back(star.levels[level].name);
    name =
        script.add_view(title, contents, source != kNone ? &relations[source].name.read : nullptr);
    table.add({view->name, name.stored.name,
               source != kNone ? Cell(relations[source].name.stored.name) : Cell(),
               knows_widths ? Cell(warehouse::predict_bytes(star, contents.levels,
                                                            contents.measures, view->rows))
                            : Cell()});
  }
  table.leave_out_of_text();
  return table;
}

sql::TableName read_facts_name(const Options& options) {
  const auto table = options.text("table");
  if (!table) throw InputError("--sql needs the fact table's name: give --table NAME");
  return sql::TableName::parse(*table);
}

}  // namespace

std::vector<OptionSpec> SqlExport::options() {
  return {{"sql", "FILE", "write the statements that build and refresh the chosen views"},
          {"drop-sql", "FILE", "with --sql: write the statements that drop them"},
          {"table", "NAME", "with --sql: the fact table, as TABLE or SCHEMA.TABLE"},
          {"schema", "NAME", "with --sql: where the views go (default: the schema in --table)"},
          {"measure", "AGGREGATE",
           "with --sql: what every view carries, as in 'sum(cost)' (default: what its "
           "queries use)",
           true},
          {"dialect", "NAME", "with --sql: postgresql (default), duckdb or sqlite"}};
}

std::optional<SqlExport> SqlExport::read(const LatticeInput& lattice_input, Input& input,
                                         const Options& options) {
  if (options.has("sql")) return SqlExport(lattice_input, input, options);
  for (const char* option : {"drop-sql", "table", "schema", "measure", "dialect", "queries"}) {
    if (options.has(option)) throw InputError(fmt::format("--{} needs --sql FILE", option));
  }
  return std::nullopt;
}

SqlExport::SqlExport(const LatticeInput& lattice_input, Input& input, const Options& options)
    : lattice_input_(&lattice_input),
      facts_(read_facts_name(options)),
      drops_(options.has("drop-sql")),
      analysis_{options.choice<sql::Dialect>("dialect", {"postgresql", "duckdb", "sqlite"}),
                options.text("schema").value_or(facts_.schema)},
      star_(warehouse::read_star(input, facts_, lattice_input.cubes().columns().list())) {
  if (options.has("schema") && analysis_.schema.empty()) options.fail("schema", "a name");
  if (analysis_.dialect == sql::Dialect::kSqlite && analysis_.schema != facts_.schema)
    throw InputError("--schema: in SQLite, the views must be in the database of the facts");
  sql::Measures given;
  for (const std::string& text : options.all("measure"))
    given.merge(sql::parse_measures(text, star_, analysis_));
  if (options.has("measure")) given.insert(sql::Measure::count_all(star_));
  analysis_.given = std::move(given);
  if (const auto table = input.find("queries")) {
    workload_ = warehouse::analyze_log(warehouse::read_log(*table), star_, analysis_);
  } else if (!options.has("measure") && !input.digests().contains("queries")) {
    throw InputError("with no queries to go by, --sql needs a --measure, as in 'sum(cost)'");
  }
}

void SqlExport::add_to(Report& report, const Genome& plan) const {
  sql::Measures in_every_view = analysis_.given;
  in_every_view.insert(sql::Measure::count_all(star_));
  std::vector<Relation> relations = list_relations(*lattice_input_, plan, in_every_view);
  std::vector<u32> routes;
  for (const warehouse::AnalyzedQuery& analyzed : workload_) {
    const sql::Query* query = analyzed.usable();
    routes.push_back(query != nullptr
                         ? smallest_with(relations, star_.places_of(query->needs().columns))
                         : kNone);
    if (routes.back() != kNone) add_measures(relations[routes.back()], query->needs().measures);
  }
  sql::Script script(star_, facts_, analysis_.schema, analysis_.dialect);
  report.tables.push_back(add_to_script(relations, lattice_input_->cubes(), star_, script));

  std::string comments;
  ResultTable queries("queries", {"query", "calls", "view", "relation", "sql", "reason"});
  for (std::size_t i = 0; i < workload_.size(); ++i) {
    const auto& [entry, query, obstacle] = workload_[i];
    if (!query || routes[i] == kNone) {
      const std::string reason = obstacle ? obstacle->in_full() : "no chosen view has its columns";
      queries.add({entry.text, Cell::exact(entry.calls), {}, {}, entry.text, reason});
      (comments += '\n') +=
          sql::comment(fmt::format("{}\nstays on the facts: {}", entry.text, reason));
      continue;
    }
    const Relation& relation = relations[routes[i]];
    const bool depends_on_zone = std::ranges::any_of(
        query->needs().columns, [&](const auto& column) { return star_.depends_on_zone(column); });
    const std::string rewritten =
        query->on_view(depends_on_zone ? relation.name.read_in_any_zone : relation.name.read);
    queries.add({entry.text,
                 Cell::exact(entry.calls),
                 relation.view->name,
                 relation.name.stored.name,
                 rewritten,
                 {}});
    (comments += '\n') += sql::comment(
        fmt::format("{}\nbecomes, on {}:\n{}", entry.text, relation.view->name, rewritten));
  }
  queries.leave_out_of_text();
  report.tables.push_back(std::move(queries));
  if (!workload_.empty()) {
    report.summary.emplace_back(
        "Queries",
        fmt::format("{} of {} can read a view; the SQL file has each",
                    std::ssize(routes) - std::ranges::count(routes, kNone), routes.size()));
  }
  const auto stores_sum = [](const Relation& relation) {
    return std::ranges::count(relation.contents.measures, "sum", &sql::Measure::function) != 0;
  };
  report.documents["sql"] = script.text(std::ranges::any_of(relations, stores_sum) ||
                                        comments.find(sql::kTypedSum) != std::string::npos) +
                            comments;
  if (drops_) report.documents["drop-sql"] = script.drop_text();
  add_warnings(report);
}

void SqlExport::add_warnings(Report& report) const {
  if (!star_.catalog.facts().is_typed() && !workload_.empty()) {
    report.warnings.emplace_back(
        "no database described the facts, so it was assumed that no sum is of a real, that no "
        "arithmetic overflows, and that equal values of a dimension are identical, whatever its "
        "collation; on PostgreSQL, measure from a URL or run "
        "fabevo verify");
  }
  if (lattice_input_->model().budget_in_bytes && !analysis_.given.empty()) {
    report.warnings.emplace_back(
        "the budget goes by the bytes in the views table, which do not know of --measure; the "
        "table 'relations' has those that do");
  }
}

}  // namespace fabevo::lattice
