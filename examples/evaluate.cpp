// Builds a lattice in memory, and scores every plan for it on the back end that you name.
#include <fabevo/fabevo.hpp>
#include <iostream>

int main(int argc, char** argv) try {
  const fabevo::DataTable views{{"view", "rows"},
                                {{"machine+day", 1000}, {"machine", 40}, {"day", 300}, {"()", 1}}};
  const auto problem = fabevo::Problem::build("lattice", {{"views", views}, {"budget", 320}});
  fabevo::PopulationEvaluator evaluator(problem, {{"backend", argc > 1 ? argv[1] : "auto"}});

  // A gene for each view says whether it is chosen.
  const std::size_t genes = evaluator.genes().size();
  std::vector<std::int64_t> genomes;
  for (std::int64_t plan = 0; plan < (1 << genes); ++plan) {
    for (std::size_t gene = 0; gene < genes; ++gene) genomes.push_back((plan >> gene) & 1);
  }

  const std::vector<fabevo::Fitness> fitness = evaluator.evaluate(genomes);
  for (std::size_t plan = 0; plan < fitness.size(); ++plan) {
    if (fitness[plan].violation > 0) continue;
    std::cout << "cost " << fitness[plan].objective << ":";
    for (std::size_t gene = 0; gene < genes; ++gene) {
      if (genomes[(plan * genes) + gene] == 1) std::cout << ' ' << evaluator.genes()[gene].name;
    }
    std::cout << '\n';
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
