#include "host/problems/capacity/purchase_search.hpp"

#include <algorithm>
#include <numeric>

#include "host/milp/safe_branch_and_bound.hpp"
#include "host/problems/capacity/just_in_time.hpp"
#include "host/problems/capacity/purchase_record.hpp"
#include "host/problems/capacity/violations.hpp"
#include "host/support/error.hpp"

namespace fabevo::capacity {
namespace {

/// A cut, or a relaxation, that asks for this much above a whole number of machines asks for that
/// number. It is the tolerance of the simplex method.
constexpr double kWholeCount = 1e-9;

/// A proof counts two costs as equal if they differ by this share, or less.
constexpr double kCostResolution = 1e-11;

constexpr PhaseSpec kFirstPurchase{"first plans", PhaseRole::kRequired};
constexpr PhaseSpec kRelaxation{"relaxation", PhaseRole::kOptional, 0.5};
constexpr PhaseSpec kBoundTightening{"bound tightening", PhaseRole::kOptional, 0.25};
constexpr PhaseSpec kDive{"dive", PhaseRole::kOptional, 0.5};
constexpr PhaseSpec kNeighbourhoods{"neighbourhood search", PhaseRole::kOptional, 0.5};
constexpr PhaseSpec kBranchAndBound{"branch and bound", PhaseRole::kProof};
constexpr PhaseSpec kSpares{"spare machines", PhaseRole::kRequired};

/// The relaxation ends once its cost is within this share of a fractional purchase that is enough.
/// Rounding up to whole machines costs far more.
constexpr double kRelaxationGap = 1e-3;

/// The simplex iterations of branch and bound when work is limited: some seconds on a large fab.
constexpr int kPurchaseProofIterations = 300'000;

/// The simplex iterations of the search of one neighbourhood.
constexpr int kNeighbourhoodIterations = 3'000;

/// The machine types that are free in a neighbourhood.
constexpr u32 kNeighbourhoodTypes = 12;

double whole_machines(double need) { return std::max(std::ceil(need - kWholeCount), 0.0) + 0.0; }

/// The greatest amount of which every cost is a whole multiple, to a cent. Zero if there is none.
double cost_step(std::span<const double> costs) {
  constexpr double kCents = 100;
  i64 divisor = 0;
  for (const double cost : costs) {
    if (std::abs((cost * kCents) - std::round(cost * kCents)) > 1e-6) return 0;
    divisor = std::gcd(divisor, std::llround(cost * kCents));
  }
  return static_cast<double>(divisor) / kCents;
}

Criterion<Bought> criterion_of(const PurchaseProblem& problem, double step) {
  constexpr double kRounding = 1e-12;
  return {.value =
              [&](const Bought& bought) {
                return bought.empty() ? std::nullopt : std::optional(problem.cost_of(bought));
              },
          .meets_bound =
              [&](const Bought& bought, double bound) {
                return bound >= problem.cost_of(bought) * (1 - kCostResolution);
              },
          .attainable =
              [step](double bound) {
                const double safe = bound * (1 - kRounding);
                return step > 0 ? step * std::ceil(safe / step) : safe;
              }};
}

std::vector<Schedule> schedules_just_in_time(const PurchaseProblem& problem) {
  std::vector<Schedule> schedules;
  for (const Horizon& horizon : problem.horizons) schedules.push_back(just_in_time(horizon));
  return schedules;
}

/// What these schedules need, as far as there is room for it.
Bought typical_purchase(const PurchaseProblem& problem, std::span<const Schedule> schedules) {
  Bought bought = machines_needed(problem, schedules);
  for (std::size_t m = 0; m < bought.size(); ++m)
    bought[m] = std::isfinite(bought[m]) ? std::min(bought[m], problem.most[m]) : 0;
  return bought;
}

}  // namespace

PurchaseSearch::PurchaseSearch(const PurchaseProblem& problem, SolveContext& context,
                               const Budget& budget)
    : problem_(problem),
      types_(static_cast<int>(problem.price.size())),
      step_(cost_step(problem.price)),
      optimizer_(context, criterion_of(problem, step_), budget),
      schedules_(schedules_just_in_time(problem)),
      subproblems_(problem, typical_purchase(problem, schedules_),
                   [this](Witness witness) { offer(std::move(witness)); }),
      least_(types_),
      most_(ample_purchase(problem)) {
  for (int m = 0; m < types_; ++m) {
    most_[m] = std::min(most_[m], problem.most[m]);
    cuts_.add_column({0, 0, problem.price[m], true});
  }
}

std::optional<Purchases> PurchaseSearch::run(const std::optional<Bought>& start) {
  resume();
  bool is_possible = false;
  optimizer_.phase(kFirstPurchase,
                   [&](const Budget& budget) { is_possible = find_first(start, budget.stop); });
  if (!is_possible) return std::nullopt;
  if (!saved_.finished) {
    optimizer_.phase(kRelaxation, [&](const Budget& budget) { relax(budget.stop); });
    optimizer_.phase(kBoundTightening, [&](const Budget& budget) { tighten_bounds(budget.stop); });
    optimizer_.phase(kDive, [&](const Budget& budget) { dive(budget.stop); });
    optimizer_.phase(kNeighbourhoods, [&](const Budget& budget) { search_neighbourhoods(budget); });
    optimizer_.phase(kBranchAndBound, [&](const Budget& budget) { branch_and_bound(budget); });
    optimizer_.phase(kSpares, [&](const Budget& budget) { sell_spares(budget.stop); });
  }
  save(true);
  Purchases purchases{optimizer_.finish()};
  for (Schedule& schedule : schedules_) purchases.scenarios.push_back({{std::move(schedule)}});
  return purchases;
}

void PurchaseSearch::offer(Witness witness) {
  if (!std::ranges::equal(witness.bought, most_, std::less_equal())) return;
  const auto rank = [&](const Bought& bought) {
    return std::pair(problem_.cost_of(bought), std::accumulate(bought.begin(), bought.end(), 0.0));
  };
  if (!best().empty() && rank(witness.bought) >= rank(best())) return;
  for (std::size_t i = 0; i < witness.schedules.size(); ++i) {
    for (std::size_t t = 0;
         std::vector<double>& hours : hours_with(problem_.horizons[i], witness.bought))
      witness.schedules[i][t++].hours = std::move(hours);
    if (!violations_of(problem_.horizons[i], witness.schedules[i]).empty()) return;
  }
  schedules_ = std::move(witness.schedules);
  optimizer_.offer(std::move(witness.bought));
}

/// It is false also if the search was stopped.
bool PurchaseSearch::is_enough(std::span<const double> bought, const StopToken& stop) {
  const std::optional<bool> answer = subproblems_.is_enough(bought, cuts_, stop);
  save(false);
  return answer.value_or(false);
}

bool PurchaseSearch::find_first(const std::optional<Bought>& start, const StopToken& stop) {
  optimizer_.tighten_bound(0);
  offer({machines_needed(problem_, schedules_), schedules_});
  // The purchase of a checkpoint, or of the user, must not be lost for want of time.
  const Bought stored = stored_purchase(saved_);
  const bool must_solve = best().empty() || start || !stored.empty();
  const StopToken patient = must_solve ? stop.without_deadline() : stop;
  const std::optional<bool> is_within_reach = subproblems_.is_within_reach(patient);
  if (is_within_reach == false) return false;
  for (const Bought& given : {stored, start.value_or(Bought())}) {
    if (std::ssize(given) == types_) is_enough(given, patient);
  }
  if (best().empty()) is_enough(most_, patient);
  if (best().empty() && patient.requested())
    throw Interrupted("stopped before any purchases were found");
  if (best().empty()) return false;
  optimizer_.raise_least_cost(saved_.bound);
  inner_ = best();
  // No type is worth more machines than the best purchase would pay for.
  for (int m = 0; m < types_; ++m) {
    if (problem_.price[m] > 0)
      most_[m] = std::min(most_[m], std::ceil(best_cost() / problem_.price[m]));
  }
  return true;
}

/// The master in which the types that cost nothing are at their most.
milp::LinearModel PurchaseSearch::master_within(const Bought& least, const Bought& most) const {
  milp::LinearModel master = cuts_;
  for (int m = 0; m < types_; ++m) {
    master.column(m).lower = problem_.price[m] > 0 ? least[m] : most_[m];
    master.column(m).upper = problem_.price[m] > 0 ? most[m] : most_[m];
  }
  return master;
}

void PurchaseSearch::relax(const StopToken& stop) {
  const std::optional<Bought> relaxed = subproblems_.relax_large_scenarios(most_, cuts_, stop);
  inner_ = relaxed.value_or(best());
  cut_relaxation(stop);
}

/// Kelley's cutting planes, with the in-out rule of Ben-Ameur and Neto (2007): the point that is
/// tried lies halfway from the master's solution to one that is enough.
void PurchaseSearch::cut_relaxation(const StopToken& stop) {
  milp::Basis basis;
  do {
    const milp::LinearSolution outer =
        milp::solve_linear(master_within(least_, most_), basis, StopToken());
    if (outer.outcome != milp::LinearSolution::kOptimal) return;
    optimizer_.raise_least_cost(outer.bound);
    if (problem_.cost_of(inner_) - outer.cost <= kRelaxationGap * best_cost()) return;
    Bought between(types_);
    for (int m = 0; m < types_; ++m) between[m] = (inner_[m] + outer.values[m]) / 2;
    if (is_enough(between, stop)) {
      inner_ = between;
    } else if (satisfies_cuts(outer.values)) {
      return;
    }
  } while (!optimizer_.is_over());
}

bool PurchaseSearch::satisfies_cuts(std::span<const double> bought) const {
  for (std::size_t row = 0; row < cuts_.rows().size(); ++row) {
    double sum = 0;
    for (const auto [type, factor] : cuts_.terms(row)) sum += factor * bought[type];
    if (sum < cuts_.rows()[row].lower - (kWholeCount * std::max(sum, 1.0))) return false;
  }
  return true;
}

/// The fewest machines of one type that the cuts allow, with the other types as given.
double PurchaseSearch::fewest_by_cuts(int type, std::span<const double> others) const {
  constexpr double kRounding = 1e-12;
  double fewest = 0;
  for (std::size_t row = 0; row < cuts_.rows().size(); ++row) {
    double missing = cuts_.rows()[row].lower * (1 - kRounding);
    double own = 0;
    for (const auto [m, factor] : cuts_.terms(row)) {
      if (m == type) own = factor;
      missing -= m == type ? 0 : factor * others[m] * (1 + kRounding);
    }
    if (own > 0) fewest = std::max(fewest, whole_machines(missing / own));
  }
  return fewest;
}

/// No fewer machines of one type than the result are enough with `others`, which is enough as it
/// is. The steps are by turns Newton's, on the cuts, and those of a bisection.
double PurchaseSearch::fewest_enough(int type, Bought others, const StopToken& stop) {
  double low = least_[type];
  double high = others[type];
  for (bool bisects = false; !stop.requested(); bisects = !bisects) {
    low = std::min(std::max(low, fewest_by_cuts(type, others)), high);
    if (low == high) break;
    others[type] = bisects ? std::floor((low + high) / 2) : low;
    if (is_enough(others, stop)) {
      high = others[type];
    } else if (!stop.requested()) {
      low = others[type] + 1;
    }
  }
  return low;
}

/// Optimization-based bound tightening: the fewest of each type, if all the others were free. That
/// rounding up is most of what the relaxation misses.
void PurchaseSearch::tighten_bounds(const StopToken& stop) {
  for (int m = 0; m < types_ && !optimizer_.is_over(); ++m) {
    if (problem_.price[m] == 0) continue;
    Bought others = most_;
    // A type of which the relaxation buys nothing can be done without.
    others[m] = std::min(best()[m], whole_machines(inner_[m] - kRelaxationGap));
    least_[m] = fewest_enough(m, std::move(others), stop);
    inner_[m] = std::max(inner_[m], least_[m]);
  }
  cut_relaxation(stop);
}

/// Fractional diving: rounds up the type that is nearest to its next machine, and solves again.
void PurchaseSearch::dive(const StopToken& stop) {
  Bought least = least_;
  milp::Basis basis;
  while (!optimizer_.is_over()) {
    const milp::LinearSolution solution =
        milp::solve_linear(master_within(least, most_), basis, stop);
    if (solution.outcome != milp::LinearSolution::kOptimal || solution.cost >= best_cost()) break;
    Bought whole(types_);
    std::optional<int> nearest;
    const auto gap = [&](int m) { return whole[m] - solution.values[m]; };
    for (int m = 0; m < types_; ++m) {
      whole[m] = whole_machines(solution.values[m]);
      if (gap(m) > kWholeCount && whole[m] > least[m] && (!nearest || gap(m) < gap(*nearest)))
        nearest = m;
    }
    if (nearest) {
      least[*nearest] = whole[*nearest];
    } else if (is_enough(whole, stop) || satisfies_cuts(whole)) {
      break;
    } else {
      least = least_;
    }
  }
  sell_spares(stop);
}

/// Takes off the machines that the others can do without, the dearest first.
void PurchaseSearch::sell_spares(const StopToken& stop) {
  std::vector<int> order(types_);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](int m) { return problem_.price[m]; });
  for (const int m : order) {
    if (problem_.price[m] == 0 || !optimizer_.is_optimal()) fewest_enough(m, best(), stop);
  }
}

