#include "src/job.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "host/error.hpp"
#include "src/io/read_options.hpp"

namespace fabevo {
namespace {

constexpr u32 kMaxPopulation = 1U << 30;
constexpr u32 kMaxGenerations = 2'000'000'000;
constexpr u32 kMaxRuns = 100'000;
constexpr u32 kMaxDevice = 1023;

Settings read_settings(const ProblemKind& kind, const Options& options, const Observer& observer) {
  Settings settings{
      .method = kind.methods[options.choice("method", kind.methods)],
      .seed = options.seed(),
      .population = options.count("population", 2, kMaxPopulation),
      .generations = options.count("generations", 0, kMaxGenerations),
      .crossover = options.number("crossover", {0, 1}),
      .mutation = options.number("mutation", {0, 1}),
      .backend = {options.choice<Backend>("backend", {"auto", "reference", "cpu", "cuda"}),
                  static_cast<int>(options.count("device", 0, kMaxDevice).value_or(0)),
                  observer.warn},
      .on_progress = observer.on_progress};
  if (settings.backend.backend == Backend::kCuda) cuda::require_device(settings.backend.device);
  return settings;
}

Input::Files replaced_tables(const ProblemKind& kind, const Options& options) {
  Input::Files files;
  for (const TableSpec& table : kind.tables) {
    if (const auto file = options.text(table.name)) files.emplace(table.name, *file);
  }
  return files;
}

Fields statistics(const std::vector<double>& objectives, bool maximized) {
  const auto count = static_cast<double>(objectives.size());
  const double first = objectives.front();
  double shift = 0;
  for (const double value : objectives) shift += (value - first) / count;
  double squares = 0;
  for (const double value : objectives)
    squares += (value - first - shift) * (value - first - shift);
  const auto [least, most] = std::ranges::minmax(objectives);
  return {{"count", objectives.size()},
          {"mean", first + shift},
          {"best", maximized ? most : least},
          {"worst", maximized ? least : most},
          {"standard_deviation", count > 1 ? std::sqrt(squares / (count - 1)) : 0.0}};
}

void add_effort(Effort& total, const Effort& part) {
  total.generations += part.generations;
  total.evaluations += part.evaluations;
  total.search_seconds += part.search_seconds;
  total.backend_seconds += part.backend_seconds;
  if (!part.failure.empty()) total.failure = part.failure;
}

}  // namespace

std::vector<OptionSpec> input_options(const ProblemKind& kind) {
  std::vector<OptionSpec> specs;
  for (const TableSpec& table : kind.tables) {
    std::vector<std::string> columns;
    for (const ColumnSpec& column : table.columns) {
      columns.push_back(column.required ? std::string(column.name)
                                        : fmt::format("[{}]", column.name));
    }
    specs.push_back({std::string(table.name), "FILE",
                     fmt::format("{} table: {}", table.required ? "this" : "this optional",
                                 fmt::join(columns, ", "))});
  }
  specs.insert(
      specs.end(),
      {{"column", "NAME=HEADER", "your header for one of those columns; repeatable"},
       {"sheet", "TABLE=SHEET", "your workbook's sheet for one of those tables; repeatable"},
       {"encoding", "NAME", "of text files, if not UTF-8, UTF-16 or Windows-1252"},
       {"delimiter", "CHAR", "between cells, if it is not found right; or 'tab'"},
       {"decimal", "MARK", "point or comma, where the numbers leave it open"}});
  return specs;
}

std::vector<OptionSpec> search_options(const ProblemKind& kind) {
  return {{"method", "NAME", fmt::format("{} (default: auto)", fmt::join(kind.methods, ", "))},
          {"time-limit", "SECONDS", "search this long in all, unless the plan is proven optimal"},
          {"seed", "N", "of the random numbers (default: 1)"},
          {"population", "N", "individuals, from 2 (default: the method's)"},
          {"generations", "N", "stop after this many (default: the method's rule)"},
          {"crossover", "P", "crossover rate (default: the method's)"},
          {"mutation", "P", "mutation rate (default: the method's)"},
          {"runs", "N", "repeat with the next seeds, keep the best, and give statistics"},
          {"evaluate", "PLAN", "score this plan, and name what it violates"},
          {"start-from", "PLAN", "start from this plan, and never end worse"},
          {"backend", "NAME", "auto, cpu, cuda or reference: never changes the answer"},
          {"threads", "N", "CPU threads (default: all)"},
          {"device", "N", "which GPU (default: 0)"}};
}

Job::Job(const ProblemKind& kind, const std::filesystem::path& input, const Options& options,
         const Observer& observer)
    : kind_(kind),
      stop_(options.number("time-limit", Range::positive(1e9)), observer.interrupt),
      settings_(read_settings(kind, options, observer)),
      threads_(options.count("threads", 1, ThreadPool::kMaxThreads).value_or(0)),
      runs_(options.count("runs", 1, kMaxRuns)),
      assess_only_(options.has("evaluate")),
      input_(input, kind.tables, replaced_tables(kind, options),
             read_options(options, observer.warn)) {
  if (assess_only_ && options.has("start-from")) {
    throw InputError("give --evaluate or --start-from, not both");
  }
  instance_ = kind.load(input_, options);
  input_.require_headers_used();
  if (const auto path = options.text(assess_only_ ? "evaluate" : "start-from")) {
    plan_ = input_.other(*path, kind.plan);
  }
}

Report Job::run() {
  Report report;
  report.seed = settings_.seed;
  try {
    report = assess_only_ && plan_ ? instance_->assess(*plan_) : run_all();
  } catch (const InfeasibleError& error) {
    report.violations = {error.what()};
  }
  if (!report.violations.empty()) report.status = Status::kInfeasible;
  if (assess_only_) report.effort.backend = "reference";
  report.problem = kind_.name;
  report.method = assess_only_ ? "evaluate" : settings_.method;
  report.total_seconds = clock_.seconds();
  return report;
}

Report Job::run_once(ThreadPool& pool, u32 index) {
  Settings settings = settings_;
  settings.seed += index;
  Run run(settings, pool, stop_.share(1.0 / (runs_.value_or(1) - index)));
  Report report = instance_->solve(run, plan_ ? &*plan_ : nullptr);
  report.seed = settings.seed;
  report.effort = run.effort();
  return report;
}

Report Job::run_all() {
  ThreadPool pool(threads_);
  Report best = run_once(pool, 0);
  const auto first = best.objective.number();
  if (!runs_ || !first) return best;
  std::vector<double> objectives{*first};
  for (u32 index = 1;
       index < runs_.value_or(1) && !stop_.requested() && best.effort.failure.empty(); ++index) {
    Report other = run_once(pool, index);
    objectives.push_back(other.objective.number().value_or(0));
    const double lead = objectives.back() - best.objective.number().value_or(0);
    if (best.maximized ? lead > 0 : lead < 0) std::swap(best, other);
    add_effort(best.effort, other.effort);
  }
  best.runs = statistics(objectives, best.maximized);
  return best;
}

}  // namespace fabevo
