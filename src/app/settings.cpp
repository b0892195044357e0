#include "src/app/settings.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>

namespace fabevo {
namespace {

constexpr u32 kMaxPopulation = 1U << 30;
constexpr u32 kMaxGenerations = 2'000'000'000;
constexpr u32 kMaxDevice = 1023;

/// The ranks on a node take its GPUs in turn.
u32 usual_device(Backend backend, const Communicator& comm) {
  if (comm.rank_on_node() == 0 || backend == Backend::kCpu || backend == Backend::kReference)
    return 0;
  return comm.rank_on_node() % std::max(static_cast<u32>(cuda::find_devices().devices.size()), 1U);
}

constexpr std::string_view kFill = "fill";

/// The number that the user gave, if it was one.
std::optional<u32> read_population(const Options& options) {
  if (options.text("population") == kFill) return std::nullopt;
  try {
    return options.count("population", 2, kMaxPopulation);
  } catch (const InputError&) {
    options.fail("population", fmt::format("fill, or a whole number from 2 to {}", kMaxPopulation));
  }
}

}  // namespace

std::vector<OptionSpec> engine_options() {
  return {{"time-limit", "SECONDS", "search this long in all, unless the plan is proven optimal"},
          {"seed", "N", "seed of the random numbers (default: 1)"},
          {"population", "N",
           "individuals on each island, from 2, or fill for as many as keep the back end busy "
           "(default: the method's, but fill for ga and auto under --time-limit)"},
          {"generations", "N", "stop after this many (default: the method's rule)"},
          {"crossover", "P", "crossover rate (default: the method's)"},
          {"mutation", "P", "mutation rate (default: the method's)"},
          {"islands", "N", "populations, spread over the GPUs or the MPI ranks (default: 1)"}};
}

std::vector<OptionSpec> backend_options() {
  return {{"backend", "NAME", "auto, cpu, cuda or reference: never changes the answer"},
          {"threads", "N", "CPU threads (default: all)"},
          {"device", "N", "which GPU (default: 0, or all for islands)"}};
}

Settings read_settings(const Options& options, const Communicator& comm) {
  const auto backend = options.choice<Backend>("backend", {"auto", "reference", "cpu", "cuda"});
  const auto chosen = options.count("device", 0, kMaxDevice);
  const auto device = static_cast<int>(chosen ? *chosen : usual_device(backend, comm));
  Settings settings{.seed = options.seed(),
                    .islands = options.count("islands", 1, kMaxIslands).value_or(1),
                    .population = read_population(options),
                    .fills = options.text("population") == kFill,
                    .generations = options.count("generations", 0, kMaxGenerations),
                    .crossover = options.number("crossover", {0, 1}),
                    .mutation = options.number("mutation", {0, 1}),
                    .target = options.number("target", {-HUGE_VAL, HUGE_VAL}),
                    .backend = {backend, device, {}},
                    .every_gpu = !chosen && comm.size() == 1,
                    .on_progress = {}};
  if (backend == Backend::kCuda) cuda::require_device(cuda::find_devices(), device);
  return settings;
}

bool fills_by_default(const Options& options, std::string_view method) {
  return options.has("time-limit") && (method == "auto" || method == "ga");
}

StopToken read_time_limit(const Options& options, const std::atomic<bool>* interrupt) {
  return StopToken(options.number("time-limit", Range::positive(1e9)), interrupt);
}

u32 read_threads(const Options& options) {
  return options.count("threads", 1, ThreadPool::kMaxThreads).value_or(0);
}

}  // namespace fabevo
