#include "src/app/problem_spec.hpp"

#include <cmath>

#include "host/problems/capacity/feasibility.hpp"
#include "host/problems/capacity/generate.hpp"
#include "host/problems/capacity/memetic.hpp"
#include "host/problems/capacity/scenarios.hpp"
#include "host/problems/capacity/sifting_lp.hpp"
#include "host/support/memory.hpp"
#include "src/app/tuning.hpp"
#include "src/problems/capacity/columns.hpp"
#include "src/problems/capacity/horizon_tables.hpp"
#include "src/problems/capacity/tables.hpp"
#include "src/report/format.hpp"

namespace fabevo::capacity {
namespace {

class CapacityInstance final : public Instance {
 public:
  CapacityInstance(Tables tables, const Options& options)
      : tuning_(read_tuning<Tuning>(options)), model_(read_model(std::move(tables), options)) {}

  [[nodiscard]] Report solve(std::size_t method, SolveContext& context,
                             const Table* start) const override {
    std::vector<std::optional<std::vector<double>>> starts;
    for (const Scenario& scenario : model_.scenarios) {
      starts.push_back(start != nullptr
                           ? std::optional(read_plan(model_, scenario, {*start, PlanUse::kStart}))
                           : std::nullopt);
    }
    std::vector<Solution> solutions;
    for_each_scenario(context, starts.size(), [&](std::size_t i, const StopToken& stop) {
      solutions.push_back(capacity::solve(model_.scenario_input(model_.scenarios[i]),
                                          static_cast<Method>(method), tuning_, context, stop,
                                          starts[i]));
    });
    return make_report(model_, solutions);
  }

  [[nodiscard]] Report evaluate_plan(const Table& plan) const override {
    std::vector<Solution> solutions;
    for (const Scenario& scenario : model_.scenarios) {
      solutions.push_back(
          capacity::evaluate_plan(model_.scenario_input(scenario),
                                  read_plan(model_, scenario, {plan, PlanUse::kEvaluate})));
    }
    return make_report(model_, solutions);
  }

  /// A level for each product, from its min to the most that it could reach.
  [[nodiscard]] GenomeEncoding encoding() const override {
    if (model_.scenarios.size() > 1)
      throw InputError("a genome is a plan for one scenario: choose it with --scenario NAME");
    const Scenario& scenario = model_.scenarios.front();
    const ScenarioInput input = model_.scenario_input(scenario);
    const auto problem = std::make_shared<Problem>(input.network, Coding::kFine, input.sampling,
                                                   base_plan(input.network));
    std::vector<GeneRange> genes;
    for (const Demand& demand : scenario.demands)
      genes.push_back({0, problem->kernel_data().top_level, model_.products[demand.product]});
    return {.genes = std::move(genes),
            .maximized = true,
            .make_evaluator = factory_for(problem),
            .objective = [problem](const Score& score) { return problem->output(score); },
            .report =
                [this, input, problem](const Genome& levels) {
                  return make_report(model_, std::vector{capacity::evaluate_plan(
                                                 input, problem->decode(levels).quantity)});
                },
            .local_search =
                [this, problem](SolveContext& /*context*/) {
                  return LocalSearch::of(problem, memetic_params(problem->kernel_data(), tuning_));
                },
            .violation = [sampling = input.sampling.count](
                             const Score& score) { return violation_of(score, sampling); }};
  }

  [[nodiscard]] milp::LinearModel linear_model() const override {
    milp::LinearModel program;
    for (std::size_t i = 0; i < model_.scenarios.size(); ++i) {
      formulate_whole(model_.scenarios[i].condensed.network,
                      model_.names_scenarios ? numbered("s", i) + "_" : "", program);
    }
    return program;
  }

 private:
  Tuning tuning_;
  Model model_;
};

std::unique_ptr<Instance> load_capacity(Input& input, const Options& options) {
  Tables tables(input);
  if (has_horizon(tables, options)) return horizon_instance(std::move(tables), options);
  return std::make_unique<CapacityInstance>(std::move(tables), options);
}

std::vector<ResultTable> generate_tables(const Options& options) {
  GeneratorParams params;
  params.products = options.count("products", 1, 100'000).value_or(params.products);
  params.steps = options.count("steps", 1, 10'000).value_or(params.steps);
  params.machines = options.count("machines", 1, 100'000).value_or(params.machines);
  params.seed = options.seed();
  constexpr double kBytesPerStep = 600;
  require_memory(kBytesPerStep * params.products * params.steps, "that many products and steps");
  const auto [factory, demands] = generate(params);
  std::vector<ResultTable> tables{{"routes", {"product", "operation", "machine", "uph"}},
                                  {"machines", {"machine", "count", "hours"}},
                                  {"demand", {"product", "min", "max", "yield", "value"}}};
  for (const Demand& demand : demands) {
    const std::string name = numbered("P", demand.product);
    tables[2].add({name, demand.min, demand.max, demand.yield, demand.value});
    for (u32 step = 1; const u32 operation : factory.operations_of(demand.product)) {
      for (const Factory::Alternative& alt : factory.alternatives_of(operation))
        tables[0].add({name, step, numbered("M", alt.machine), std::round(1 / alt.hours)});
      ++step;
    }
  }
  for (u32 m = 0; m < params.machines; ++m)
    tables[1].add({numbered("M", m), factory.machines[m].count, factory.machines[m].hours_each});
  return tables;
}

}  // namespace

ProblemSpec spec() {
  using enum ColumnSpec::Kind;
  return {
      .name = "capacity",
      .purpose = "how much of each product to make",
      .example = "data/capacity-backend --scenario 1",
      .methods = {kMethodNames.begin(), kMethodNames.end()},
      .tables = input_tables(),
      .plan = {"products",
               {{"scenario", kText, false},
                {"product", kText},
                {"quantity", kNumber},
                {"period", kPeriod, false},
                {"made", kNumber, false}}},
      .result_tables = {"products", "machines", "bottlenecks", "flows", "scenarios", "purchases"},
      .options = {{"scenario", "SCENARIO", "solve only this one (default: all)"},
                  {"buy", "DEMAND",
                   "find the cheapest whole machines that meet the min, or the max, in every "
                   "scenario and period"},
                  {"monthly", "",
                   "demand is per month, and hours per week: divide it, and any stock, by 4.17"},
                  period_length_option(),
                  period_order_option(),
                  {"teep-spread", "S",
                   "each machine type's TEEP (total effective equipment performance) varies from "
                   "week to week by up to this share of itself"},
                  {"confidence", "P",
                   "the plan must fit in this share of the sampled weeks (default: 0.9)"},
                  {"samples", "N", "how many weeks to sample (default: 1000)"},
                  tuning_option()},
      .tuning = tuning_values<Tuning>(),
      .load = load_capacity,
      .generator = {{{"products", "N", "products (default: 60)"},
                     {"steps", "N", "steps in each route (default: 20)"},
                     {"machines", "N", "machine types (default: 24)"}},
                    generate_tables},
      .kernels = kernel_samples(),
      .test_sample = {{"--products", "5", "--steps", "4", "--machines", "3"}},
      .benchmark_sample = {{"--products", "60"}},
      .template_example = template_example(),
      .is_linear = true,
      .plan_under = {{"buy", {"purchases", {{"machine", kText}, {"buy", kNumber}}}}}};
}

}  // namespace fabevo::capacity
