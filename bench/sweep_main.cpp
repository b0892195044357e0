// fabevo-sweep FILE.html: CPU against GPU, by population and by problem size.

#include <cmath>
#include <fstream>
#include <iostream>

#include "bench/subjects.hpp"
#include "src/cli/program.hpp"
#include "src/io/files.hpp"
#include "src/report/format.hpp"
#include "src/report/writers.hpp"

#include <sstream>

namespace fabevo::bench {
namespace {

constexpr u32 kUsualPopulation = 1024;

/// Individuals per second, in the best of a few short spells.
double rate(const Subject& subject, const Place& place, Population population, bool improve) {
  constexpr int kSpells = 3;
  constexpr double kSpellSeconds = 0.02;
  constexpr u32 kTrials = 64;
  ThreadPool pool(place.threads);
  const auto evaluator = subject.specimen.open({place.backend, 0, {}}, pool);
  double best = 0;
  for (int spell = 0; spell < kSpells; ++spell) {
    const Stopwatch watch;
    u32 calls = 0;
    for (; watch.seconds() < kSpellSeconds; ++calls) {
      improve ? evaluator->improve(population, {1, calls, kTrials}, Stop())
              : evaluator->evaluate(population, Stop());
    }
    best = greater(best, static_cast<double>(calls) * population.size() / watch.seconds());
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

class Sweep {
 public:
  Sweep() {
    std::ostringstream devices;
    cli::run_program(std::vector<std::string>{"devices"}, {devices, devices, false, nullptr});
    report_.problem = "benchmark";
    report_.summary = {{"CPU against GPU", "individuals per second, with transfers"}};
    report_.summary.emplace_back("Processor", processor_name());
    std::istringstream lines(devices.str());
    for (std::string line; std::getline(lines, line);)
      report_.summary.emplace_back("Back end", line);
    report_.summary.emplace_back(
        "Columns",
        "cpu1 is one thread, and cpu all of them; improve is a local search of 64 trials");
  }

  /// The second of the sizes is the usual one.
  void add(Subject (*make)(u32), const std::array<u32, 3>& sizes) {
    const Subject usual = make(sizes[1]);
    Chart by_population = chart(usual.name + ": evaluate", "population");
    for (const u32 population : {32, 256, 2048, 16384})
      measure(usual, population, false, population, by_population);
    Chart searches = chart(usual.name + ": improve", "population");
    for (const u32 population : {8, 64, 512})
      measure(usual, population, true, population, searches);
    Chart by_size =
        chart(usual.name.substr(0, usual.name.find_first_of("0123456789")) + ": evaluate, by size",
              "genes");
    for (const u32 size : sizes) {
      const Subject subject = make(size);
      measure(subject, kUsualPopulation, false, subject.specimen.genes, by_size);
    }
    by_size.small = false;
    report_.charts.insert(report_.charts.end(), {by_population, searches, by_size});
  }

  void write(const std::filesystem::path& path) {
    report_.tables = {table_};
    for (const auto& [label, sentence] : report_.summary)
      std::cout << label << ": " << sentence << '\n';
    write_csv(table_, std::cout);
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
    for (const Place& place : places_) made.series.push_back({place.name});
    return made;
  }

  void measure(const Subject& subject, u32 size, bool improve, double x, Chart& chart) {
    const Population population = subject.specimen.population(size);
    table_.add({improve ? "improve" : "evaluate", subject.name, size});
    for (std::size_t i = 0; i < places_.size(); ++i) {
      chart.series[i].x.push_back(x);
      table_.add({std::round(
          chart.series[i].y.emplace_back(rate(subject, places_[i], population, improve)))});
    }
    if (places_.back().backend != Backend::kCuda) table_.add({"no GPU"});
  }

  std::vector<Place> places_ = places();
  ResultTable table_{"individuals_per_second",
                     {"call", "problem", "population", "cpu1", "cpu", "cuda"}};
  Report report_;
};

}  // namespace
}  // namespace fabevo::bench

int main(int argc, char** argv) try {
  using namespace fabevo::bench;
  if (argc != 2) throw std::invalid_argument("usage: fabevo-sweep FILE.html");
  fabevo::require_writable(argv[1]);
  Sweep sweep;
  sweep.add(lattice_subject, {9, 12, 16});
  sweep.add(loading_subject, {20, 200, 2000});
  sweep.add(capacity_subject, {6, 60, 600});
  sweep.add(grouping_subject, {6, 60, 600});
  sweep.write(argv[1]);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
