#pragma once

#include <set>

#include "host/milp/master_lp.hpp"
#include "host/problems/partition/exact_pricing.hpp"

namespace fabevo::partition {

/// A feasible plan with its total cost.
struct CostedPlan {
  Genome labels;
  double cost;
};

/// A solution of the dual: any plan costs value() plus its groups' reduced costs, or more.
struct Duals {
  std::vector<double> items;
  double group = 0;  ///< Of the limit on the number of groups. Never positive.

  [[nodiscard]] double value(const SetPartitioning& problem) const;
  [[nodiscard]] double reduced_cost(const SetPartitioning& problem, const Members& members) const;
};

/// The restricted master problem: the linear relaxation of set partitioning over a pool of groups.
/// It has a row for each item, and one for the number of groups.
class Master {
 public:
  /// The simplex method cannot take costs or duals of more than this many times the scale.
  static constexpr double kMaxRelativeCost = 1e9;

  /// `scale` is the size of a typical group's cost. A dual may fall below its box where that spares
  /// covering its item more than 1 + `max_surplus` times. The problem must outlive this.
  Master(const SetPartitioning& problem, double scale, double max_surplus);

  /// Adds a group, in ascending order. Returns false if it is in the pool already, infeasible, or
  /// far too costly.
  bool add(const Members& group);

  /// How many groups add() has ever taken.
  [[nodiscard]] u64 additions() const { return additions_; }

  /// Returns false if it was stopped, or failed.
  bool solve(const StopToken& stop);

  /// Whether the last solve() succeeded.
  [[nodiscard]] bool is_solved() const { return is_solved_; }

  [[nodiscard]] double objective() const { return lp_.objective() * scale_; }
  [[nodiscard]] Duals duals() const;
  [[nodiscard]] u64 iterations() const { return lp_.iterations(); }
  [[nodiscard]] const std::vector<Members>& groups() const { return groups_; }

  /// A group's value in the last solution, which is zero if it was added since.
  [[nodiscard]] double value(std::size_t group) const {
    return first_group_ + group < lp_.values().size() ? lp_.values()[first_group_ + group] : 0;
  }

  /// Boxstep stabilization: keeps each item's dual within `radius` of the centre.
  void set_box(std::span<const double> centre, double radius);

  /// Whether the box held a dual back in the last solution, which then is not a plan, even in part.
  [[nodiscard]] bool is_at_box() const;

  /// Forces a group into the solution, until release_all().
  void fix(std::size_t group);
  void release_all();
  [[nodiscard]] std::size_t fixed_groups() const { return fixed_.size(); }

  /// Drops the groups with the greatest reduced costs, down to `count`. It must follow solve().
  void shrink_to(std::size_t count);

 private:
  const SetPartitioning& problem_;
  double scale_;
  milp::MasterLp lp_;
  u32 first_group_;  // The columns before it are the slacks that make the box.
  std::vector<Members> groups_;
  std::set<Members> known_;
  std::set<Members> fixed_;
  u64 additions_ = 0;
  bool is_solved_ = false;
};

/// What branch and bound over some groups found.
struct Recombination {
  std::optional<CostedPlan> plan;  ///< The best, if it costs less than the cutoff.
  double bound;                    ///< No plan of those groups costs less, up to the cutoff.
  bool finished;
};

/// Looks for the best plan that can be made of `groups` and their equivalents, if one costs less
/// than the cutoff.
Recombination recombine(const SetPartitioning& problem, const Orbits& orbits,
                        const std::vector<Members>& groups, double cutoff,
                        std::optional<i64> simplex_iterations, const StopToken& stop);

/// The plan of these groups, if they are feasible and have each item once.
std::optional<CostedPlan> plan_of(const SetPartitioning& problem,
                                  const std::vector<Members>& groups);

}  // namespace fabevo::partition
