#include "fabevo/evaluator.hpp"

#include <fmt/core.h>

#include <mutex>

#include "src/api/contents.hpp"
#include "src/api/parameters.hpp"
#include "src/app/job.hpp"
#include "src/app/settings.hpp"
#include "src/io/text.hpp"

namespace fabevo {

struct PopulationEvaluator::Contents {
  Contents(const Problem& its_problem, const Options& options)
      : problem(its_problem.contents_),
        encoding(problem->loaded.instance().encoding()),
        pool(read_threads(options)),
        evaluator(encoding.make_evaluator(read_settings(options, Communicator()).backend, pool)) {}

  /// The kernels trust their genomes, so this is where each gene is checked.
  [[nodiscard]] Population encode(std::span<const i64> genomes) const {
    const std::vector<GeneRange>& genes = encoding.genes;
    const std::size_t count = genomes.size() / genes.size();
    if (genomes.size() % genes.size() != 0 || count >= kNone) {
      throw InputError(fmt::format("{} numbers do not make whole genomes of {} genes",
                                   genomes.size(), genes.size()));
    }
    Population population(static_cast<u32>(count), encoding.genome_words);
    for (u32 i = 0; i < count; ++i) {
      const auto values = genomes.subspan(i * genes.size(), genes.size());
      for (std::size_t g = 0; g < genes.size(); ++g) {
        if (values[g] >= genes[g].lowest && values[g] <= genes[g].highest) continue;
        throw InputError(fmt::format("genome {}, gene {} ({}): expected {} to {}, found {}", i, g,
                                     quote(genes[g].name), genes[g].lowest, genes[g].highest,
                                     values[g]));
      }
      encoding.encode(values, population.genome(i));
    }
    return population;
  }

  std::shared_ptr<const Problem::Contents> problem;
  GenomeEncoding encoding;
  ThreadPool pool;
  std::unique_ptr<Evaluator> evaluator;
  std::mutex turn;
};

PopulationEvaluator::PopulationEvaluator(const Problem& problem, const Parameters& parameters)
    : contents_(std::make_shared<Contents>(problem,
                                           to_options(parameters, "an evaluator", backend_options())
                                               .over(problem.contents_->options))) {}

const std::vector<GeneRange>& PopulationEvaluator::genes() const {
  return contents_->encoding.genes;
}

bool PopulationEvaluator::maximized() const { return contents_->encoding.maximized; }

std::string PopulationEvaluator::backend() const {
  const std::scoped_lock lock(contents_->turn);
  return std::string(contents_->evaluator->backend());
}

std::vector<Fitness> PopulationEvaluator::evaluate(std::span<const i64> genomes,
                                                   const std::atomic<bool>* interrupt) {
  Population population = contents_->encode(genomes);
  if (population.size() == 0) return {};
  const StopToken stop(std::nullopt, interrupt);
  {
    const std::scoped_lock lock(contents_->turn);
    contents_->evaluator->evaluate(population, stop);
  }
  if (stop.requested()) throw Interrupted("interrupted before every genome was scored");
  const GenomeEncoding& encoding = contents_->encoding;
  std::vector<Fitness> fitness(population.size());
  for (u32 i = 0; i < population.size(); ++i)
    fitness[i] = {encoding.objective(population.score(i)), encoding.violation(population.score(i))};
  return fitness;
}

Result PopulationEvaluator::plan(std::span<const i64> genome) const {
  if (genome.size() != genes().size())
    throw InputError(fmt::format("a genome has {} genes, not {}", genes().size(), genome.size()));
  const Population one = contents_->encode(genome);
  Report report = contents_->encoding.report({one.genome(0).begin(), one.genome(0).end()});
  return Result({as_evaluation(std::move(report), contents_->problem->spec)});
}

}  // namespace fabevo
