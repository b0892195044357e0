#include "fabevo/evaluator.hpp"

#include <fmt/core.h>

#include <future>
#include <mutex>
#include <utility>

#include "src/api/contents.hpp"
#include "src/api/genome_codec.hpp"
#include "src/api/parameters.hpp"
#include "src/app/job.hpp"
#include "src/app/settings.hpp"

namespace fabevo {

struct PopulationEvaluator::Contents {
  Contents(const Problem& its_problem, const Options& options)
      : problem(its_problem.contents_),
        encoding(problem->loaded.instance().encoding()),
        settings(settings_from(options)),
        pool(read_threads(options)),
        codec(encoding, pool),
        evaluator(encoding.make_evaluator(settings.backend, pool)) {}

  [[nodiscard]] Settings settings_from(const Options& options) {
    Settings read = read_settings(options, Communicator());
    read.backend.warn = [this](const std::string& text) { warnings.push_back(text); };
    read.backend.starter = std::make_shared<cuda::GpuStarter>(problem->spec.name);
    return read;
  }

  /// Double buffering: while a GPU scores one part of the genomes, the threads pack the next.
  template <class Element>
  std::vector<Fitness> evaluate(std::span<const Element> genomes, const StopToken& stop) {
    const u32 count = codec.count(genomes);
    const std::scoped_lock lock(turn);
    const u32 part = part_size(count);
    const auto encode_from = [&](u32 begin) {
      return codec.encode(genomes, begin, begin + std::min(part, count - begin));
    };
    std::vector<Fitness> fitness;
    fitness.reserve(count);
    for (Population population = encode_from(0); population.size() != 0;) {
      const u32 end = static_cast<u32>(fitness.size()) + population.size();
      auto next =
          std::async(end < count ? std::launch::async : std::launch::deferred, encode_from, end);
      score(population, stop);
      for (u32 i = 0; i < population.size(); ++i)
        fitness.push_back(fitness_of(population.score(i)));
      population = next.get();
    }
    return fitness;
  }

  std::vector<Fitness> improve(std::span<i64> genomes, const Improvement& improvement,
                               const StopToken& stop) {
    const u32 count = codec.count<i64>(genomes);
    if (count == 0) return {};
    const std::scoped_lock lock(turn);
    Population before = codec.encode<i64>(genomes, 0, count);
    Population after = before;
    prepare_search(stop);
    searcher->improve(after, {improvement.seed, 0, improvement.trials.value_or(search.trials)},
                      stop);
    // A search may rank plans by a goal of its own, and may end worse than it began.
    score(before, stop);
    score(after, stop);
    std::vector<Fitness> fitness;
    const std::size_t genes = encoding.genes.size();
    for (u32 i = 0; i < count; ++i) {
      if (!(before.score(i) < after.score(i)))
        codec.decode(after.genome(i), genomes.subspan(i * genes, genes));
      fitness.push_back(fitness_of(std::min(before.score(i), after.score(i))));
    }
    return fitness;
  }

  /// On the CPU there is one part. A GPU gets a few, each of which fills it.
  [[nodiscard]] u32 part_size(u32 count) const {
    constexpr u32 kMaxParts = 8;
    if (evaluator->backend() != "cuda") return count;
    return std::max(divide_up(count, kMaxParts), evaluator->gpu_width(std::nullopt));
  }

  void score(Population& population, const StopToken& stop) const {
    evaluator->evaluate(population, stop);
    if (stop.requested()) throw Interrupted("interrupted before every genome was scored");
  }

  [[nodiscard]] Fitness fitness_of(const Score& score) const {
    return {encoding.objective(score), encoding.violation(score)};
  }

  void prepare_search(const StopToken& stop) {
    if (searcher) return;
    SolveContext context(settings, pool, stop);
    search = encoding.local_search
                 ? encoding.local_search(context)
                 : LocalSearch{encoding.make_evaluator, static_cast<u32>(encoding.genes.size())};
    if (stop.requested()) throw Interrupted("interrupted before the local search began");
    searcher = search.make_evaluator(settings.backend, pool);
  }

  std::shared_ptr<const Problem::Contents> problem;
  GenomeEncoding encoding;
  std::vector<std::string> warnings;
  Settings settings;
  ThreadPool pool;
  GenomeCodec codec;
  std::unique_ptr<Evaluator> evaluator;
  LocalSearch search{};
  std::unique_ptr<Evaluator> searcher;  // Null until the first improve().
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
  return contents_->evaluate(genomes, StopToken(std::nullopt, interrupt));
}

std::vector<Fitness> PopulationEvaluator::evaluate_bytes(std::span<const std::uint8_t> genomes,
                                                         const std::atomic<bool>* interrupt) {
  return contents_->evaluate(genomes, StopToken(std::nullopt, interrupt));
}

std::vector<Fitness> PopulationEvaluator::evaluate_packed(std::span<const std::byte> genomes,
                                                          const std::atomic<bool>* interrupt) {
  return contents_->evaluate(genomes, StopToken(std::nullopt, interrupt));
}

std::vector<Fitness> PopulationEvaluator::improve(std::span<i64> genomes,
                                                  const Improvement& improvement,
                                                  const std::atomic<bool>* interrupt) {
  return contents_->improve(genomes, improvement, StopToken(std::nullopt, interrupt));
}

std::vector<std::string> PopulationEvaluator::take_warnings() {
  const std::scoped_lock lock(contents_->turn);
  return std::exchange(contents_->warnings, {});
}

Result PopulationEvaluator::plan(std::span<const i64> genome) const {
  if (genome.size() != genes().size())
    throw InputError(fmt::format("a genome has {} genes, not {}", genes().size(), genome.size()));
  const Population one = contents_->codec.encode(genome, 0, 1);
  Report report = contents_->encoding.report({one.genome(0).begin(), one.genome(0).end()});
  return Result({as_evaluation(std::move(report), contents_->problem->spec)});
}

}  // namespace fabevo
