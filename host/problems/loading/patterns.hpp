#pragma once

#include <cmath>
#include <functional>

#include "host/problems/loading/knapsack.hpp"
#include "host/problems/loading/tuning.hpp"
#include "kernels/problems/loading/problem.hpp"

namespace fabevo::loading {

/// The alternatives that one machine takes, in ascending order. They fit it.
using Pattern = std::vector<u32>;

/// The plans that a node of branch and price stands for.
struct Restriction {
  enum class Part : std::uint8_t { kFree, kSelected, kLeftOut };

  explicit Restriction(const Data& data) : parts(data.parts), is_barred(data.alternatives) {
    for (u32 part = 0; part < data.parts; ++part)
      parts[part] = data.is_required(part) ? Part::kSelected : Part::kFree;
  }

  /// Leaves a part out, and bars its alternatives.
  void leave_out(const Data& data, u32 part);

  /// Whether the subproblem selects a part with this Lagrangian profit.
  [[nodiscard]] bool selects(u32 part, double profit) const {
    return parts[part] == Part::kFree ? profit > 0 : parts[part] == Part::kSelected;
  }

  std::vector<Part> parts;
  std::vector<bool> is_barred;  ///< Per alternative.
};

/// The subproblem of the Dantzig-Wolfe decomposition. The rule that a selected part has each
/// operation done once, and another part none, is relaxed by a dual for each operation. That leaves
///
///     COF <= constant + sum over parts of max(0, batch value + its duals)
///                     + sum over machines of the best (pattern value - its duals)
///
/// Under pooled overtime, the limit on all time is relaxed by its multiplier in the relaxation.
class PatternPricing {
 public:
  /// Evaluator::improve, for knapsacks_of() the problem.
  using SolveKnapsacks = std::function<void(Population&, const LocalSearchParams&)>;

  static KnapsackProblem knapsacks_of(const Data& data);

  /// The problem must have its hints. It and the other references must outlive this.
  PatternPricing(const Problem& problem, const Tuning& tuning, ThreadPool& pool,
                 SolveKnapsacks solve);

  /// Duals at which the bound is no worse than the relaxation's.
  [[nodiscard]] std::vector<double> first_duals() const;

  /// Finds the best pattern of each machine, and returns the bound on the plans of `node`.
  double price(std::span<const double> duals, const Restriction& node);

  /// Per machine: what the last price() found.
  [[nodiscard]] const Pattern& pattern(u32 machine) const { return results_[machine].ids; }

  [[nodiscard]] const Data& data() const { return data_; }
  [[nodiscard]] double constant() const { return constant_; }
  [[nodiscard]] double part_profit(u32 part, std::span<const double> duals) const;
  [[nodiscard]] double value(u32 machine, const Pattern& pattern) const;

  /// Knapsack::Result::work, summed over all calls.
  [[nodiscard]] u64 work() const { return work_; }

 private:
  Data data_;
  const Tuning& tuning_;
  ThreadPool& pool_;
  double time_value_;  // COF per unit of time worked.
  double overtime_cost_;
  double constant_;
  double rounding_;  // More than the rounding error of a bound.
  SolveKnapsacks solve_;
  KnapsackData room_;
  Population genomes_;  // Per machine.
  std::vector<Knapsack> knapsacks_;
  std::vector<Knapsack::Result> results_;
  u64 work_ = 0;
};

/// The duals with the least bound so far.
struct BestDuals {
  std::vector<double> duals;
  double bound = HUGE_VAL;

  bool take_if_better(const std::vector<double>& other, double other_bound) {
    if (other_bound >= bound) return false;
    *this = {other, other_bound};
    return true;
  }
};

/// The volume algorithm: a subgradient method that moves along a running mean of the subgradients.
/// It aims at `target`, the COF of a plan, and calls `on_step` after each price().
BestDuals run_volume_algorithm(PatternPricing& pricing, double target, const Tuning& tuning,
                               const StopToken& stop, const std::function<void(u32 step)>& on_step);

}  // namespace fabevo::loading
