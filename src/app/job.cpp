#include "src/app/job.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "host/support/error.hpp"
#include "src/app/checkpoint.hpp"
#include "src/app/read_options.hpp"
#include "src/app/settings.hpp"
#include "src/io/files.hpp"

namespace fabevo {
namespace {

constexpr u32 kMaxRuns = 100'000;
constexpr u64 kFingerprintTag = 0;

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

void add_stats(SearchStats& total, const SearchStats& part) {
  total.generations += part.generations;
  total.evaluations += part.evaluations;
  total.search_seconds += part.search_seconds;
  total.backend_seconds += part.backend_seconds;
  if (!part.failure.empty()) total.failure = part.failure;
}

/// Gives the report's own objective to all the phases that ended with its plan, since a search may
/// have had it in fixed point, and the report's bound to the last.
void end_with_result(Report& report) {
  const bool is_feasible = report.violations.empty();
  const std::optional<double> exact = is_feasible ? report.objective.number() : std::nullopt;
  const std::optional<double> searched = report.phases.back().objective;
  for (PhaseRecord& phase : report.phases) {
    if (!searched || phase.objective != searched) continue;
    if (phase.bound == searched) phase.bound = exact;
    phase.objective = exact;
  }
  report.phases.back().objective = exact;
  report.phases.back().bound = is_feasible ? report.bound : std::nullopt;
}

Report labelled(Report report, const ProblemSpec& problem, std::string method) {
  if (!report.violations.empty()) report.status = Status::kInfeasible;
  report.problem = problem.name;
  report.method = std::move(method);
  return report;
}

}  // namespace

std::vector<OptionSpec> search_options(const ProblemSpec& problem) {
  return joined(
      {{{"method", "NAME", fmt::format("{} (default: auto)", fmt::join(problem.methods, ", "))}},
       engine_options(),
       problem.search_options,
       {{"runs", "N", "repeat with the next seeds, keep the best, and give statistics"},
        {"evaluate", "PLAN", "score this plan, and name what it violates"},
        {"start-from", "PLAN", "start from what still applies of this plan, and never end worse"},
        {"checkpoint", "FILE", "save the search there as it goes, and resume if the file exists"},
        {"checkpoint-every", "SECONDS", "time between saves (default: 60; 0 is every generation)"}},
       backend_options()});
}

Report as_evaluation(Report report, const ProblemSpec& problem) {
  report.stats.backend = "reference";
  return labelled(std::move(report), problem, "evaluate");
}

Job::Job(const ProblemSpec& problem, const Options& options, Observer observer, Communicator& comm)
    : problem_(problem),
      options_(options),
      observer_(std::move(observer)),
      comm_(comm),
      stop_(read_time_limit(options, observer_.callbacks.interrupt)),
      settings_(read_settings(options, comm)),
      threads_(read_threads(options)),
      runs_(options.count("runs", 1, kMaxRuns)),
      seconds_between_saves_(options.number("checkpoint-every", {0, 1e9}).value_or(60)),
      evaluate_only_(options.has("evaluate")) {
  observer_.warn = [this, tell = observer_.warn](const std::string& message) {
    const std::scoped_lock lock(warning_);
    if (std::ranges::count(warnings_, message) != 0) return;
    warnings_.push_back(message);
    tell(message);
  };
  method_ = options.choice("method", problem.methods);
  if (!settings_.population && fills_by_default(options, problem.methods[method_]))
    settings_.fills = true;
  settings_.on_idle_gpu = observer_.inform;
  settings_.backend.warn = observer_.warn;
  settings_.backend.starter =
      std::make_shared<cuda::GpuStarter>(problem.name, observer_.inform, stop_);
  settings_.on_progress = observer_.callbacks.on_progress;
  settings_.on_phase = observer_.on_phase;
  if (evaluate_only_ && options.has("start-from"))
    throw InputError("give --evaluate or --start-from, not both");
  if (options.has("checkpoint-every") && !options.has("checkpoint"))
    throw InputError("--checkpoint-every needs --checkpoint FILE");
  if (comm.size() > settings_.islands) {
    observer_.warn(fmt::format("--islands {} leaves {} of the {} ranks idle", settings_.islands,
                               comm.size() - settings_.islands, comm.size()));
  }
}

void Job::add_reading(const LoadedInput& loaded, Report& report) {
  report.inputs = loaded.uses();
  if (plan_) report.inputs.emplace_back(*plan_->use()).table = "plan";
  for (const std::string& warning : report.warnings) observer_.warn(warning);
  report.warnings = loaded.warnings();
  report.warnings.insert(report.warnings.end(), warnings_.begin(), warnings_.end());
}

Report Job::read_only(const LoadedInput& loaded) {
  read_plan();
  Report report;
  report.problem = problem_.name;
  add_reading(loaded, report);
  return report;
}

Report Job::run(const LoadedInput& loaded) {
  read_plan();
  const JobFingerprint fingerprint =
      fingerprint_of(problem_, loaded, options_, settings_, plan_ ? &*plan_ : nullptr);
  require_ranks_agree(fingerprint);
  if (comm_.is_root() && !evaluate_only_) open_checkpoints(fingerprint, loaded);

  if (!evaluate_only_) wait_for_gpu();

  Report report;
  try {
    report = evaluate_only_ && plan_ ? loaded.instance().evaluate_plan(*plan_)
                                     : run_all(loaded.instance());
  } catch (const InfeasibleError& error) {
    report.violations = {error.what()};
  }
  if (checkpoints_) checkpoints_->save();
  if (report.runs.empty()) report.seed = settings_.seed;
  report.interrupted = stop_.interrupted();
  report.total_seconds = clock_.seconds();
  report.job_phases = std::move(phases_);
  report.options = options_.as_typed(
      joined({problem_.options, input_options(problem_), search_options(problem_)}));
  add_reading(loaded, report);
  return evaluate_only_ ? as_evaluation(std::move(report), problem_)
                        : labelled(std::move(report), problem_, problem_.methods[method_]);
}

/// Under `cuda`, the wait comes before any plan that an interrupt could lose.
void Job::wait_for_gpu() {
  const BackendOptions& options = settings_.backend;
  if (options.backend != Backend::kCuda || stop_.requested()) return;
  options.starter->wait(options.device);
  if (stop_.requested() && !stop_.interrupted())
    observer_.warn("starting the GPU took all of --time-limit, so there was no search");
}

void Job::read_plan() {
  if (const auto source = options_.table(evaluate_only_ ? "evaluate" : "start-from")) {
    plan_ = Input({}, problem_.tables, {}, read_options(options_, observer_.warn))
                .read_plan(*source, problem_.plan_for(options_));
  }
}

void Job::require_ranks_agree(const JobFingerprint& fingerprint) {
  for (u32 rank = 0;
       const JobFingerprint& theirs : comm_.all_gather(kFingerprintTag, fingerprint)) {
    if (const auto other = difference(theirs, fingerprint))
      throw InputError(fmt::format("rank {} was given {}", rank, *other));
    ++rank;
  }
}

void Job::open_checkpoints(const JobFingerprint& fingerprint, const LoadedInput& loaded) {
  const auto path = options_.text("checkpoint");
  if (!path) return;
  auto records = read_checkpoint(*path, fingerprint);
  require_writable(*path, loaded.files());
  if (records && observer_.inform) {
    u64 generations = 0;
    for (const SearchRecord& record : *records) generations += record.progress.generation();
    observer_.inform(fmt::format("resuming from {}, at generation {}", *path, generations));
  }
  const auto save = [path = *path, fingerprint, warn = observer_.warn](const auto& latest) {
    try {
      write_checkpoint(path, fingerprint, latest);
    } catch (const OutputError& error) {
      warn(fmt::format("{}; the search goes on", error.what()));
    }
  };
  checkpoints_.emplace(std::move(records).value_or(std::vector<SearchRecord>()),
                       seconds_between_saves_, save);
}

Report Job::run_once(const Instance& instance, ThreadPool& pool, u32 index) {
  Settings settings = settings_;
  settings.seed += index;
  SolveContext context(settings, pool, stop_.slice(1.0 / (runs_.value_or(1) - index)), &comm_,
                       checkpoints_ ? &*checkpoints_ : nullptr);
  Report report = instance.solve(method_, context, plan_ ? &*plan_ : nullptr);
  report.seed = settings.seed;
  report.stats = context.stats();
  report.phases = context.phases();
  end_with_result(report);
  phases_.insert(phases_.end(), report.phases.begin(), report.phases.end());
  // Later runs are as wide as this one, so that one number repeats them all.
  if (!settings_.population) settings_.population = report.stats.population;
  return report;
}

Report Job::run_all(const Instance& instance) {
  ThreadPool pool(threads_);
  phases_ = {{.name = "input", .seconds = clock_.seconds()}};
  Report best = run_once(instance, pool, 0);
  const auto first = best.objective.number();
  if (!runs_ || !first) return best;
  std::vector<double> objectives;  // Of the feasible plans.
  if (best.violations.empty()) objectives.push_back(*first);
  for (u32 index = 1; index < runs_.value_or(1) && !stop_.requested() && best.stats.failure.empty();
       ++index) {
    Report other = run_once(instance, pool, index);
    const double objective = other.objective.number().value_or(0);
    const double lead = objective - best.objective.number().value_or(0);
    if (other.violations.empty()) {
      objectives.push_back(objective);
      if (!best.violations.empty() || (best.maximized ? lead > 0 : lead < 0))
        std::swap(best, other);
    }
    add_stats(best.stats, other.stats);
  }
  if (!objectives.empty()) best.runs = statistics(objectives, best.maximized);
  return best;
}

}  // namespace fabevo
