#pragma once

#include <map>

#include "host/problems/partition/constraints.hpp"
#include "host/solve/solve_context.hpp"
#include "kernels/problems/grouping/problem.hpp"

namespace fabevo::grouping {

/// An archive of the plan of least SSE at each ATR.
class ParetoFront {
 public:
  /// Plans that break the rules are left out. `rules` must outlive this.
  explicit ParetoFront(const partition::Constraints& rules) : rules_(rules) {}

  /// The score is that for `problem`.
  void insert(const Problem& problem, const Individual& plan) {
    if (plan.score == Score::unscored() || !rules_.allows_plan(plan.genome)) return;
    const Data data = problem.kernel_data();
    const Score by_sse{0, static_cast<u64>(data.sse_of(plan.score)), 0};
    best_[data.atr_of(plan.score)].take_if_better(plan.genome, by_sse);
  }

  void insert(const Problem& problem, const EliteArchive& elites) {
    for (const auto& [atr, elite] : elites) insert(problem, elite);
  }

  /// Scores and inserts plans, and returns the first of those that has the best score.
  Individual insert(const Problem& problem, const std::vector<Genome>& plans, ThreadPool& pool) {
    const auto evaluator = cpu_evaluator(problem, pool);
    Individual best;
    for (const Genome& plan : plans) {
      const Individual scored{plan, score_one(*evaluator, plan)};
      best.take_if_better(plan, scored.score);
      insert(problem, scored);
    }
    return best;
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
  const partition::Constraints& rules_;
  std::map<i64, Individual> best_;
};

}  // namespace fabevo::grouping
