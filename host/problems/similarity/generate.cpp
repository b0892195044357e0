#include "host/problems/similarity/generate.hpp"

#include "host/problems/partition/labels.hpp"
#include "host/problems/partition/memetic.hpp"
#include "kernels/problems/similarity/problem.hpp"

namespace fabevo::similarity {
namespace {

constexpr u32 kReleaseHours = 168;

std::shared_ptr<Workloads> sample_workloads() {
  constexpr u32 kOrders = 37;
  const auto workloads = std::make_shared<Workloads>(kOrders, 5, 7);
  Random random(1, RngStream::kGenerate);
  std::vector<double> rates;
  for (std::size_t cell = 0; cell < workloads->cells(); ++cell) {
    rates.push_back(random.unit());
    for (u32 order = 0; order < kOrders; ++order)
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

std::vector<KernelCheck> kernel_checks() {
  const auto workloads = sample_workloads();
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
  ThreadPool pool(1);
  const u32 orders = workloads->kernel_data().orders;
  const auto batching = std::make_shared<Batching>(
      compare(*workloads, {}, {Backend::kReference, 0, {}}, pool, StopToken()).similarity, orders,
      5, pool);
  const auto operators =
      std::make_shared<partition::GroupOperators>(partition::singletons(orders), 4 * orders);
  add_checks("mixed batches", TestInstance::of(batching, operators, orders), 60, checks);
  return checks;
}

}  // namespace fabevo::similarity
