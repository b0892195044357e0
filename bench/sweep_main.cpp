// fabevo-sweep FILE.html [SECONDS]: CPU against GPU, in real searches and in scoring alone.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iostream>
#include <sstream>

#include "bench/subjects.hpp"
#include "src/app/job.hpp"
#include "src/cli/program.hpp"
#include "src/io/files.hpp"
#include "src/problems/registry.hpp"
#include "src/report/format.hpp"
#include "src/report/writers.hpp"

namespace fabevo::bench {
namespace {

constexpr u32 kUsualPopulation = 1024;

/// Individuals scored per second, in the best of a few short spells.
double rate(const Subject& subject, const Processor& processor, Population population) {
  constexpr int kSpells = 3;
  constexpr double kSpellSeconds = 0.02;
  ThreadPool pool(processor.threads);
  const auto evaluator = subject.instance.make_evaluator({processor.backend, 0, {}}, pool);
  double best = 0;
  for (int spell = 0; spell < kSpells; ++spell) {
    const Stopwatch watch;
    u32 calls = 0;
    for (; watch.seconds() < kSpellSeconds; ++calls) evaluator->evaluate(population, StopToken());
    best = std::max(best, static_cast<double>(calls) * population.size() / watch.seconds());
  }
  return best;
}

std::string processor_name() {
  std::ifstream facts("/proc/cpuinfo");
  for (std::string line; std::getline(facts, line);) {
    if (line.starts_with("model name")) return line.substr(line.find(':') + 2);
  }
  return "not named by the system";
}

/// A generated case, and the options that it is solved with.
struct SearchCase {
  std::string problem;
  std::vector<std::string> size;
  std::map<std::string, std::string> options;
};

void generate(const SearchCase& job, const std::filesystem::path& folder) {
  std::vector<std::string> arguments{"generate", job.problem, "--out", folder.string()};
  arguments.insert(arguments.end(), job.size.begin(), job.size.end());
  std::ostringstream log;
  if (cli::run_program(arguments, {log, log, false, nullptr}) != 0)
    throw std::runtime_error(log.str());
}

Report search(const ProblemSpec& problem, const SearchCase& job,
              const std::filesystem::path& folder, const Processor& processor,
              const std::string& population, double seconds) {
  Options options;
  for (const auto& [name, value] : job.options) options.add(name, value);
  options.add("method", "ga");
  options.add("time-limit", std::to_string(seconds));
  options.add("population", population);
  options.add("backend", processor.backend == Backend::kCuda ? "cuda" : "cpu");
  if (processor.threads != 0) options.add("threads", std::to_string(processor.threads));
  const Warn warn = [](const std::string& text) { std::cerr << text << '\n'; };
  const LoadedInput loaded(problem, folder, options, warn);
  Communicator alone;
  return Job(problem, options, {warn, warn, {}}, alone).run(loaded);
}

class Sweep {
 public:
  Sweep() {
    std::ostringstream devices;
    cli::run_program(std::vector<std::string>{"devices"}, {devices, devices, false, nullptr});
    report_.problem = "benchmark";
    report_.summary = {{"CPU against GPU", "real searches and scoring alone, with transfers"}};
    report_.summary.emplace_back("Processor", processor_name());
    std::istringstream lines(devices.str());
    for (std::string line; std::getline(lines, line);)
      report_.summary.emplace_back("Back end", line);
    report_.summary.emplace_back("Columns", "cpu1 is one thread, and cpu all of them");
  }

  /// Runs `--method ga` on a generated case at several populations, on each back end.
  void add_searches(const SearchCase& job, const std::filesystem::path& folder, double seconds) {
    const ProblemSpec& problem = require_problem(job.problem);
    generate(job, folder);
    Chart quality{Chart::kLines, job.problem + ": best plan so far", "seconds", "objective"};
    for (const Processor& processor : processors_) {
      for (const std::string population : {"fill", "64", "512"}) {
        if (processor.threads == 1 && population != "fill") continue;
        const Report found = search(problem, job, folder, processor, population, seconds);
        const SearchStats& stats = found.stats;
        const double objective = found.objective.number().value_or(NAN);
        searches_.add({job.problem, processor.name, population, stats.population.value_or(0),
                       stats.generations, stats.evaluations, objective});
        Series& curve = quality.series.emplace_back(Series{
            fmt::format("{}, {}", processor.name, stats.population.value_or(0)), Series::kSteps});
        for (const Progress& progress : stats.history) {
          curve.x.push_back(progress.seconds);
          curve.y.push_back(progress.objective.value_or(objective));
        }
        curve.x.push_back(found.total_seconds);
        curve.y.push_back(objective);
      }
    }
    report_.charts.push_back(std::move(quality));
  }