long double PurchaseSearch::cutoff() const {
  constexpr double kNearlyAll = 0.999;
  return best_cost() - std::max(kNearlyAll * step_, kCostResolution * best_cost());
}

/// Branch and Benders cut: each whole solution of the master is tried, and adds a cut if it fails.
long double PurchaseSearch::search_master(milp::LinearModel master, std::optional<i64> iterations,
                                          const StopToken& stop) {
  const auto check = [&](std::span<const double> values) {
    if (problem_.cost_of(values) >= best_cost() || is_enough(values, stop)) return;
    for (std::size_t row = master.rows().size(); row < cuts_.rows().size(); ++row)
      master.add_row(cuts_.rows()[row].lower, milp::kInfinity, cuts_.terms(row));
  };
  return milp::safe_branch_and_bound(
      master, {check, [&] { return cutoff(); }, [&] { return subproblems_.iterations(); }},
      iterations, stop);
}

/// Large neighbourhood search: frees the types that share cuts with one type, and keeps the rest.
void PurchaseSearch::search_neighbourhoods(const Budget& budget) {
  if (types_ <= 2 * static_cast<int>(kNeighbourhoodTypes)) return;
  for (double before = HUGE_VAL; best_cost() < before;) {
    before = best_cost();
    for (int centre = 0; centre < types_ && !optimizer_.is_over(); ++centre) {
      if (best()[centre] <= least_[centre] || problem_.price[centre] == 0) continue;
      std::vector<double> closeness(types_);
      for (std::size_t row = 0; row < cuts_.rows().size(); ++row) {
        const auto terms = cuts_.terms(row);
        const auto own = std::ranges::find(terms, centre, &milp::Term::column);
        if (own == terms.end()) continue;
        for (const auto [m, factor] : terms) closeness[m] += factor * own->factor;
      }
      closeness[centre] = HUGE_VAL;
      std::vector<int> order(types_);
      std::iota(order.begin(), order.end(), 0);
      std::ranges::stable_sort(order, std::greater(), [&](int m) { return closeness[m]; });
      Bought least = best();
      Bought most = best();
      for (const int m : std::span(order).first(kNeighbourhoodTypes)) {
        least[m] = least_[m];
        most[m] = most_[m];
      }
      search_master(master_within(least, most), kNeighbourhoodIterations, budget.stop);
    }
  }
}

