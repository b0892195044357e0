#include "bench/pagmo.hpp"

#include <algorithm>
#include <pagmo/algorithms/sga.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problem.hpp>

namespace fabevo::bench {

namespace {

/// Writes pagmo's genes as a genome: a bit each if they are more than its words, else a word each.
void encode(std::span<const double> genes, std::span<Word> genome) {
  if (genes.size() == genome.size()) {
    for (std::size_t i = 0; i < genes.size(); ++i) genome[i] = static_cast<Word>(genes[i]);
    return;
  }
  for (std::size_t word = 0; word < genome.size(); ++word) {
    Word bits = 0;
    for (std::size_t i = std::min(genes.size(), (word + 1) * kWordBits); i-- > word * kWordBits;)
      bits = (2 * bits) + static_cast<int>(genes[i]);
    genome[word] = bits;
  }
}

/// The operators of pagmo's sga, by its names.
struct SgaOperators {
  const char* crossover;
  double crossover_rate;
  const char* mutation;
};

/// The best of its four crossovers and two of its mutations, in a trial of each pair on each
/// benchmark. Binomial crossover at a rate of one half is uniform crossover.
SgaOperators operators_for(const std::string& subject) {
  if (subject.starts_with("lattice")) return {"binomial", 0.5, "polynomial"};
  if (subject.starts_with("capacity")) return {"sbx", 0.9, "polynomial"};
  if (subject.starts_with("grouping")) return {"sbx", 0.9, "uniform"};
  return {"binomial", 0.5, "uniform"};
}

}  // namespace

struct PagmoSearch::State {
  const Subject& subject;
  unsigned seed;
  ThreadPool pool{1};
  std::unique_ptr<Evaluator> evaluator =
      subject.instance.make_evaluator({Backend::kCpu, 0, {}}, pool);
  Population one{1, subject.instance.operators->genome_words()};
  Score best = Score::unscored();
  pagmo::population population{};
};

struct PagmoSearch::Problem {
  State* state = nullptr;

  /// One number in the order of the scores, as sga takes no constraints.
  [[nodiscard]] pagmo::vector_double fitness(const pagmo::vector_double& genes) const {
    encode(genes, state->one.genome(0));
    state->evaluator->evaluate(state->one, StopToken());
    const Score score = state->one.score(0);
    state->best = std::min(state->best, score);
    if (!score.feasible()) return {0x1p130 * static_cast<double>(score.violation)};
    return {(0x1p64 * static_cast<double>(score.primary)) + static_cast<double>(score.secondary)};
  }

  [[nodiscard]] std::pair<pagmo::vector_double, pagmo::vector_double> get_bounds() const {
    const std::vector<Word>& highest = state->subject.instance.highest;
    return {pagmo::vector_double(get_nix()), pagmo::vector_double(highest.begin(), highest.end())};
  }
  [[nodiscard]] std::size_t get_nix() const { return state->subject.instance.highest.size(); }
};

PagmoSearch::PagmoSearch(const Subject& subject, u32 population, unsigned seed)
    : state_(new State{subject, seed}) {
  state_->population = pagmo::population(Problem{state_.get()}, 0, seed);
  const Population first = subject.instance.population(population);
  pagmo::vector_double genes(subject.instance.highest.size());
  const bool in_bits = first.genome_words() < genes.size();
  for (u32 i = 0; i < population; ++i) {
    for (u32 gene = 0; gene < genes.size(); ++gene) {
      const Word value = in_bits ? static_cast<Word>(test_bit(first.genome(i).data(), gene))
                                 : first.genome(i)[gene];
      genes[gene] = value % (subject.instance.highest[gene] + 1);
    }
    state_->population.push_back(genes);
  }
}

PagmoSearch::~PagmoSearch() = default;

void PagmoSearch::evolve(unsigned generations) {
  const auto [crossover, rate, mutation] = operators_for(state_->subject.name);
  const double one_gene = 1.0 / static_cast<double>(state_->subject.instance.highest.size());
  const pagmo::sga algorithm(generations, rate, 1, one_gene, 1, 2, crossover, mutation,
                             "tournament", state_->seed += 1000);
  state_->population = algorithm.evolve(std::move(state_->population));
}

Score PagmoSearch::best() const { return state_->best; }

}  // namespace fabevo::bench
