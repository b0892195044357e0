#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "fabevo/genes.hpp"
#include "fabevo/problem.hpp"

namespace fabevo {

/// The arguments of PopulationEvaluator::improve.
struct Improvement {
  /// The same seed and genomes give the same result. Each place in the population draws
  /// differently.
  std::uint64_t seed = 1;
  /// The most moves to try for a genome. Zero only repairs. By default, as many as `solve` tries.
  std::optional<std::uint32_t> trials{};
};

/// A problem's kernels, for an algorithm of your own. Threads may share one, and then take turns.
class FABEVO_API PopulationEvaluator {
 public:
  /// Takes `backend`, `threads` and `device`. Throws BackendError if that back end is missing.
  explicit PopulationEvaluator(const Problem& problem, const Parameters& parameters = {});

  [[nodiscard]] const std::vector<GeneRange>& genes() const;

  /// Whether a greater objective is better.
  [[nodiscard]] bool maximized() const;

  /// The back end now in use: "reference", "cpu" or "cuda". All give the same bits.
  [[nodiscard]] std::string backend() const;

  /// Scores genomes that lie back to back. Throws InputError for a gene out of its range or a
  /// genome cut short, and Interrupted if `interrupt` is raised.
  [[nodiscard]] std::vector<Fitness> evaluate(std::span<const std::int64_t> genomes,
                                              const std::atomic<bool>* interrupt = nullptr);

  /// The same for genes of one byte each, which are an eighth as much to read.
  [[nodiscard]] std::vector<Fitness> evaluate_bytes(std::span<const std::uint8_t> genomes,
                                                    const std::atomic<bool>* interrupt = nullptr);

  /// The same for a lattice, with eight genes in a byte and the first in its highest bit. Each
  /// genome is padded with zeros to whole bytes.
  [[nodiscard]] std::vector<Fitness> evaluate_packed(std::span<const std::byte> genomes,
                                                     const std::atomic<bool>* interrupt = nullptr);

  /// Repairs each genome, runs the problem's local search from it, and replaces it unless the
  /// result is worse. Returns the fitness of the genomes as they then are. The first call also
  /// prepares the search, which for a lattice or a loading means working out its bound. If this
  /// throws, as evaluate() does, the genomes are unchanged.
  std::vector<Fitness> improve(std::span<std::int64_t> genomes, const Improvement& improvement = {},
                               const std::atomic<bool>* interrupt = nullptr);

  /// The warnings since this was last called. There is one if `auto` has given up a failing GPU.
  [[nodiscard]] std::vector<std::string> take_warnings();

  /// The plan that one genome stands for, as `--evaluate` would report it.
  [[nodiscard]] Result plan(std::span<const std::int64_t> genome) const;

 private:
  struct Contents;

  std::shared_ptr<Contents> contents_;
};

}  // namespace fabevo
