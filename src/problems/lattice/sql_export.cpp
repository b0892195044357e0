#include "src/problems/lattice/sql_export.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "src/report/format.hpp"
#include "src/warehouse/sql/script.hpp"

namespace fabevo::lattice {
namespace {

/// The chosen views as they are added to a script.
class Relations {
 public:
  struct Relation {
    const View* view;
    sql::TableName name;
  };

  Relations(const LatticeInput& lattice_input, const Genome& plan, sql::Script& script) {
    const Model& model = lattice_input.model();
    const auto names_of = [&](const std::vector<u32>& columns) {
      std::vector<std::string> names;
      for (const u32 column : columns) names.push_back(lattice_input.columns()[column]);
      return names;
    };
    // Views are sorted by their columns, so this meets a view after all that answer it.
    for (auto number = static_cast<u32>(model.views.size()); number-- > 0;) {
      if (!test_bit(plan.data(), number)) continue;
      const View& view = model.views[number];
      const Relation* source = smallest_with(view.columns);
      sql::TableName name = script.add_view(names_of(model.schema.finest_in(view.columns)),
                                            names_of(model.schema.columns_in(view.columns)),
                                            source != nullptr ? &source->name : nullptr);
      table_.add({view.name, name.name, source != nullptr ? Cell(source->name.name) : Cell()});
      all_.push_back({&view, std::move(name)});
    }
    table_.leave_out_of_text();
  }

  /// Null if no view so far has these columns. Of two with as many rows, it takes the narrower.
  [[nodiscard]] const Relation* smallest_with(u64 columns) const {
    const Relation* best = nullptr;
    const auto size = [](const Relation& relation) {
      return std::pair(relation.view->rows, std::popcount(relation.view->columns));
    };
    for (const Relation& relation : all_) {
      if (answers(relation.view->columns, columns) &&
          (best == nullptr || size(relation) < size(*best)))
        best = &relation;
    }
    return best;
  }

  [[nodiscard]] const ResultTable& table() const { return table_; }

 private:
  std::vector<Relation> all_;
  ResultTable table_{"relations", {"view", "relation", "built_from"}};
};

}  // namespace

std::vector<OptionSpec> SqlExport::options() {
  return {{"sql", "FILE", "write the statements that build and refresh the chosen views"},
          {"table", "NAME", "with --sql: the fact table, as TABLE or SCHEMA.TABLE"},
          {"measure", "AGGREGATE",
           "with --sql: what the views carry, as in 'sum(cost)' (default: what the "
           "queries use)",
           true},
          {"dialect", "NAME", "with --sql: postgresql (default), duckdb or sqlite"}};
}

std::optional<SqlExport> SqlExport::read(const LatticeInput& lattice_input, Input& input,
                                         const Options& options) {
  if (!options.has("sql")) {
    for (const char* option : {"table", "measure", "dialect", "queries"}) {
      if (options.has(option)) throw InputError(fmt::format("--{} needs --sql FILE", option));
    }
    return std::nullopt;
  }
  SqlExport deployment(lattice_input, options);
  if (const auto table = input.find("queries")) {
    for (warehouse::LoggedQuery& entry : warehouse::read_log(*table))
      deployment.add_query(std::move(entry), !options.has("measure"));
  } else if (!options.has("measure")) {
    throw InputError("with no queries to go by, --sql needs a --measure, as in 'sum(cost)'");
  }
  return deployment;
}

SqlExport::SqlExport(const LatticeInput& lattice_input, const Options& options)
    : lattice_input_(&lattice_input),
      dialect_(options.choice<sql::Dialect>("dialect", {"postgresql", "duckdb", "sqlite"})) {
  const auto table = options.text("table");
  if (!table) throw InputError("--sql needs the fact table's name: give --table NAME");
  facts_ = sql::TableName::parse(*table);
  for (const std::string& text : options.all("measure"))
    std::ranges::copy(sql::parse_measures(text), std::back_inserter(measures_));
}

void SqlExport::add_query(warehouse::LoggedQuery entry, bool adopt_measures) {
  Logged& logged = log_.emplace_back(Logged{std::move(entry)});
  try {
    sql::Query query = sql::analyze(logged.entry.text, lattice_input_->columns(), facts_);
    for (const sql::Measure& measure : query.measures()) {
      if (std::ranges::find(measures_, measure) != measures_.end()) continue;
      if (!adopt_measures) throw sql::UnsupportedQuery("no --measure", measure.sql());
      measures_.push_back(measure);
    }
    logged.query = std::move(query);
  } catch (const sql::UnsupportedQuery& error) {
    logged.why_not = error.in_full();
  }
}

void SqlExport::add_to(Report& report, const Genome& plan) const {
  sql::Script script(facts_, dialect_, measures_, lattice_input_->columns());
  const Relations relations(*lattice_input_, plan, script);
  std::string text = script.text();
  ResultTable queries("queries", {"query", "calls", "view", "relation", "sql", "reason"});
  std::size_t moved = 0;
  for (const auto& [entry, query, why_not] : log_) {
    const auto* relation =
        query ? relations.smallest_with(lattice_input_->model().schema.closure(query->columns))
              : nullptr;
    if (!query || relation == nullptr) {
      const std::string reason = query ? "no chosen view has its columns" : why_not;
      queries.add({entry.text, Cell::exact(entry.calls), {}, {}, entry.text, reason});
      (text += '\n') += sql::comment(fmt::format("{}\nstays on the facts: {}", entry.text, reason));
      continue;
    }
    const std::string rewritten = query->on_view(relation->name, script.stored(), dialect_);
    queries.add({entry.text,
                 Cell::exact(entry.calls),
                 relation->view->name,
                 relation->name.name,
                 rewritten,
                 {}});
    (text += '\n') += sql::comment(
        fmt::format("{}\nbecomes, on {}:\n{}", entry.text, relation->view->name, rewritten));
    ++moved;
  }
  queries.leave_out_of_text();
  if (!log_.empty()) {
    report.summary.emplace_back(
        "Queries",
        fmt::format("{} of {} can read a view; the SQL file has each", moved, log_.size()));
  }
  report.tables.push_back(relations.table());
  report.tables.push_back(std::move(queries));
  report.documents["sql"] = std::move(text);
}

}  // namespace fabevo::lattice
