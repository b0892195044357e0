#include "src/app/problem_spec.hpp"

#include <numeric>

#include "host/problems/lattice/formulation.hpp"
#include "host/problems/lattice/generate.hpp"
#include "src/app/tuning.hpp"
#include "src/problems/lattice/columns.hpp"
#include "src/problems/lattice/sql_export.hpp"
#include "src/problems/lattice/tables.hpp"

namespace fabevo::lattice {
namespace {

class LatticeInstance final : public Instance {
 public:
  LatticeInstance(Input& input, const Options& options)
      : tuning_(read_tuning<Tuning>(options)),
        lattice_input_(input, options),
        sql_export_(SqlExport::read(lattice_input_, input, options)) {}

  [[nodiscard]] Report solve(std::size_t method, SolveContext& context,
                             const Table* start) const override {
    const auto plan = start != nullptr
                          ? std::optional(lattice_input_.read_plan({*start, PlanUse::kStart}))
                          : std::nullopt;
    return report_on(lattice::solve(lattice_input_.model(), static_cast<Method>(method), tuning_,
                                    context, plan));
  }

  [[nodiscard]] Report evaluate_plan(const Table& plan) const override {
    return report_on(lattice::evaluate_plan(lattice_input_.model(),
                                            lattice_input_.read_plan({plan, PlanUse::kEvaluate})));
  }

  /// A gene for each view, in the order of the user's table.
  [[nodiscard]] GenomeEncoding encoding() const override {
    const Model& model = lattice_input_.model();
    std::vector<u32> order(model.views.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](u32 view) { return model.views[view].listed; });
    std::vector<GeneRange> genes;
    for (const u32 view : order) genes.push_back({0, 1, model.views[view].name});
    return {.genes = std::move(genes),
            .make_evaluator = factory_for(std::make_shared<Problem>(model.to_integers())),
            .objective =
                [scale = model.weight_scale()](const Score& score) {
                  return static_cast<double>(cost_of(score)) / scale;
                },
            .report =
                [&](const Genome& plan) { return report_on(lattice::evaluate_plan(model, plan)); },
            .local_search =
                [this, &model](SolveContext& context) {
                  return prepare_local_search(model, tuning_, context);
                },
            .bit_of_gene = std::move(order)};
  }

  [[nodiscard]] milp::LinearModel linear_model() const override {
    return formulate(lattice_input_.model());
  }

 private:
  [[nodiscard]] Report report_on(const Solution& solution) const {
    Report report = make_report(lattice_input_.model(), solution);
    if (sql_export_) sql_export_->add_to(report, solution.plan);
    return report;
  }

  Tuning tuning_;
  LatticeInput lattice_input_;
  std::optional<SqlExport> sql_export_;
};

std::vector<ResultTable> generate_tables(const Options& options) {
  GeneratorParams params;
  params.dimensions = options.count("dimensions", 1, kMaxColumns).value_or(params.dimensions);
  params.levels = options.count("levels", 1, kMaxColumns).value_or(params.levels);
  params.views = options.count("views", 1, kMaxViews).value_or(params.views);
  if (const auto rows = options.number("base-rows", Range::count(1, kMaxRows))) {
    params.fact_rows = static_cast<u64>(*rows);
  }
  params.seed = options.seed();
  const Generated made = generate(params);
  std::vector<ResultTable> tables{{"views", {"view", "rows", "frequency"}},
                                  {"hierarchies", {"level", "rolls_up_to"}}};
  for (const View& view : made.model.views) tables[0].add({view.name, view.rows, view.frequency});
  for (const auto& [level, coarser] : made.roll_ups) tables[1].add({level, coarser});
  return tables;
}

std::vector<OptionSpec> own_options() {
  const std::vector<OptionSpec> specs{
      {"budget", "SIZE", "30% (of all views' rows), 10x (the base rows), a row count, or 500MB"},
      {"base-rows", "N",
       "rows of the fact table (default: the base table's, else the largest view's)"},
      {"update-frequency", "F", "how often each chosen view is refreshed (default: 0)"},
      {"cover-dimensions", "", "every dimension must occur in a chosen view"},
      {"keep", "VIEW", "choose this view in any case", true}};
  return joined({specs, SqlExport::options(), {tuning_option()}});
}

}  // namespace

ProblemSpec spec() {
  using enum ColumnSpec::Kind;
  return {
      .name = "lattice",
      .purpose = "which views of a data cube to materialize",
      .example = "data/lattice-ems96 --budget 10%",
      .methods = {kMethodNames.begin(), kMethodNames.end()},
      .tables = input_tables(),
      .plan = {"views", {{"view", kText}}},
      .result_tables = {"views", "relations", "queries"},
      .options = own_options(),
      .tuning = tuning_values<Tuning>(),
      .load = load_instance<LatticeInstance>,
      .generator = {{{"dimensions", "N", "dimensions of the cube (default: 12)"},
                     {"levels", "N", "levels in each dimension (default: 1)"},
                     {"views", "N", "list only this many (default: all (levels + 1)^dimensions)"},
                     {"base-rows", "N", "rows of the fact table (default: 100000000)"}},
                    generate_tables},
      .kernels = kernel_samples(),
      .test_sample = {{"--dimensions", "6"}, {"--budget", "10%"}},
      .benchmark_sample = {{"--dimensions", "12"}, {"--budget", "5%"}},
      .template_example = template_example(),
      .is_linear = true,
      .documents = {"sql", "drop-sql"}};
}

}  // namespace fabevo::lattice
