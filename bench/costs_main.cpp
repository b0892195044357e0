// fabevo-costs: runs each benchmark's kernels in the PTX executor, and prints what it counted as
// JSON. bench/kernel_costs.py explains the fields.
#include <iostream>
#include <nlohmann/json.hpp>
#include <regex>
#include <tuple>

#include "bench/subjects.hpp"
#include "tests/ptx/executor/control.hpp"

namespace fabevo::bench {
namespace {

using nlohmann::ordered_json;

/// The steps of a counted tabu search, as many as in the later rounds of a real run.
constexpr u32 kPricingSteps = 200;

/// A call of Evaluator::improve or, without trials, of Evaluator::evaluate.
struct Call {
  const char* name;
  EvaluatorFactory make_evaluator;
  Population population;
  std::optional<u32> trials{};
};

bool has(const std::string& text, std::string_view part) {
  return text.find(part) != std::string::npos;
}

/// What the instructions of a call are divided by.
struct Work {
  double steps;
  double moves;
  double barriers = 0;
};

ordered_json row_of(const std::string& subject, const std::string& call,
                    const ptx::KernelCounters& counts, const Work& work) {
  constexpr double kSectorBytes = 32;
  const auto instructions = static_cast<double>(counts.warp_instructions);
  return {{"case", subject},
          {"call", call},
          {"instructions_per_move", instructions / work.moves},
          {"fp64_share", static_cast<double>(counts.fp64_instructions) / instructions},
          {"active_lanes", static_cast<double>(counts.active_lanes) / instructions},
          {"barriers_per_step", work.barriers / work.steps},
          {"moves_per_step", work.moves / work.steps},
          {"bytes_per_move", kSectorBytes *
                                 static_cast<double>(counts.sectors_read + counts.sectors_written) /
                                 work.moves}};
}

/// The costs of KernelSamples::evaluate_candidates. They are those of its one kernel that has
/// moves, whose launch is a step.
ordered_json oracle_costs_of(const Subject& subject, const KernelSamples& kernels, u32 size) {
  ptx::reset();
  ThreadPool pool(1);
  kernels.evaluate_candidates(size, {Backend::kCuda, 0, {}}, pool);
  const auto& all = ptx::counters().kernels;
  const ptx::KernelCounters& kernel = std::ranges::max_element(all, {}, [](const auto& named) {
                                        return named.second.move_lanes;
                                      })->second;
  ordered_json row =
      row_of(subject.name, "price", kernel,
             {static_cast<double>(kernel.launches), static_cast<double>(kernel.move_lanes),
              static_cast<double>(kernel.barriers)});
  row["individuals"] = 1;
  row["trials"] = 0;
  return row;
}

/// Appends a row for each kernel of a wide search that runs in every round. A launch is a step and,
/// unless the kernel marks its own, a move.
void add_wide_costs(const ProblemSpec& problem, const WideSample& sample, ordered_json& list) {
  ptx::reset();
  ThreadPool pool(1);
  std::ignore = sample.plans({Backend::kCuda, 0, {}}, pool, 1);
  const std::regex body("cuda_warp::([A-Za-z_]+)");
  for (const auto& [name, kernel] : ptx::counters().kernels) {
    std::smatch found;
    if (kernel.launches == 1 || has(name, "StoreKeyed") || !std::regex_search(name, found, body))
      continue;
    // The other kernels of a function with loops of warps do next to nothing.
    if (has(found[1], "_") && !has(name, "for_each_warp_kernel")) continue;
    const auto launches = static_cast<double>(kernel.launches);
    list.push_back(row_of(
        problem.name + ", " + sample.name, found[1], kernel,
        {launches, kernel.move_lanes != 0 ? static_cast<double>(kernel.move_lanes) : launches,
         static_cast<double>(kernel.barriers)}));
  }
}

ordered_json costs_of(const Subject& subject, Call call) {
  ptx::reset();
  ThreadPool pool(1);
  Population& population = call.population;
  const auto evaluator = call.make_evaluator({Backend::kCuda, 0, {}}, pool);
  if (call.trials) {
    evaluator->improve(population, {1, 0, *call.trials}, StopToken());
  } else {
    evaluator->evaluate(population, StopToken());
  }

  // Instructions are those of all the call's kernels. Steps, moves and barriers are those of the
  // search kernel or, in scoring, an individual is one step and one move.
  ptx::KernelCounters all;
  double steps = population.size();
  double moves = steps;
  double barriers = 0;
  for (const auto& [name, kernel] : ptx::counters().kernels) {
    all.warp_instructions += kernel.warp_instructions;
    all.fp64_instructions += kernel.fp64_instructions;
    all.active_lanes += kernel.active_lanes;
    all.sectors_read += kernel.sectors_read;
    all.sectors_written += kernel.sectors_written;
    const bool searches = has(name, "GenomeAccess)1");
    if (searches || !call.trials) barriers += static_cast<double>(kernel.barriers);
    if (!searches) continue;
    const u64 team = has(name, "InterleavedArena") ? 1 : kernel.block_threads;
    steps = static_cast<double>(kernel.step_lanes) / static_cast<double>(team);
    moves = kernel.move_lanes != 0 ? static_cast<double>(kernel.move_lanes) : steps;
  }
  ordered_json row = row_of(subject.name, call.name, all, {steps, moves, barriers});
  row["individuals"] = population.size();
  row["trials"] = call.trials.value_or(0);
  return row;
}

void add_population_costs(const Subject& subject, const BenchmarkSize& counted,
                          ordered_json& list) {
  const TestInstance& instance = subject.instance;
  list.push_back(costs_of(
      subject, {"evaluate", instance.make_evaluator, instance.population(counted.scored)}));
  list.push_back(costs_of(subject, {"improve", instance.make_evaluator,
                                    instance.population(counted.improved), counted.trials}));
}

}  // namespace
}  // namespace fabevo::bench

int main() try {
  using namespace fabevo::bench;
  ordered_json list;
  for (const fabevo::ProblemSpec& problem : fabevo::problem_specs()) {
    for (const fabevo::BenchmarkSize& counted : problem.kernels.benchmarks) {
      const fabevo::u32 size = counted.size;
      const Subject subject(problem, size);
      add_population_costs(subject, counted, list);
      if (problem.kernels.evaluate_candidates != nullptr)
        list.push_back(oracle_costs_of(subject, problem.kernels, size));
      if (problem.kernels.pricing == nullptr) continue;
      const auto [make_evaluator, chains] = problem.kernels.pricing(size);
      list.push_back(costs_of(subject, {"price", make_evaluator, chains, kPricingSteps}));
    }
    for (const fabevo::KernelVariant& variant : problem.kernels.variants)
      add_population_costs({problem, variant}, variant.counted, list);
    if (problem.kernels.wide == nullptr) continue;
    for (const fabevo::WideSample& sample : problem.kernels.wide())
      add_wide_costs(problem, sample, list);
  }
  std::cout << list.dump(1) << '\n';
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
