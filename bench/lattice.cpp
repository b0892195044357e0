#include "bench/subject.hpp"
#include "host/engine/bit_operators.hpp"
#include "host/lattice/generate.hpp"

namespace fabevo::bench {
namespace {

constexpr double kShareChosen = 0.05;

class LatticeSubject final : public Subject, Operators {
 public:
  explicit LatticeSubject(u32 dimensions) : problem_(views_of(dimensions)) {}

  [[nodiscard]] std::unique_ptr<Evaluator> open(Backend backend, ThreadPool& pool) const override {
    return open_evaluator(problem_, {backend, 0, {}}, pool);
  }
  [[nodiscard]] const Operators& operators() const override { return *this; }
  [[nodiscard]] u32 genes() const override { return problem_.size(); }

  [[nodiscard]] u32 genome_words() const override { return words_for_bits(genes()); }
  void create(std::span<Word> genome, const Breeding& breeding) const override {
    random_bits(genome, genes(), kShareChosen, breeding.random);
  }
  void cross(std::span<Word> child, std::span<const Word> other,
             const Breeding& breeding) const override {
    one_point_crossover(child, other, genes(), breeding.random);
  }
  void mutate(std::span<Word> child, double rate, const Breeding& breeding) const override {
    flip_bits(child, genes(), rate, breeding.random);
  }

 private:
  static lattice::Views views_of(u32 dimensions) {
    lattice::Model model = lattice::generate({.dimensions = dimensions}).model;
    model.budget = static_cast<u128>(static_cast<double>(model.total_rows()) * kShareChosen);
    return model.to_integers();
  }

  lattice::Problem problem_;
};

}  // namespace

std::unique_ptr<Subject> lattice_subject(u32 dimensions) {
  return std::make_unique<LatticeSubject>(dimensions);
}

}  // namespace fabevo::bench
