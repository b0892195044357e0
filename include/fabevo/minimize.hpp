#pragma once

#include <span>

#include "fabevo/export.hpp"
#include "fabevo/genes.hpp"
#include "fabevo/progress.hpp"
#include "fabevo/table.hpp"

namespace fabevo {

/// Fills in `fitness` for genomes that lie back to back. It is called on the caller's thread, and
/// what it throws is passed on.
using BatchObjective =
    std::function<void(std::span<const std::int64_t> genomes, std::span<Fitness> fitness)>;

/// The result of minimize().
struct BestFound {
  std::vector<std::int64_t> genome;
  Fitness fitness;
  std::uint32_t generations = 0;
  std::uint64_t evaluations = 0;
};

/// Runs the genetic algorithm on an objective of your own: least violation first, then least
/// objective. Takes `seed`, `population`, `generations`, `crossover`, `mutation` (per gene),
/// `islands`, `time-limit` and `threads`. A gene may have up to 2^32 values. Throws InputError for
/// a fitness that is not a number, and Interrupted if stopped before any genome is scored.
FABEVO_API BestFound minimize(std::span<const GeneRange> genes, const BatchObjective& objective,
                              const Parameters& parameters = {}, const Callbacks& callbacks = {});

}  // namespace fabevo
