#pragma once

#include <map>

#include "host/ga/genetic_algorithm.hpp"
#include "kernels/problems/grouping/data.hpp"

namespace fabevo::grouping {

/// An archive of the plan of least SSE at each ATR.
class ParetoFront {
 public:
  void insert(const Data& data, std::span<const Word> plan, const Score& score) {
    if (score == Score::unscored()) return;
    best_[data.atr_of(score)].take_if_better(plan, {0, static_cast<u64>(data.sse_of(score)), 0});
  }

  /// A plan with its ATR, and its SSE in fixed point.
  struct Point {
    i64 atr;
    i64 sse;
    Genome plan;
  };

  /// The plans that no other dominates, fewest tools first.
  [[nodiscard]] std::vector<Point> points() const {
    std::vector<Point> points;
    for (const auto& [atr, best] : best_) {
      const auto sse = static_cast<i64>(best.score.primary);
      if (points.empty() || sse < points.back().sse) points.push_back({atr, sse, best.genome});
    }
    return points;
  }

  /// The plans of points().
  [[nodiscard]] std::vector<Genome> plans() const {
    std::vector<Genome> plans;
    for (Point& point : points()) plans.push_back(std::move(point.plan));
    return plans;
  }

 private:
  std::map<i64, Individual> best_;
};

}  // namespace fabevo::grouping
