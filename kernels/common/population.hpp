#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "kernels/common/genome.hpp"
#include "kernels/common/score.hpp"

namespace fabevo {

/// One individual's genes.
using Genome = std::vector<Word>;

/// Genomes of one length, packed back to back, and a score for each.
class Population {
 public:
  Population() = default;
  Population(u32 size, u32 genome_words)
      : genome_words_(genome_words),
        words_(std::size_t{size} * genome_words),
        scores_(size, Score::unscored()) {}

  [[nodiscard]] u32 size() const { return static_cast<u32>(scores_.size()); }
  [[nodiscard]] u32 genome_words() const { return genome_words_; }

  [[nodiscard]] std::span<Word> genome(u32 i) {
    return {words_.data() + (std::size_t{i} * genome_words_), genome_words_};
  }
  [[nodiscard]] std::span<const Word> genome(u32 i) const {
    return {words_.data() + (std::size_t{i} * genome_words_), genome_words_};
  }

  [[nodiscard]] Score& score(u32 i) { return scores_[i]; }
  [[nodiscard]] const Score& score(u32 i) const { return scores_[i]; }

  void assign(u32 i, std::span<const Word> words, const Score& score) {
    std::ranges::copy(words, genome(i).begin());
    scores_[i] = score;
  }

  friend bool operator==(const Population&, const Population&) = default;

 private:
  u32 genome_words_ = 0;
  std::vector<Word> words_;
  std::vector<Score> scores_;
};

}  // namespace fabevo
