#pragma once

#include "fabevo/genes.hpp"
#include "src/report/report.hpp"

namespace fabevo {

/// A problem as someone else's algorithm sees it: whole numbers in, an objective out. It must not
/// outlive the Instance that made it.
struct Genotype {
  std::vector<GeneRange> genes;
  bool maximized = false;
  OpenProblem open;
  std::function<double(const Score&)> objective;
  std::function<Report(const Genome&)> report;

  u32 genome_words = static_cast<u32>(genes.size());
  /// Writes genes, which are in range, into a genome of zeros.
  std::function<void(std::span<const i64>, std::span<Word>)> pack = [](auto values, auto genome) {
    std::ranges::copy(values, genome.begin());
  };
  std::function<double(const Score&)> violation = [](const Score& score) {
    return static_cast<double>(score.violation);
  };
};

/// A gene for each name, from 0 to `highest`.
inline std::vector<GeneRange> like_genes(std::span<const std::string> names, i64 highest) {
  std::vector<GeneRange> genes;
  for (const std::string& name : names) genes.push_back({0, highest, name});
  return genes;
}

}  // namespace fabevo
