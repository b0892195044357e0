#include "src/app/job.hpp"

#include <fmt/format.h>

#include <cmath>

#include "host/support/error.hpp"
#include "src/app/checkpoint.hpp"
#include "src/app/read_options.hpp"
#include "src/app/settings.hpp"
#include "src/io/files.hpp"

namespace fabevo {
namespace {

constexpr u32 kMaxRuns = 100'000;
constexpr u64 kIdentityTopic = 0;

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

Report labelled(Report report, const ProblemKind& kind, std::string method) {
  if (!report.violations.empty()) report.status = Status::kInfeasible;
  report.problem = kind.name;
  report.method = std::move(method);
  return report;
}

}  // namespace

std::vector<OptionSpec> search_options(const ProblemKind& kind) {
  return joined(
      {{{"method", "NAME", fmt::format("{} (default: auto)", fmt::join(kind.methods, ", "))}},
       engine_options(),
       {{"runs", "N", "repeat with the next seeds, keep the best, and give statistics"},
        {"evaluate", "PLAN", "score this plan, and name what it violates"},
        {"start-from", "PLAN", "start from this plan, and never end worse"},
        {"checkpoint", "FILE", "save the search there as it goes, and resume if the file exists"},
        {"checkpoint-every", "SECONDS", "between saves (default: 60; 0 is every generation)"}},
       backend_options()});
}

Report as_assessment(Report report, const ProblemKind& kind) {
  report.effort.backend = "reference";
  return labelled(std::move(report), kind, "evaluate");
}

Job::Job(const ProblemKind& kind, const Options& options, Observer observer, Crew& crew)
    : kind_(kind),
      options_(options),
      observer_(std::move(observer)),
      crew_(crew),
      stop_(read_time_limit(options, observer_.callbacks.interrupt)),
      settings_(read_settings(options, crew)),
      threads_(read_threads(options)),
      runs_(options.count("runs", 1, kMaxRuns)),
      seconds_between_saves_(options.number("checkpoint-every", {0, 1e9}).value_or(60)),
      assess_only_(options.has("evaluate")) {
  settings_.method = kind.methods[options.choice("method", kind.methods)];
  if (!settings_.population && fills_by_default(options, settings_.method)) settings_.fills = true;
  settings_.on_idle_gpu = observer_.inform;
  settings_.backend.warn = observer_.warn;
  settings_.on_progress = observer_.callbacks.on_progress;
  if (assess_only_ && options.has("start-from"))
    throw InputError("give --evaluate or --start-from, not both");
  if (options.has("checkpoint-every") && !options.has("checkpoint"))
    throw InputError("--checkpoint-every needs --checkpoint FILE");
  if (crew.size() > settings_.islands) {
    observer_.warn(fmt::format("--islands {} leaves {} of the {} ranks idle", settings_.islands,
                               crew.size() - settings_.islands, crew.size()));
  }
}

Report Job::run(const Study& study) {
  read_plan();
  const Identity identity =
      identity_of(kind_, study, options_, settings_, plan_ ? &*plan_ : nullptr);
  require_ranks_agree(identity);
  if (crew_.leads() && !assess_only_) open_journal(identity, study);

  Report report;
  try {
    report = assess_only_ && plan_ ? study.instance().assess(*plan_) : run_all(study.instance());
  } catch (const InfeasibleError& error) {
    report.violations = {error.what()};
  }
  if (journal_) journal_->save();
  if (report.runs.empty()) report.seed = settings_.seed;
  report.interrupted = stop_.interrupted();
  report.total_seconds = clock_.seconds();
  return assess_only_ ? as_assessment(std::move(report), kind_)
                      : labelled(std::move(report), kind_, settings_.method);
}

void Job::read_plan() {
  if (const auto source = options_.table(assess_only_ ? "evaluate" : "start-from")) {
    plan_ = Input({}, kind_.tables, {}, read_options(options_, observer_.warn))
                .other(*source, kind_.plan);
  }
}

void Job::require_ranks_agree(const Identity& identity) {
  for (u32 rank = 0; const Identity& theirs : crew_.share(kIdentityTopic, identity)) {
    if (const auto other = difference(theirs, identity))
      throw InputError(fmt::format("rank {} was given {}", rank, *other));
    ++rank;
  }
}

void Job::open_journal(const Identity& identity, const Study& study) {
  const auto path = options_.text("checkpoint");
  if (!path) return;
  auto records = read_checkpoint(*path, identity);
  require_writable(*path, study.files());
  remove_abandoned_drafts(*path);
  if (records && observer_.inform) {
    u64 generations = 0;
    for (const SearchRecord& record : *records) generations += record.standing.generation();
    observer_.inform(fmt::format("resuming from {}, at generation {}", *path, generations));
  }
  const auto save = [path = *path, identity, warn = observer_.warn](const auto& latest) {
    try {
      write_checkpoint(path, identity, latest);
    } catch (const OutputError& error) {
      warn(fmt::format("{}; the search goes on", error.what()));
    }
  };
  journal_.emplace(std::move(records).value_or(std::vector<SearchRecord>()), seconds_between_saves_,
                   save);
}

Report Job::run_once(const Instance& instance, ThreadPool& pool, u32 index) {
  Settings settings = settings_;
  settings.seed += index;
  Run run(settings, pool, stop_.share(1.0 / (runs_.value_or(1) - index)), &crew_,
          journal_ ? &*journal_ : nullptr);
  Report report = instance.solve(run, plan_ ? &*plan_ : nullptr);
  report.seed = settings.seed;
  report.effort = run.effort();
  // Later runs are as wide as this one, so that one number repeats them all.
  if (!settings_.population) settings_.population = report.effort.population;
  return report;
}

Report Job::run_all(const Instance& instance) {
  ThreadPool pool(threads_);
  Report best = run_once(instance, pool, 0);
  const auto first = best.objective.number();
  if (!runs_ || !first) return best;
  std::vector<double> objectives{*first};
  for (u32 index = 1;
       index < runs_.value_or(1) && !stop_.requested() && best.effort.failure.empty(); ++index) {
    Report other = run_once(instance, pool, index);
    objectives.push_back(other.objective.number().value_or(0));
    const double lead = objectives.back() - best.objective.number().value_or(0);
    if (best.maximized ? lead > 0 : lead < 0) std::swap(best, other);
    add_effort(best.effort, other.effort);
  }
  best.runs = statistics(objectives, best.maximized);
  return best;
}

}  // namespace fabevo
