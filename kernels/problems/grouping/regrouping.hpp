// Grouping from today's lines. The genome and the score are those of partition/lines.hpp.
#pragma once

#include "kernels/problems/grouping/problem.hpp"

namespace fabevo::grouping {

/// The demand and its lines.
struct RegroupingData : Data {
  partition::Lines lines;

  [[nodiscard]] FABEVO_HD u32 genome_words() const { return items.count + 1; }

  /// The score of a genome, from that of its labels as a plain grouping.
  template <class Team>
  FABEVO_HD Score with_moves(Team& team, const Score& plain, const Word* genome) const {
    return partition::with_moves(plain, lines.count_moves(team, items.count, genome),
                                 genome[items.count]);
  }
};

/// Owns the arrays behind RegroupingData.
class Regrouping {
 public:
  /// The goal must not be the least slack. `line_of` is as in partition::Lines, but not padded.
  Regrouping(Problem plain, u32 lines, std::vector<u32> line_of)
      : plain_(std::move(plain)), lines_(lines), line_of_(std::move(line_of)) {
    line_of_.resize(whole_warps(size()), kNone);
  }

  [[nodiscard]] const Problem& plain() const { return plain_; }
  [[nodiscard]] u32 size() const { return plain_.size(); }

  template <class Uploader = HostPointers>
  [[nodiscard]] RegroupingData kernel_data(Uploader&& upload = {}) const {
    return {plain_.kernel_data(upload), {lines_, upload(line_of_)}};
  }

 private:
  Problem plain_;
  u32 lines_;
  std::vector<u32> line_of_;
};

std::unique_ptr<Evaluator> reference_evaluator(const Regrouping& problem);
std::unique_ptr<Evaluator> cpu_evaluator(const Regrouping& problem, ThreadPool& pool);
std::unique_ptr<Evaluator> cuda_evaluator(const Regrouping& problem, int device);

}  // namespace fabevo::grouping
