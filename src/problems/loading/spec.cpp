#include "src/app/problem_spec.hpp"

#include "host/problems/loading/bound.hpp"
#include "host/problems/loading/exact.hpp"
#include "host/problems/loading/generate.hpp"
#include "host/problems/loading/memetic.hpp"
#include "src/app/tuning.hpp"
#include "src/problems/loading/columns.hpp"
#include "src/problems/loading/tables.hpp"
#include "src/report/format.hpp"

namespace fabevo::loading {
namespace {

class LoadingInstance final : public Instance {
 public:
  LoadingInstance(Input& input, const Options& options)
      : tuning_(read_tuning<Tuning>(options)), model_(read_model(input, options)) {}

  [[nodiscard]] Report solve(std::size_t method, SolveContext& context,
                             const Table* start) const override {
    const auto plan = start != nullptr ? std::optional(read_plan(model_, {*start, PlanUse::kStart}))
                                       : std::nullopt;
    return make_report(
        model_, loading::solve(model_.plant, static_cast<Method>(method), tuning_, context, plan));
  }

  [[nodiscard]] Report evaluate_plan(const Table& plan) const override {
    return make_report(model_, {{read_plan(model_, {plan, PlanUse::kEvaluate})}});
  }

  /// Whether each part runs, then which of its machines each operation takes.
  [[nodiscard]] GenomeEncoding encoding() const override {
    const Plant& plant = model_.plant;
    const auto problem = std::make_shared<Problem>(plant);
    const Data data = problem->kernel_data();
    std::vector<GeneRange> genes = uniform_gene_ranges(model_.parts.list(), 1);
    for (u32 operation = 0; operation < data.operations; ++operation) {
      genes.push_back({0, std::ssize(alternatives_of(data, operation)) - 1,
                       model_.parts[data.part_of[operation]] + '/' + model_.operations[operation]});
    }
    return {.genes = std::move(genes),
            .maximized = true,
            .make_evaluator = factory_for(problem),
            .objective = [problem](const Score& score) { return problem->cof(score); },
            .report = [this](const Genome& plan) { return make_report(model_, {{plan}}); },
            .local_search =
                [this](SolveContext& context) {
                  const auto hinted = std::make_shared<Problem>(model_.plant);
                  hinted->set_tuning(tuning_.search);
                  hinted->set_hints(relax(*hinted, context.stop()).hints);
                  return LocalSearch::of(hinted, memetic_params(hinted->kernel_data(), tuning_));
                },
            .encode =
                [parts = data.parts](std::span<const i64> values, std::span<Word> genome) {
                  std::ranges::copy(values, genome.begin());
                  for (u32 part = 0; part < parts; ++part) genome[part] |= part << 1;
                },
            .decode =
                [parts = data.parts](std::span<const Word> genome, std::span<i64> values) {
                  std::ranges::copy(genome, values.begin());
                  for (u32 part = 0; part < parts; ++part) values[part] &= 1;
                }};
  }

  [[nodiscard]] milp::LinearModel linear_model() const override {
    return formulate(Problem(model_.plant));
  }

 private:
  Tuning tuning_;
  Model model_;
};

std::string names_of_tools(std::span<const u32> tools) {
  std::string names;
  for (const u32 tool : tools) names.append(names.empty() ? "" : ",").append(numbered("T", tool));
  return names;
}

ResultTable tools_table(const Plant& plant) {
  ResultTable table("tools", {"tool", "slots", "copies"});
  for (u32 tool = 0; const auto [slots, copies] : plant.tools)
    table.add({numbered("T", tool++), slots, copies == kNone ? Cell() : Cell(copies)});
  return table;
}

std::vector<ResultTable> generate_tables(const Options& options) {
  GeneratorParams params;
  params.parts = options.count("parts", 1, 400'000).value_or(params.parts);
  params.machines = options.count("machines", 1, 100'000).value_or(params.machines);
  params.tools = options.count("tools", 0, 100'000).value_or(params.tools);
  params.seed = options.seed();
  const Plant plant = generate(params);
  std::vector<std::string> columns{"part", "batch", "operation", "machine", "minutes", "slots"};
  if (params.tools > 0) columns.emplace_back("tools");
  std::vector<ResultTable> tables{{"parts", columns},
                                  {"machines", {"machine", "minutes", "slots"}}};
  for (u32 part = 0; part < plant.parts(); ++part) {
    for (u32 operation = plant.first_operation[part]; operation < plant.first_operation[part + 1];
         ++operation) {
      for (u32 alt = plant.first_alternative[operation];
           alt < plant.first_alternative[operation + 1]; ++alt) {
        const Plant::Alternative& alternative = plant.alternatives[alt];
        tables[0].add({numbered("P", part), plant.batch[part],
                       operation - plant.first_operation[part] + 1,
                       numbered("M", alternative.machine), alternative.minutes, alternative.slots});
        if (params.tools > 0) tables[0].add({names_of_tools(plant.tools_of(alt))});
      }
    }
  }
  for (u32 m = 0; m < params.machines; ++m)
    tables[1].add({numbered("M", m), plant.machines[m].minutes, plant.machines[m].slots});
  if (params.tools > 0) tables.push_back(tools_table(plant));
  return tables;
}

}  // namespace

ProblemSpec spec() {
  using enum ColumnSpec::Kind;
  return {
      .name = "loading",
      .purpose = "which parts to run, and on which machines",
      .example = "data/loading-fms1 --overtime pooled",
      .methods = {kMethodNames.begin(), kMethodNames.end()},
      .tables = input_tables(),
      .plan = {"operations", {{"part", kText}, {"operation", kText}, {"machine", kText}}},
      .result_tables = {"operations", "machines", "left_out", "magazines"},
      .options = {{"objective", "NAME",
                   "cof (default), or throughput: the most value, and then the fewest minutes"},
                  {"overtime", "RULE", "none (default), pooled over the machines, or penalized"},
                  {"weights", "W1,W2",
                   "weights of balance and of throughput in COF, the combined objective function "
                   "(default: 1,1)"},
                  tuning_option()},
      .tuning = tuning_values<Tuning>(),
      .load = load_instance<LoadingInstance>,
      .generator = {{{"parts", "N", "parts to choose from (default: 200)"},
                     {"machines", "N", "machines (default: 30)"},
                     {"tools", "N", "tools that the operations share (default: none)"}},
                    generate_tables},
      .kernels = kernel_samples(),
      .test_sample = {{"--parts", "9", "--machines", "3"}},
      .benchmark_sample = {{"--parts", "200"}},
      .template_example = template_example(),
      .is_linear = true};
}

}  // namespace fabevo::loading
