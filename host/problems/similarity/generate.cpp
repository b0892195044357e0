#include "host/problems/similarity/generate.hpp"

#include "host/problems/partition/labels.hpp"
#include "host/problems/partition/memetic.hpp"
#include "host/problems/partition/pricing_chains.hpp"
#include "host/problems/similarity/wide.hpp"
#include "kernels/problems/similarity/problem.hpp"

namespace fabevo::similarity {
namespace {

constexpr u32 kReleaseHours = 168;

std::shared_ptr<Workloads> sample_workloads(u32 orders) {
  const auto workloads = std::make_shared<Workloads>(orders, 5, 7);
  Random random(1, RngStream::kGenerate);
  std::vector<double> rates;
  for (std::size_t cell = 0; cell < workloads->cells(); ++cell) {
    rates.push_back(random.unit());
    for (u32 order = 0; order < orders; ++order)
      workloads->hours(order, cell) = std::max(random.between(-30, 10), 0.0);
  }
  workloads->set_load_rates(rates);
  return workloads;
}

}  // namespace

OrderBook generate(const GeneratorParams& params) {
  Random random(params.seed, RngStream::kGenerate);
  const auto draw_step = [&] {
    return Step{random.below(params.workstations), 10.0 + random.below(170)};
  };
  std::vector<Step> flow(params.steps);
  std::ranges::generate(flow, draw_step);
  OrderBook book{{params.products, flow}, {}, std::vector<double>(params.workstations)};
  for (std::vector<Step>& route : book.routes) {
    for (Step& step : route) step = random.chance(0.3) ? draw_step() : step;
  }
  for (u32 order = 0; order < params.orders; ++order) {
    book.orders.push_back({random.below(params.products), 5.0 * (2 + random.below(9)),
                           1.0 * random.below(kReleaseHours)});
    for (const Step& step : book.routes[book.orders.back().product]) {
      book.hours[step.workstation] += book.orders.back().lots * step.minutes / 60;
    }
  }
  const double days = (kReleaseHours + (params.steps * 1.5)) / 24;
  for (double& hours : book.hours) hours = 24 * std::ceil((hours + 1) / days / 24);
  return book;
}

namespace {

/// Batches of five, from workloads drawn at random.
std::shared_ptr<Batching> sample_batching(u32 orders) {
  ThreadPool pool(1);
  const Comparison compared =
      compare(*sample_workloads(orders), {}, {Backend::kReference, 0, {}}, pool, StopToken());
  return std::make_shared<Batching>(compared.similarity, orders, 5, pool);
}

PricingSample pricing_sample(u32 orders) {
  const auto problem = sample_batching(orders);
  Random random(1, RngStream::kSetUp);
  std::vector<double> duals(orders);
  for (double& dual : duals) dual = random.between(-0.8, -0.2);
  return partition::pricing_sample(problem, duals, problem->unit());
}

TestInstance test_instance(u32 orders) {
  const auto problem = sample_batching(orders);
  return {factory_for(problem),
          std::make_shared<partition::GroupOperators>(partition::singletons(orders), 4 * orders),
          orders, [problem](const Score& score) { return problem->total_of(score); },
          std::vector<Word>(orders, orders - 1)};
}

std::vector<KernelCheck> kernel_checks() {
  constexpr u32 kOrders = 37;
  const auto workloads = sample_workloads(kOrders);
  std::vector<KernelCheck> checks;
  for (const std::optional<u32> rush : {std::optional<u32>(), std::optional<u32>(11)}) {
    checks.push_back({rush ? "similarity: rush order" : "similarity: all pairs",
                      [=](const BackendOptions& options, ThreadPool& pool) {
                        std::vector<u64> bits;
                        for (const double value :
                             compare(*workloads, rush, options, pool, StopToken()).similarity) {
                          bits.push_back(std::bit_cast<u64>(value));
                        }
                        return bits;
                      }});
  }
  add_checks("mixed batches", test_instance(kOrders), 60, checks);
  add_check("mixed batches", pricing_sample(kOrders), 60, checks);
  add_check("mixed batches", wide_sample(kOrders, 0.06), checks);
  return checks;
}

}  // namespace

WideSample wide_sample(u32 orders, double effort) {
  WideRun run{Genome(orders), 1, 0, effort};
  const auto problem = sample_batching(orders);
  for (u32 order = 0; order < orders; ++order)
    run.start[order] = order / problem->kernel_data().items.max_size;
  return {"shared annealing", wide_searches(problem).annealing, run};
}

KernelSamples kernel_samples() {
  return {kernel_checks, test_instance, {{200, 8, 2, 2000}}, pricing_sample, [] {
            return std::vector{wide_sample(1000, 0.04)};
          }};
}

}  // namespace fabevo::similarity
