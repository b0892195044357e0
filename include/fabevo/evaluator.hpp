#pragma once

#include <span>

#include "fabevo/genes.hpp"
#include "fabevo/problem.hpp"

namespace fabevo {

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

  /// The plan that one genome stands for, as `--evaluate` would report it.
  [[nodiscard]] Result plan(std::span<const std::int64_t> genome) const;

 private:
  struct Contents;

  std::shared_ptr<Contents> contents_;
};

}  // namespace fabevo
