// fabevo-sweep FILE.html [SECONDS]: CPU against GPU, in real searches and in scoring alone.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iostream>
#include <map>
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

/// A generated case, and the populations at which to search it.
struct SearchCase {
  const ProblemSpec& problem;
  Sample sample;
  std::vector<std::string> populations;

  [[nodiscard]] std::string name() const {
    std::string joined = problem.name;
    for (std::size_t i = 1; i < sample.size.size(); i += 2)
      joined += (i == 1 ? "" : "x") + sample.size[i];
    return joined;
  }
};

/// Each problem's usual case, and then large ones, whose time goes to the wide searches whatever
/// the population.
std::vector<SearchCase> search_cases() {
  const std::multimap<std::string, std::vector<std::string>> large{
      {"loading", {"--parts", "2000", "--machines", "100"}},
      {"loading", {"--parts", "2000", "--machines", "300"}},
      {"grouping", {"--products", "2000"}},
      {"similarity", {"--orders", "2000"}}};
  std::vector<SearchCase> cases;
  for (const ProblemSpec& problem : problem_specs()) {
    cases.push_back({problem, problem.benchmark_sample, {"fill", "64", "512"}});
    for (auto [size, end] = large.equal_range(problem.name); size != end; ++size)
      cases.push_back({problem, {size->second, problem.benchmark_sample.options}, {"fill"}});
  }
  return cases;
}

void generate(const SearchCase& subject, const std::filesystem::path& folder) {
  std::vector<std::string> arguments{"generate", subject.problem.name, "--out", folder.string()};
  const std::vector<std::string>& size = subject.sample.size;
  arguments.insert(arguments.end(), size.begin(), size.end());
  std::ostringstream log;
  if (cli::run_program(arguments, {log, log, false, nullptr}) != 0)
    throw std::runtime_error(log.str());
}

Report search(const ProblemSpec& problem, const std::filesystem::path& folder,
              const Processor& processor, const std::string& population, double seconds) {
  Options options;
  const std::vector<std::string>& given = problem.benchmark_sample.options;
  for (std::size_t i = 0; i < given.size(); i += 2) options.add(given[i].substr(2), given[i + 1]);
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
  void add_searches(const SearchCase& subject, const std::filesystem::path& folder,
                    double seconds) {
    generate(subject, folder);
    Chart quality{Chart::kLines, subject.name() + ": best plan so far", "seconds", "objective"};
    for (const Processor& processor : processors_) {
      for (const std::string& population : subject.populations) {
        if (processor.threads == 1 && population != "fill") continue;
        const Report found = search(subject.problem, folder, processor, population, seconds);
        const SearchStats& stats = found.stats;
        const double objective = found.objective.number().value_or(NAN);
        searches_.add({subject.name(), processor.name, population, stats.population.value_or(0),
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

  /// Times scoring by population at the usual size, and by size from a tenth of that to ten times.
  void add_scoring(const ProblemSpec& problem) {
    const Subject usual(problem, problem.kernels.benchmarks.front().size);
    const u32 middle = usual.instance.size;
    Chart by_population = chart(usual.name + ": evaluate", "population");
    for (const u32 population : {32, 256, 2048, 16384})
      measure(usual, population, population, by_population);
    Chart by_size = chart(problem.name + ": evaluate, by size", "genes");
    for (const u32 size : {middle / 10, middle, middle * 10}) {
      const Subject subject(problem, size);
      measure(subject, kUsualPopulation, subject.instance.size, by_size);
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
      {"case", "place", "asked", "population", "generations", "evaluations", "objective"}};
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
  for (const SearchCase& subject : search_cases())
    sweep.add_searches(subject, cases / subject.name(), seconds);
  for (const fabevo::ProblemSpec& problem : fabevo::problem_specs()) sweep.add_scoring(problem);
  sweep.write(argv[1]);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
