#include "src/app/problem_spec.hpp"

#include <fmt/core.h>

#include "fabevo/error.hpp"
#include "host/problems/partition/exact.hpp"
#include "host/problems/partition/memetic.hpp"
#include "host/problems/similarity/generate.hpp"
#include "host/support/memory.hpp"
#include "kernels/problems/partition/data.hpp"
#include "kernels/problems/similarity/problem.hpp"
#include "src/app/tuning.hpp"
#include "src/problems/common/periods.hpp"
#include "src/problems/partition/plan.hpp"
#include "src/problems/similarity/columns.hpp"
#include "src/problems/similarity/tables.hpp"
#include "src/report/format.hpp"

namespace fabevo::similarity {
namespace {

class SimilarityInstance final : public Instance {
 public:
  SimilarityInstance(Input& input, const Options& options)
      : tuning_(read_tuning<Tuning>(options)),
        batch_size_(options.count("batch-size", 1, partition::kMaxItems).value_or(0)),
        model_(read_model(input, options)) {
    if (model_.rush && batch_size_ != 0) throw InputError("give --rush or --batch-size, not both");
    // The memory is the matrices of pairs, with two rows of affinities for each batch, or else one
    // matrix and a row of three cells for each pair.
    const double bytes_per_entry =
        batch_size_ != 0 ? (2 * sizeof(double)) + sizeof(i32) + (2.0 * sizeof(i32) / batch_size_)
                         : sizeof(double) + (1.5 * sizeof(Cell));
    if (!model_.rush) {
      require_memory(bytes_per_entry * orders() * orders(),
                     fmt::format("comparing {} orders", orders()));
    }
  }

  [[nodiscard]] Report solve(std::size_t method, SolveContext& context,
                             const Table* start) const override {
    const auto plan =
        start != nullptr ? std::optional(read_plan(*start, PlanUse::kStart).labels) : std::nullopt;
    if (batch_size_ != 0 && static_cast<Method>(method) == Method::kExact)
      partition::require_few_enough(orders(), "orders");
    context.require_population_fits(orders());
    Comparison compared = compare_orders(context);
    if (batch_size_ == 0) context.begin_phase(kResultPhase);
    if (model_.rush) return rush_report(model_, *model_.rush, compared.similarity);
    const Matrix matrix{std::move(compared.similarity), orders()};
    if (batch_size_ == 0) return pairs_report(model_, matrix);
    return batches_report(
        model_, matrix, batch_size_,
        form_batches(matrix, batch_size_, static_cast<Method>(method), tuning_, context, plan));
  }

  [[nodiscard]] Report evaluate_plan(const Table& plan) const override {
    const auto [labels, names] = read_plan(plan, PlanUse::kEvaluate);
    return batches_report(model_, matrix_on_cpu(), batch_size_, {labels}, names);
  }

  /// The label of each order's batch.
  [[nodiscard]] GenomeEncoding encoding() const override {
    require_batch_size();
    const auto matrix = std::make_shared<Matrix>(matrix_on_cpu());
    ThreadPool pool(1);
    const auto problem = std::make_shared<Batching>(matrix->values, orders(), batch_size_, pool);
    problem->set_tuning(tuning_.search);
    return {.genes = uniform_gene_ranges(model_.orders, orders() - 1),
            .maximized = true,
            .make_evaluator = factory_for(problem),
            .objective = [problem](const Score& score) { return problem->total_of(score); },
            .report =
                [this, matrix](const Genome& plan) {
                  return batches_report(model_, *matrix, batch_size_, {plan});
                },
            .local_search =
                [this, problem](SolveContext& /*context*/) {
                  return LocalSearch::of(problem, partition::memetic_params(orders(), tuning_));
                }};
  }

 private:
  [[nodiscard]] u32 orders() const { return static_cast<u32>(model_.orders.size()); }

  [[nodiscard]] Comparison compare_orders(SolveContext& context) const {
    context.begin_phase("comparison");
    const SolveContext::SearchTimer timer(context);
    Comparison compared = compare(model_.workloads, model_.rush, context.settings().backend,
                                  context.pool(), context.stop());
    context.note_backend(compared.backend);
    return compared;
  }

