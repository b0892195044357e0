// Generated problems on which to check or time the kernels.
#pragma once

#include <memory>

#include "host/ga/operators.hpp"
#include "kernels/backends/backend.hpp"

namespace fabevo {

/// A generated problem, with the operators of a plain genetic algorithm.
struct TestInstance {
  EvaluatorFactory make_evaluator;
  std::shared_ptr<const Operators> operators;
  u32 size;  ///< The count of its views, parts, products or orders.

  /// A feasible score in the user's units.
  std::function<double(const Score&)> objective;

  /// The greatest value of each gene, for a peer that sees whole numbers from zero. If there are
  /// more genes than genome words, each gene is a bit.
  std::vector<Word> highest;

  /// An initial population, with the same individuals every time.
  [[nodiscard]] Population population(u32 count) const {
    return sample_population(*operators, count);
  }
};

/// A round of the pricing of column generation, on a generated problem.
struct PricingSample {
  EvaluatorFactory make_evaluator;
  Population chains;
};

/// A short run of a wide search, on a generated problem.
struct WideSample {
  std::string name;
  WideFactory make_search;
  WideRun run;

  /// Goes through the whole schedule, in batches of so many rounds. Returns every plan.
  [[nodiscard]] std::vector<Genome> plans(const BackendOptions& options, ThreadPool& pool,
                                          u32 rounds_per_batch) const;
};

/// Runs one kernel on fixed input, and returns every bit of its output.
struct KernelCheck {
  std::string name;
  std::function<std::vector<u64>(const BackendOptions&, ThreadPool&)> run;
  /// Set if it calls an Evaluator: a LaunchLimits::work_per_clock_check at which its tasks are
  /// paused.
  std::optional<u32> work_per_pause{};
};

/// So many individuals that a team which is one thread takes a second, in a grid of one block.
inline constexpr u32 kIndividualsForThreads = 259;

/// Appends a check of `evaluate` and one of `improve`.
void add_checks(const std::string& name, const TestInstance& instance, u32 trials,
                std::vector<KernelCheck>& checks, u32 individuals = 5);

/// Appends a check of pricing.
void add_check(const std::string& name, const PricingSample& sample, u32 steps,
               std::vector<KernelCheck>& checks);

/// Appends a check of a wide search.
void add_check(const std::string& name, const WideSample& sample, std::vector<KernelCheck>& checks);

/// One size at which a problem's kernels are timed, and their instructions counted.
struct BenchmarkSize {
  u32 size;
  // The counted calls. They are long enough for the start of a search to count for little.
  u32 scored;    ///< Individuals in the call of `evaluate`.
  u32 improved;  ///< Individuals in the call of `improve`.
  u32 trials;
};

/// A form of a problem that has kernels of its own, for counting their instructions.
struct KernelVariant {
  const char* name;
  TestInstance (*instance)();
  BenchmarkSize counted;
};

/// What `fabevo selftest`, the tests and the benchmarks run a problem's kernels on.
struct KernelSamples {
  std::vector<KernelCheck> (*checks)();
  TestInstance (*instance)(u32 size);            ///< An instance of about that TestInstance::size.
  std::vector<BenchmarkSize> benchmarks;         ///< The first is the usual size.
  PricingSample (*pricing)(u32 size) = nullptr;  ///< Null unless the back ends price columns.
  /// The wide searches, at sizes of their own. Null if there are none.
  std::vector<WideSample> (*wide)() = nullptr;
  /// Finds the benefits of many moves from one plan, with the whole back end. Null if there is no
  /// such call.
  void (*evaluate_candidates)(u32 size, const BackendOptions&, ThreadPool&) = nullptr;
  std::vector<KernelVariant> variants{};
};

}  // namespace fabevo
