#pragma once

#include "host/problems/capacity/horizon_lp.hpp"
#include "host/problems/capacity/purchases.hpp"

namespace fabevo::capacity {

/// A purchase, with a schedule for each scenario that shows it to be enough.
struct Witness {
  Bought bought;
  std::vector<Schedule> schedules;
};

/// The subproblems of Benders decomposition: one linear program for each scenario, which says
/// whether a purchase is enough. If it is not, the duals give a feasibility cut that every purchase
/// which is enough satisfies:
///
///     sum over types of (worth of one new machine's hours) * bought
///         >= least cost of the demand's hours - worth of the hours that there are
class PurchaseCuts {
 public:
  /// Takes each purchase that a solution shows to be enough.
  using OnWitness = std::function<void(Witness)>;

  /// The problem must outlive this. `typical` is a purchase that sets the programs' scale.
  PurchaseCuts(const PurchaseProblem& problem, const Bought& typical, OnWitness on_witness);

  /// Whether the limits on products can be met, given hours enough. It must come first. If stopped,
  /// it returns nothing.
  std::optional<bool> is_within_reach(const StopToken& stop);

  /// Whether a purchase, which need not be whole, is enough. If not, this adds a cut to `master`,
  /// whose columns are the machine types. If stopped, it returns nothing.
  std::optional<bool> is_enough(std::span<const double> bought, milp::LinearModel& master,
                                const StopToken& stop);

  /// Solves the linear relaxation of each large scenario alone, and adds its cut to `master`.
  /// Returns a purchase that is nearly enough, unless there are small scenarios too or it was
  /// stopped.
  std::optional<Bought> relax_large_scenarios(std::span<const double> most,
                                              milp::LinearModel& master, const StopToken& stop);

  /// The work so far, in simplex iterations.
  [[nodiscard]] u64 iterations() const;

 private:
  /// The sum of factor * bought is at least `least`.
  struct Cut {
    std::vector<milp::Term> terms;
    double least;

    [[nodiscard]] double violation(std::span<const double> bought) const;
  };

  /// What is known of a purchase in one scenario.
  struct Verdict {
    std::optional<Cut> cut{};  ///< Nothing if the purchase is enough.
  };

  [[nodiscard]] Cut cut_of(std::size_t scenario, const HorizonDuals& duals) const;
  std::optional<Verdict> by_interior_point(std::size_t scenario, std::span<const double> bought,
                                           const StopToken& stop);
  std::optional<Verdict> by_simplex(std::size_t scenario, std::span<const double> bought,
                                    const StopToken& stop);
  static void add_cut(Cut cut, milp::LinearModel& master);
  void offer_last_solutions() const;

  const PurchaseProblem& problem_;
  OnWitness on_witness_;
  std::vector<HorizonLp> programs_;  // These two are per scenario.
  std::vector<Schedule> last_;
  u64 interior_work_ = 0;
  std::size_t hardest_ = 0;  // The scenario that gave the last cut, which is tried first.
};

/// The fewest machines with which these schedules fit. A count is infinite if none would do.
Bought machines_needed(const PurchaseProblem& problem, std::span<const Schedule> schedules);

/// Per machine type: a number of new machines that could do all the work that it may be given.
Bought ample_purchase(const PurchaseProblem& problem);

}  // namespace fabevo::capacity
