// fabevo-costs: runs each benchmark's kernels in the PTX executor, and prints what it counted as
// JSON. bench/kernel_costs.py explains the fields.
#include <iostream>
#include <nlohmann/json.hpp>

#include "bench/subjects.hpp"
#include "tests/ptx/executor/control.hpp"

namespace fabevo::bench {
namespace {

using nlohmann::ordered_json;

/// How much of a call to run. It is enough for the start of a chain to count for little.
struct Sample {
  u32 individuals;
  std::optional<u32> trials{};
};

bool has(const std::string& text, std::string_view part) {
  return text.find(part) != std::string::npos;
}

ordered_json costs_of(const Subject& subject, const Sample& sample) {
  ptx::reset();
  ThreadPool pool(1);
  Population population = subject.instance.population(sample.individuals);
  const auto evaluator = subject.instance.make_evaluator({Backend::kCuda, 0, {}}, pool);
  if (sample.trials) {
    evaluator->improve(population, {1, 0, *sample.trials}, StopToken());
  } else {
    evaluator->evaluate(population, StopToken());
  }

  // Instructions are those of all the call's kernels. Steps, moves and barriers are those of the
  // search kernel or, in scoring, an individual is one step and one move.
  ptx::KernelCounters all;
  double steps = sample.individuals;
  double moves = steps;
  double barriers = 0;
  for (const auto& [name, kernel] : ptx::counters().kernels) {
    all.warp_instructions += kernel.warp_instructions;
    all.fp64_instructions += kernel.fp64_instructions;
    all.active_lanes += kernel.active_lanes;
    all.sectors_read += kernel.sectors_read;
    all.sectors_written += kernel.sectors_written;
    const bool searches = has(name, "GenomeAccess)1");
    if (searches || !sample.trials) barriers += static_cast<double>(kernel.barriers);
    if (!searches) continue;
    const u64 team = has(name, "InterleavedArena") ? 1 : kernel.block_threads;
    steps = static_cast<double>(kernel.step_lanes) / static_cast<double>(team);
    moves = kernel.move_lanes != 0 ? static_cast<double>(kernel.move_lanes) : steps;
  }
  constexpr double kSectorBytes = 32;
  const auto instructions = static_cast<double>(all.warp_instructions);
  return {{"case", subject.name},
          {"call", sample.trials ? "improve" : "evaluate"},
          {"instructions_per_move", instructions / moves},
          {"fp64_share", static_cast<double>(all.fp64_instructions) / instructions},
          {"active_lanes", static_cast<double>(all.active_lanes) / instructions},
          {"barriers_per_step", barriers / steps},
          {"moves_per_step", moves / steps},
          {"bytes_per_move",
           kSectorBytes * static_cast<double>(all.sectors_read + all.sectors_written) / moves},
          {"individuals", sample.individuals},
          {"trials", sample.trials.value_or(0)}};
}

}  // namespace
}  // namespace fabevo::bench

int main() try {
  using namespace fabevo::bench;
  ordered_json list;
  const auto add = [&](const Subject& subject, const Sample& scoring, const Sample& search) {
    list.push_back(costs_of(subject, scoring));
    list.push_back(costs_of(subject, search));
  };
  add(lattice_subject(12), {8}, {2, 300});
  add(lattice_subject(16), {2}, {1, 100});
  add(grouping_subject(60), {32}, {4, 1200});
  add(grouping_subject(1000), {2}, {1, 3000});
  add(loading_subject(200), {32}, {2, 2000});
  add(capacity_subject(60), {256}, {64, 20});
  std::cout << list.dump(1) << '\n';
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