  /// The second of the sizes is the usual one.
  void add_scoring(Subject (*make)(u32), const std::array<u32, 3>& sizes) {
    const Subject usual = make(sizes[1]);
    Chart by_population = chart(usual.name + ": evaluate", "population");
    for (const u32 population : {32, 256, 2048, 16384})
      measure(usual, population, population, by_population);
    Chart by_size =
        chart(usual.name.substr(0, usual.name.find_first_of("0123456789")) + ": evaluate, by size",
              "genes");
    for (const u32 size : sizes) {
      const Subject subject = make(size);
      measure(subject, kUsualPopulation, subject.instance.genes, by_size);
    }
    report_.charts.insert(report_.charts.end(), {by_population, by_size});
  }

  void write(const std::filesystem::path& path) {
    report_.tables = {searches_, table_};
    for (const auto& [label, sentence] : report_.summary)
      std::cout << label << ": " << sentence << '\n';
    for (const ResultTable& table : report_.tables) write_csv(table, std::cout << '\n');
    OutputFiles files;
    files.add(path, [&](std::ostream& file) { write_html(report_, file); });
    files.commit();
  }

 private:
  [[nodiscard]] Chart chart(std::string title, std::string across) const {
    Chart made{.kind = Chart::kLines,
               .title = std::move(title),
               .x_title = std::move(across),
               .y_title = "individuals per second",
               .small = true,
               .logarithmic = true};
    for (const Processor& processor : processors_) made.series.push_back({processor.name});
    return made;
  }

  void measure(const Subject& subject, u32 size, double x, Chart& chart) {
    const Population population = subject.instance.population(size);
    table_.add({subject.name, size});
    for (std::size_t i = 0; i < processors_.size(); ++i) {
      chart.series[i].x.push_back(x);
      table_.add(
          {std::round(chart.series[i].y.emplace_back(rate(subject, processors_[i], population)))});
    }
    if (processors_.back().backend != Backend::kCuda) table_.add({"no GPU"});
  }

  std::vector<Processor> processors_ = processors();
  ResultTable searches_{
      "searches",
      {"problem", "place", "asked", "population", "generations", "evaluations", "objective"}};
  ResultTable table_{"individuals_scored_per_second",
                     {"problem", "population", "cpu1", "cpu", "cuda"}};
  Report report_;
};

}  // namespace
}  // namespace fabevo::bench

int main(int argc, char** argv) try {
  using namespace fabevo::bench;
  if (argc != 2 && argc != 3)
    throw std::invalid_argument("usage: fabevo-sweep FILE.html [SECONDS]");
  fabevo::require_writable(argv[1]);
  const double seconds = argc == 3 ? std::stod(argv[2]) : 5;
  const std::filesystem::path cases = std::filesystem::absolute(argv[0]).parent_path() / "cases";
  Sweep sweep;
  for (const SearchCase& job :
       std::vector<SearchCase>{{"lattice", {"--dimensions", "12"}, {{"budget", "5%"}}},
                               {"loading", {"--parts", "200"}, {}},
                               {"capacity", {"--products", "60"}, {}},
                               {"grouping", {"--products", "300"}, {{"objective", "sse"}}},
                               {"similarity", {"--orders", "300"}, {{"batch-size", "5"}}}}) {
    sweep.add_searches(job, cases / job.problem, seconds);
  }
  sweep.add_scoring(lattice_subject, {9, 12, 16});
  sweep.add_scoring(loading_subject, {20, 200, 2000});
  sweep.add_scoring(capacity_subject, {6, 60, 600});
  sweep.add_scoring(grouping_subject, {6, 60, 600});
  sweep.write(argv[1]);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
