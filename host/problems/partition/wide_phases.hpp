#pragma once

#include "host/problems/partition/column_search.hpp"
#include "host/solve/wide_runner.hpp"

namespace fabevo::partition {

/// The wide searches of a partitioning problem (kernels/problems/partition/wide/method.hpp).
struct WideProblem {
  WideFactory annealing;
  /// Price and dive, from first duals in the units of pricing. Empty if it does not suit the costs.
  std::function<WideFactory(std::vector<float> duals)> dive{};
};

/// The phases of the wide searches. No rule tells which will do better, so each has a short trial,
/// and the winner has the rest of the time.
class WidePhases {
 public:
  /// Whether a wide search is likely to beat the memetic search on so many items.
  static bool pay(const WideProblem& problem, std::size_t items);

  /// All the arguments must outlive this, and the optimizer must have a feasible plan.
  WidePhases(GeneticOptimizer& optimizer, const WideProblem& problem,
             const std::function<ColumnProblem()>& columns, const Tuning& tuning)
      : optimizer_(optimizer),
        problem_(problem),
        columns_(columns),
        effort_(tuning.wide_effort),
        annealing_(optimizer, annealing_method()) {}

  /// Runs each method that suits the plan, with a fixed amount of work.
  void run_trials();

  /// WideRunner::use_remaining_time, for the method that has given the best plan. On a small plan,
  /// annealing leaves that time to the memetic search.
  void use_remaining_time();

  /// Whether price and dive has run.
  [[nodiscard]] bool has_dived() const { return diving_.has_value(); }

  /// The plans of the best runs of both methods, the best first.
  [[nodiscard]] std::vector<Individual> results() const;

 private:
  [[nodiscard]] WideMethod annealing_method() const;
  [[nodiscard]] WideMethod dive_method() const;
  [[nodiscard]] bool dive_may_pay() const;

  GeneticOptimizer& optimizer_;
  const WideProblem& problem_;
  const std::function<ColumnProblem()>& columns_;
  double effort_;
  WideRunner annealing_;
  std::optional<WideRunner> diving_;
};

}  // namespace fabevo::partition
