#include "src/app/problem_spec.hpp"

#include <fmt/core.h>

#include <cmath>

#include "fabevo/error.hpp"
#include "host/problems/capacity/feasibility.hpp"
#include "host/problems/capacity/formulation.hpp"
#include "host/problems/capacity/generate.hpp"
#include "host/problems/capacity/memetic.hpp"
#include "host/problems/capacity/scenarios.hpp"
#include "host/support/memory.hpp"
#include "src/app/tuning.hpp"
#include "src/problems/capacity/columns.hpp"
#include "src/problems/capacity/plan.hpp"
#include "src/problems/capacity/report.hpp"
#include "src/report/format.hpp"

namespace fabevo::capacity {
namespace {

constexpr const char* kNoGenomes =
    "the genetic algorithms plan a single period, and cannot take periods or --buy";

class CapacityInstance final : public Instance {
 public:
  CapacityInstance(Input& input, const Options& options)
      : tuning_(read_tuning<Tuning>(options)), model_(read_model(input, options)) {}

  [[nodiscard]] Report solve(std::size_t method_index, SolveContext& context,
                             const Table* start) const override {
    const auto method = static_cast<Method>(method_index);
    if (!has_genomes() && method != Method::kAuto && method != Method::kExact) {
      throw InputError(fmt::format(
          "--method {}: {}; --method auto solves them as a linear or an integer program",
          kMethodNames.at(method_index), kNoGenomes));
    }
    if (model_.buy) {
      const auto bought = start != nullptr
                              ? std::optional(read_purchases(model_, {*start, PlanUse::kStart}))
                              : std::nullopt;
      return report_of(
          cheapest_purchases(model_.purchase_problem(), context, effort_of(method), bought),
          &context);
    }
    std::vector<SolveRequest> requests(model_.horizons.size(), {method, tuning_, model_.sampling});
    for (std::size_t i = 0; start != nullptr && i < requests.size(); ++i)
      requests[i].start = read_quantities(model_, i, {*start, PlanUse::kStart});
    std::vector<ScenarioResult> results;
    for_each_scenario(context, requests.size(), [&](std::size_t i, const StopToken& stop) {
      results.push_back(capacity::solve(model_.horizons[i], requests[i], context, stop));
    });
    return make_report(model_, results);
  }

  [[nodiscard]] Report evaluate_plan(const Table& plan) const override {
    if (model_.buy) {
      return report_of(evaluate_purchases(model_.purchase_problem(),
                                          read_purchases(model_, {plan, PlanUse::kEvaluate})),
                       nullptr);
    }
    std::vector<ScenarioResult> results;
    for (std::size_t i = 0; i < model_.horizons.size(); ++i) {
      results.push_back(
          capacity::evaluate_plan(model_.horizons[i], model_.sampling,
                                  read_quantities(model_, i, {plan, PlanUse::kEvaluate})));
    }
    return make_report(model_, results);
  }

  /// A level for each product, from the least that it must make to the most that it could reach.
  [[nodiscard]] GenomeEncoding encoding() const override {
    if (!has_genomes()) throw InputError(kNoGenomes);
    if (model_.scenarios.size() > 1)
      throw InputError("a genome is a plan for one scenario: choose it with --scenario NAME");
    const Horizon::Period& period = model_.horizons.front().periods.front();
    const auto problem = std::make_shared<Problem>(period.network(), Coding::kFine, model_.sampling,
                                                   routing_rule(period.network()));
    std::vector<GeneRange> genes;
    for (const Demand& demand : period.demands)
      genes.push_back({0, problem->kernel_data().top_level, model_.products[demand.product]});
    return {.genes = std::move(genes),
            .maximized = true,
            .make_evaluator = factory_for(problem),
            .objective = [problem](const Score& score) { return problem->output(score); },
            .report =
                [this, problem](const Genome& levels) {
                  return make_report(
                      model_, std::vector{evaluate_made(model_.horizons.front(), model_.sampling,
                                                        problem->decode(levels).quantity)});
                },
            .local_search =
                [this, problem](SolveContext& /*context*/) {
                  return LocalSearch::of(problem, memetic_params(problem->kernel_data(), tuning_));
                },
            .violation = [sampling = model_.sampling.count](
                             const Score& score) { return violation_of(score, sampling); }};
  }

  [[nodiscard]] milp::LinearModel linear_model() const override {
    return model_.buy ? formulate(model_.purchase_problem()) : formulate(model_.horizons);
  }

 private:
  [[nodiscard]] bool has_genomes() const {
    return !model_.buy && std::ranges::max(model_.scenarios, {}, &Scenario::periods).periods() == 1;
  }

  [[nodiscard]] Report report_of(Purchases purchases, SolveContext* context) const {
    for (std::size_t i = 0; ScenarioResult& result : purchases.scenarios)
      result.fits = fit_shares(model_.required[i++], result.plan, model_.sampling, context);
    return make_report(model_, purchases);
  }

  Tuning tuning_;
  Model model_;
};

std::unique_ptr<Instance> load_capacity(Input& input, const Options& options) {
  return std::make_unique<CapacityInstance>(input, options);
}

std::vector<ResultTable> generate_tables(const Options& options) {
  GeneratorParams params;
  params.products = options.count("products", 1, 100'000).value_or(params.products);
  params.steps = options.count("steps", 1, 10'000).value_or(params.steps);
  params.machines = options.count("machines", 1, 100'000).value_or(params.machines);
  params.seed = options.seed();
  constexpr double kBytesPerStep = 600;
  require_memory(kBytesPerStep * params.products * params.steps, "that many products and steps");
  const auto [routes, machines, demands] = generate(params);
  std::vector<ResultTable> tables{{"routes", {"product", "operation", "machine", "uph"}},
                                  {"machines", {"machine", "count", "hours"}},
                                  {"demand", {"product", "min", "max", "yield", "value"}}};
  for (const Demand& demand : demands) {
    const std::string name = numbered("P", demand.product);
    tables[2].add({name, demand.min, demand.max, demand.yield, demand.value});
    for (u32 step = 1; const u32 operation : routes.operations_of(demand.product)) {
      for (const RouteSheet::Alternative& alt : routes.alternatives_of(operation))
        tables[0].add({name, step, numbered("M", alt.machine), std::round(1 / alt.hours)});
      ++step;
    }
  }
  for (u32 m = 0; m < params.machines; ++m)
    tables[1].add({numbered("M", m), machines[m].count, machines[m].hours_each});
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
                {"made", kNumber, false},
                {"backlog", kNumber, false, {}, false}}},
      .result_tables = {"products", "machines", "bottlenecks", "flows", "scenarios", "purchases",
                        "shortages", "periods"},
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