  void require_batch_size() const {
    if (batch_size_ == 0)
      throw InputError("a plan here is a set of mixed batches, so it needs a --batch-size");
  }

  [[nodiscard]] Matrix matrix_on_cpu() const {
    ThreadPool pool;
    return {compare(model_.workloads, {}, {Backend::kCpu, 0, {}}, pool, StopToken()).similarity,
            orders()};
  }

  [[nodiscard]] partition::NamedPlan read_plan(const Table& plan, PlanUse use) const {
    require_batch_size();
    return partition::read_plan({plan, use}, {"order", "batch", "orders"}, NameIndex(model_.orders),
                                batch_size_);
  }

  Tuning tuning_;
  u32 batch_size_;  // Zero if batches are not wanted.
  Model model_;
};

std::vector<ResultTable> generate_tables(const Options& options) {
  GeneratorParams params;
  params.orders = options.count("orders", 1, partition::kMaxItems).value_or(params.orders);
  params.products = options.count("products", 1, 2000).value_or(params.products);
  params.workstations = options.count("workstations", 1, 10'000).value_or(params.workstations);
  params.steps = options.count("steps", 1, 2000).value_or(params.steps);
  params.seed = options.seed();
  const OrderBook book = generate(params);
  std::vector<ResultTable> tables{{"orders", {"order", "lots", "product", "release"}},
                                  {"workstations", {"workstation", "hours"}},
                                  {"routes", {"product", "step", "workstation", "minutes"}}};
  for (std::size_t i = 0; i < book.orders.size(); ++i) {
    tables[0].add({numbered("PO", i), book.orders[i].lots, numbered("P", book.orders[i].product),
                   book.orders[i].release});
  }
  for (std::size_t i = 0; i < book.hours.size(); ++i)
    tables[1].add({numbered("WS", i), book.hours[i]});
  for (std::size_t product = 0; product < book.routes.size(); ++product) {
    for (u32 number = 0; const Step& step : book.routes[product]) {
      tables[2].add(
          {numbered("P", product), ++number, numbered("WS", step.workstation), step.minutes});
    }
  }
  return tables;
}

}  // namespace

ProblemSpec spec() {
  using enum ColumnSpec::Kind;
  return {
      .name = "similarity",
      .purpose = "how alike orders load the fab, for rush orders and mixed batches",
      .example = "data/similarity-24 --rush PO1",
      .methods = {kMethodNames.begin(), kMethodNames.end()},
      .tables = input_tables(),
      .plan = {"orders", {{"order", kText}, {"batch", kText}}},
      .result_tables = {"pairs", "exchange", "differences", "orders", "batches", "uncovered"},
      .options =
          {{"rush", "ORDER", "rank the other orders to give up lots to this one"},
           {"batch-size", "K", "form mixed batches of at most K orders"},
           {"compare", "WHAT",
            "totals (default) or per-lot: each order's whole workload, or that of one of its lots"},
           {"bucket-hours", "H", "with routes: the hours in a time bucket (default: 24)"},
           {"buckets", "N", "with routes: the horizon (default: until all work is done)"},
           {"flow-factor", "X", "with routes: cycle time over processing time (default: 1)"},
           period_length_option(),
           tuning_option()},
      .tuning = tuning_values<Tuning>(),
      .load = load_instance<SimilarityInstance>,
      .generator = {{{"orders", "N", "orders (default: 24)"},
                     {"products", "N", "products (default: 6)"},
                     {"workstations", "N", "workstations (default: 12)"},
                     {"steps", "N", "steps in each route (default: 40)"}},
                    generate_tables},
      .kernels = kernel_samples(),
      .test_sample = {{"--orders", "9"}, {"--batch-size", "2"}},
      .benchmark_sample = {{"--orders", "300"}, {"--batch-size", "5"}},
      .template_example = template_example()};
}

}  // namespace fabevo::similarity
