// What the program knows of a problem.
#pragma once

#include <memory>

#include "fabevo/genes.hpp"
#include "host/ga/local_search.hpp"
#include "host/ga/test_instance.hpp"
#include "host/milp/linear_model.hpp"
#include "host/solve/solve_context.hpp"
#include "kernels/common/tuning.hpp"
#include "src/app/options.hpp"
#include "src/io/table/input.hpp"
#include "src/report/report.hpp"

namespace fabevo {

/// A problem as someone else's algorithm sees it: whole numbers in, an objective out. It must not
/// outlive the Instance that made it.
struct GenomeEncoding {
  std::vector<GeneRange> genes;
  bool maximized = false;
  EvaluatorFactory make_evaluator;
  std::function<double(const Score&)> objective;
  std::function<Report(const Genome&)> report;
  /// Prepares the local search, which may take as long as a bound. Unless this is set, the
  /// evaluator above searches, with a trial for each gene.
  std::function<LocalSearch(SolveContext&)> local_search{};

  /// If not empty, each gene is the bit of a genome that this names, and `encode` and `decode` are
  /// not used.
  std::vector<u32> bit_of_gene{};

  bool is_permutation = false;  ///< No two genes of a genome may be equal.

  u32 extra_words = 0;  ///< What a genome has after its genes. `encode` writes those too.

  /// Writes genes, which are in range, into a genome with a word for each.
  std::function<void(std::span<const i64>, std::span<Word>)> encode = [](auto values, auto genome) {
    std::ranges::copy(values, genome.begin());
  };
  std::function<void(std::span<const Word>, std::span<i64>)> decode = [](auto genome, auto values) {
    std::ranges::copy(genome, values.begin());
  };
  std::function<double(const Score&)> violation = [](const Score& score) {
    return static_cast<double>(score.violation);
  };
};

/// A gene for each name, from 0 to `highest`.
inline std::vector<GeneRange> uniform_gene_ranges(std::span<const std::string> names, i64 highest) {
  std::vector<GeneRange> genes;
  for (const std::string& name : names) genes.push_back({0, highest, name});
  return genes;
}

/// A problem with its tables and options read and checked.
class Instance {
 public:
  Instance() = default;
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;
  virtual ~Instance() = default;

  /// `method` is an index into ProblemSpec::methods, and so a value of the problem's Method.
  /// `start` is a plan table to start from, or null. Throws InfeasibleError if there is no plan.
  [[nodiscard]] virtual Report solve(std::size_t method, SolveContext& context,
                                     const Table* start) const = 0;

  /// Scores a plan table as it is.
  [[nodiscard]] virtual Report evaluate_plan(const Table& plan) const = 0;

  [[nodiscard]] virtual GenomeEncoding encoding() const = 0;

  /// The problem as a linear or integer program, if ProblemSpec::is_linear.
  [[nodiscard]] virtual milp::LinearModel linear_model() const { return {}; }
};

/// What `fabevo generate` can make.
struct Generator {
  std::vector<OptionSpec> options;
  std::vector<ResultTable> (*tables)(const Options& options);
};

/// A generated job, as command-line arguments.
struct Sample {
  std::vector<std::string> size;       ///< The options of `fabevo generate`.
  std::vector<std::string> options{};  ///< The options to solve it with, each with a value.
};

/// A job that is small enough to read, for `fabevo template`.
struct Example {
  std::vector<std::pair<std::string_view, std::string_view>> tables;  ///< Each name, with CSV text.
  std::string_view options{};                                         ///< What to solve it with.
};

/// All that the program knows of a problem: its command, tables, options and samples.
struct ProblemSpec {
  std::string name;
  std::string purpose;
  std::string example;  ///< The arguments after the problem's name.
  std::vector<std::string> methods;
  std::vector<TableSpec> tables;
  TableSpec plan;                          ///< What --evaluate and --start-from read.
  std::vector<std::string> result_tables;  ///< Every table that a report may have.
  std::vector<OptionSpec> options;
  std::vector<TuningValue> tuning;  ///< What --tune can set.
  std::unique_ptr<Instance> (*load)(Input& input, const Options& options);

  Generator generator;
  KernelSamples kernels;
  Sample test_sample;       ///< Small enough for every method to end at once.
  Sample benchmark_sample;  ///< Large enough for a search to take seconds.
  Example template_example;
  bool is_linear = false;  ///< It can be exported as a linear or an integer program.
  /// Those of `options` that name a file for one of a report's documents.
  std::vector<std::string> documents{};
  /// The options of a search that only this problem takes.
  std::vector<OptionSpec> search_options{};
  /// The options that ask another question, each with the plan that answers it.
  std::map<std::string, TableSpec> plan_under{};

  [[nodiscard]] const TableSpec& plan_for(const Options& given) const {
    for (const auto& [option, table] : plan_under) {
      if (given.has(option)) return table;
    }
    return plan;
  }
};

template <class Concrete>
std::unique_ptr<Instance> load_instance(Input& input, const Options& options) {
  return std::make_unique<Concrete>(input, options);
}

}  // namespace fabevo