void PurchaseSearch::branch_and_bound(const Budget& budget) {
  const long double bound = search_master(master_within(least_, most_),
                                          budget.iterations(kPurchaseProofIterations), budget.stop);
  if (bound > cutoff()) return optimizer_.set_optimal(best());
  optimizer_.raise_least_cost(static_cast<double>(bound));
}

void PurchaseSearch::resume() {
  SolveContext& context = optimizer_.context();
  CheckpointLog* const log = context.checkpoints();
  const SearchRecord* record = log != nullptr ? log->next_search(purchase_signature()) : nullptr;
  if (record == nullptr) return;
  saved_ = *record;
  add_stored_cuts(saved_, cuts_);
  context.stop().add_elapsed(saved_.progress.seconds);
  context.add_resumed(saved_.progress.seconds);
}

void PurchaseSearch::save(bool is_final) {
  const SolveContext& context = optimizer_.context();
  CheckpointLog* const log = context.checkpoints();
  if (log == nullptr || best().empty() || !(is_final || log->is_due())) return;
  SearchRecord record{
      .signature = purchase_signature(),
      .finished = is_final && optimizer_.is_optimal() && !context.stop().requested(),
      .progress = {.seconds = saved_.progress.seconds + clock_.seconds(), .best = {}},
      .bound = optimizer_.least_cost()};
  store(best(), cuts_, record);
  log->record(std::move(record));
  log->save();
}

}  // namespace fabevo::capacity
