// Loads a machine-loading problem from a folder, and solves it while watching its progress.
#include <fabevo/fabevo.hpp>
#include <iostream>

int main(int argc, char** argv) try {
  const auto problem = fabevo::Problem::load("loading", argc > 1 ? argv[1] : "data/loading-fms1");

  const auto show = [](const fabevo::Progress& progress) {
    if (progress.generation % 5 == 0 && progress.objective)
      std::cout << "generation " << progress.generation << ": " << *progress.objective << '\n';
  };
  const fabevo::Result result =
      problem.solve({{"method", "ga"}, {"generations", 20}}, {.on_progress = show});

  std::cout << result.status() << ", COF " << result.objective().value_or(0) << '\n';
  for (const std::vector<fabevo::Value>& row : result.table("left_out").rows)
    std::cout << "left out: part " << std::get<std::string>(row.front()) << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
