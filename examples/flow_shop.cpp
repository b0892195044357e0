// Solves a flow shop with a model of its own, on each back end that is named.
//   flow_shop models/flow_shop.hpp SECONDS cpu cuda
#include <fabevo/fabevo.hpp>
#include <iostream>

namespace {

constexpr int kJobs = 50;
constexpr int kMachines = 20;

/// Times from 1 to 99, by Taillard's generator.
std::vector<int> random_minutes() {
  constexpr std::int64_t kModulus = 2'147'483'647;
  std::vector<int> minutes(std::size_t{kJobs} * kMachines);
  std::int64_t seed = 1;
  for (int& each : minutes) {
    seed = seed * 16'807 % kModulus;
    each = static_cast<int>(1 + (99 * seed / kModulus));
  }
  return minutes;
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv, argv + argc);
  const std::vector<int> minutes = random_minutes();
  const auto problem = fabevo::Problem::compile(words.at(1), "FlowShop", fabevo::Permutation{kJobs},
                                                {{"minutes", {minutes.data(), kMachines, kJobs}}});
  for (std::size_t i = 3; i < words.size(); ++i) {
    // This first run has the model compiled for a GPU before the clock starts.
    const auto brief = problem.solve({{"backend", words[i]}, {"generations", 0}});
    const auto timed = problem.solve({{"backend", words[i]}, {"time-limit", words[2]}});
    std::cout << words[i] << ": " << brief.objective().value_or(0)
              << " minutes after one generation, and " << timed.objective().value_or(0) << " after "
              << words[2] << " s\n";
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
