#include "src/problems/lattice/sql_export.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "src/report/format.hpp"
#include "src/warehouse/sql/script.hpp"
#include "src/warehouse/star_tables.hpp"
#include "src/warehouse/view_bytes.hpp"

namespace fabevo::lattice {
namespace {

/// Adds the relations to the script, and returns their names there.
std::vector<sql::ViewNames> add_to_script(std::span<const warehouse::Relation> relations,
                                          sql::Script& script) {
  std::vector<sql::ViewNames> names;
  for (const warehouse::Relation& relation : relations) {
    names.push_back(
        script.add_view(relation.title, relation.contents,
                        relation.source != kNone ? &names[relation.source].read : nullptr));
  }
  return names;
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
      is_users_plan_(options.has("evaluate")),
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

/// Views are sorted by their columns, so each comes here after all of its cube that answer it.
std::vector<warehouse::Relation> SqlExport::chosen_views(const Genome& plan) const {
  const Model& model = lattice_input_->model();
  const Cubes& cubes = lattice_input_->cubes();
  sql::Measures in_every_view = analysis_.given;
  in_every_view.insert(sql::Measure::count_all(star_));
  std::vector<warehouse::Relation> chosen;
  for (auto number = static_cast<u32>(model.views.size()); number-- > 0;) {
    if (!test_bit(plan.data(), number)) continue;
    const View& view = model.views[number];
    const std::vector<u32> finest = cubes.finest_in(view.columns);
    std::vector<std::string> title;
    for (const u32 level : finest) title.push_back(star_.levels[level].name);
    chosen.push_back({view.name,
                      std::move(title),
                      view.rows,
                      is_users_plan_ || view.kept || model.cover_dimensions,
                      {with_coarser(finest, cubes.roll_ups()), in_every_view}});
  }
  return chosen;
}

void SqlExport::add_relations(Report& report, std::span<const warehouse::Relation> relations,
                              std::span<const sql::ViewNames> names) const {
  const bool knows_widths = std::ranges::count(star_.levels, 0U, &sql::Level::bytes) == 0;
  ResultTable table("relations", {"view", "relation", "built_from", "bytes"});
  double all_bytes = 0;
  for (std::size_t i = 0; i < relations.size(); ++i) {
    const warehouse::Relation& relation = relations[i];
    const u64 bytes = warehouse::predict_bytes(star_, relation.contents, relation.rows);
    table.add({relation.view, names[i].stored.name,
               relation.source != kNone ? Cell(names[relation.source].stored.name) : Cell(),
               knows_widths ? Cell(bytes) : Cell()});
    all_bytes += static_cast<double>(bytes);
  }
  if (knows_widths) show_size(report, all_bytes);
  table.leave_out_of_text();
  report.tables.push_back(std::move(table));
}

/// Returns the queries as comments for the script.
std::string SqlExport::add_queries(Report& report, const warehouse::Routing& routing,
                                   std::span<const sql::ViewNames> names) const {
  std::string comments;
  std::size_t rewritten = 0;
  ResultTable queries("queries", {"query", "calls", "view", "relation", "sql", "reason"});
  for (std::size_t i = 0; i < workload_.size(); ++i) {
    const warehouse::LoggedQuery& entry = workload_[i].entry;
    const auto& [relation, reason] = routing.routes[i];
    queries.add({entry.text, Cell::exact(entry.calls)});
    if (reason) {
      queries.add({{}, {}, entry.text, reason->in_full()});
      (comments += '\n') +=
          sql::comment(fmt::format("{}\nstays on the facts: {}", entry.text, reason->in_full()));
      continue;
    }
    const sql::Query& query = *workload_[i].usable();
    const bool depends_on_zone = std::ranges::any_of(
        query.needs().columns, [&](const auto& column) { return star_.depends_on_zone(column); });
    const std::string text =
        query.on_view(depends_on_zone ? names[relation].read_in_any_zone : names[relation].read);
    const std::string& view = routing.relations[relation].view;
    queries.add({view, names[relation].stored.name, text, {}});
    (comments += '\n') +=
        sql::comment(fmt::format("{}\nbecomes, on {}:\n{}", entry.text, view, text));
    ++rewritten;
  }
  queries.leave_out_of_text();
  report.tables.push_back(std::move(queries));
  if (!workload_.empty()) {
    report.summary.emplace_back(
        "Queries", fmt::format("{} of {} can read a view; the SQL file has each", rewritten,
                               workload_.size()));
  }
  return comments;
}

void SqlExport::add_to(Report& report, const Genome& plan) const {
  const std::vector<warehouse::Relation> chosen = chosen_views(plan);
  const warehouse::Routing routing = warehouse::route_queries(
      star_, workload_, chosen, lattice_input_->model().base_rows, analysis_.dialect);
  sql::Script script(star_, facts_, analysis_.schema, analysis_.dialect);
  const std::vector<sql::ViewNames> names = add_to_script(routing.relations, script);
  add_relations(report, routing.relations, names);
  if (const std::size_t idle = chosen.size() - routing.relations.size(); idle > 0) {
    report.summary.emplace_back(
        "Left out",
        fmt::format("{} of the chosen, which would save nearly nothing", counted(idle, "view")));
  }
  const std::string comments = add_queries(report, routing, names);
  const auto stores_sum = [](const warehouse::Relation& relation) {
    return std::ranges::count(relation.contents.measures, "sum", &sql::Measure::function) != 0;
  };
  report.documents["sql"] = script.text(std::ranges::any_of(routing.relations, stores_sum) ||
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
