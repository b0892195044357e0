#include "host/problems/capacity/purchase_cuts.hpp"
#include "host/problems/capacity/violations.hpp"

#include <algorithm>

namespace fabevo::capacity {
namespace {

/// A purchase is enough if the hours would have to grow by no more than this share. It is the
/// tolerance of the simplex method.
constexpr double kNoOverload = 1e-9;

/// A load counts as fitting whole machines if it is over by this share, or less. That lies between
/// kNoOverload and kOverloadTolerance.
constexpr double kWholeMachines = 2e-8;

/// Routes are generated until a cut is violated by this share of the overload that is left. The
/// last rounds would deepen it only a little.
constexpr double kDeepEnough = 0.8;

}  // namespace

double PurchaseCuts::Cut::violation(std::span<const double> bought) const {
  double missing = least;
  for (const auto [type, factor] : terms) missing -= factor * bought[type];
  return missing;
}

PurchaseCuts::PurchaseCuts(const PurchaseProblem& problem, const Bought& typical,
                           OnWitness on_witness)
    : problem_(problem), on_witness_(std::move(on_witness)), last_(problem.horizons.size()) {
  programs_.reserve(problem.horizons.size());
  for (const Horizon& horizon : problem.horizons)
    programs_.emplace_back(horizon, hours_with(horizon, typical));
}

std::optional<bool> PurchaseCuts::is_within_reach(const StopToken& stop) {
  for (HorizonLp& lp : programs_) {
    lp.allow_overload();
    if (!lp.minimize_deviations(stop)) return std::nullopt;
    if (lp.falls_short()) return false;
  }
  return true;
}

PurchaseCuts::Cut PurchaseCuts::cut_of(std::size_t scenario, const HorizonDuals& duals) const {
  constexpr double kRounding = 1e-12;
  const Horizon& horizon = problem_.horizons[scenario];
  Cut cut{{}, least_cost_of_hours(horizon, duals)};
  for (int m = 0; m < std::ssize(problem_.price); ++m) {
    double factor = 0;
    for (std::size_t t = 0; const Horizon::Period& period : horizon.periods) {
      const double price = duals.prices[t++][m] * (1 + kRounding);
      factor += price * period.machines[m].hours_of_new();
      cut.least -= price * period.network().hours[m];
    }
    if (factor > 0) cut.terms.push_back({m, factor});
  }
  return cut;
}

// With a largest factor of one, a solver's tolerance is a small share of a machine.
void PurchaseCuts::add_cut(Cut cut, milp::LinearModel& master) {
  double largest = 0;
  for (const milp::Term& term : cut.terms) largest = std::max(largest, term.factor);
  for (milp::Term& term : cut.terms) term.factor /= largest;
  master.add_row(cut.least / (largest > 0 ? largest : 1), milp::kInfinity, cut.terms);
}

/// It returns nothing where the purchase is too near the limit to tell.
std::optional<PurchaseCuts::Verdict> PurchaseCuts::by_interior_point(std::size_t scenario,
                                                                     std::span<const double> bought,
                                                                     const StopToken& stop) {
  // Until the rows hold this nearly, a point is not worth checking.
  constexpr double kNearlyFeasible = 1e-2;
  constexpr double kFeasible = 1e-7;
  const Horizon& horizon = problem_.horizons[scenario];
  InteriorLp lp(horizon, hours_with(horizon, bought), {InteriorLp::Goal::kOverload});
  std::optional<Verdict> verdict;
  lp.solve(kVertexError, stop, [&] {
    if (lp.cost() > 0 && lp.infeasibility() < kNearlyFeasible) {
      Cut cut = cut_of(scenario, lp.duals());
      if (cut.violation(bought) >= std::max(kDeepEnough * lp.cost(), kOverloadTolerance))
        verdict = {std::move(cut)};
    } else if (lp.infeasibility() < kFeasible && violations_of(horizon, lp.schedule()).empty()) {
      verdict.emplace();
    }
    return !verdict;
  });
  interior_work_ += lp.work();
  if (verdict && lp.infeasibility() < kFeasible) last_[scenario] = lp.schedule();
  return verdict;
}

std::optional<PurchaseCuts::Verdict> PurchaseCuts::by_simplex(std::size_t scenario,
                                                              std::span<const double> bought,
                                                              const StopToken& stop) {
  HorizonLp& lp = programs_[scenario];
  lp.set_hours(hours_with(problem_.horizons[scenario], bought));
  Verdict verdict;
  bool is_decided = false;
  const auto on_round = [&] {
    verdict.cut =
        lp.cost() > kNoOverload ? std::optional(cut_of(scenario, lp.duals())) : std::nullopt;
    is_decided = !verdict.cut || verdict.cut->violation(bought) >= kDeepEnough * lp.cost();
    return !is_decided;
  };
  if (!lp.minimize_overload(stop, on_round) && !is_decided) return std::nullopt;
  last_[scenario] = lp.schedule();
  return verdict;
}

std::optional<bool> PurchaseCuts::is_enough(std::span<const double> bought,
                                            milp::LinearModel& master, const StopToken& stop) {
  for (std::size_t i = 0; i < programs_.size(); ++i) {
    const std::size_t scenario = (hardest_ + i) % programs_.size();
    std::optional<Verdict> verdict;
    if (programs_[scenario].is_large() && !stop.requested())
      verdict = by_interior_point(scenario, bought, stop);
    if (!verdict) verdict = by_simplex(scenario, bought, stop);
    if (!verdict) return std::nullopt;
    if (!verdict->cut) continue;
    add_cut(std::move(*verdict->cut), master);
    hardest_ = scenario;
    offer_last_solutions();
    return false;
  }
  offer_last_solutions();
  return true;
}

std::optional<Bought> PurchaseCuts::relax_large_scenarios(std::span<const double> most,
                                                          milp::LinearModel& master,
                                                          const StopToken& stop) {
  Bought enough(most.size());
  std::size_t solved = 0;
  for (std::size_t scenario = 0; scenario < programs_.size() && !stop.requested(); ++scenario) {
    if (!programs_[scenario].is_large()) continue;
    const Horizon& horizon = problem_.horizons[scenario];
    InteriorLp lp(horizon, hours_with(horizon),
                  {InteriorLp::Goal::kPurchase, problem_.price, most});
    lp.solve(kObjectiveError, stop);
    interior_work_ += lp.work();
    if (Cut cut = cut_of(scenario, lp.duals()); cut.least > 0) add_cut(std::move(cut), master);
    if (!lp.is_near_optimum()) continue;
    ++solved;
    last_[scenario] = lp.schedule();
    for (std::size_t m = 0; const double count : lp.bought()) {
      enough[m] = std::max(enough[m], count);
      ++m;
    }
  }
  offer_last_solutions();
  return solved == programs_.size() ? std::optional(enough) : std::nullopt;
}

void PurchaseCuts::offer_last_solutions() const {
  if (std::ranges::none_of(last_, &Schedule::empty))
    on_witness_({machines_needed(problem_, last_), last_});
}

u64 PurchaseCuts::iterations() const {
  u64 sum = interior_work_;
  for (const HorizonLp& lp : programs_) sum += lp.iterations();
  return sum;
}

Bought machines_needed(const PurchaseProblem& problem, std::span<const Schedule> schedules) {
  Bought bought(problem.price.size());
  for (std::size_t scenario = 0; scenario < schedules.size(); ++scenario) {
    for (std::size_t t = 0; const Horizon::Period& period : problem.horizons[scenario].periods) {
      const std::vector<double> load = schedules[scenario][t++].made.load(period.network());
      for (u32 m = 0; m < load.size(); ++m) {
        const double hours = period.network().hours[m];
        const double lacking =
            load[m] - hours - (kWholeMachines * (hours > 0 ? load[m] : std::max(load[m], 1.0)));
        if (lacking > 0)
          bought[m] = std::max(bought[m], std::ceil(lacking / period.machines[m].hours_of_new()));
      }
    }
  }
  return bought;
}

Bought ample_purchase(const PurchaseProblem& problem) {
  Bought bought(problem.price.size());
  for (const Horizon& horizon : problem.horizons) {
    for (const Horizon::Period& period : horizon.periods) {
      const Network& network = period.network();
      Plan all{{}, std::vector<double>(network.alternatives.size())};
      for (const Network::Product& product : network.products) all.quantity.push_back(product.max);
      for (u32 choice = 0; choice < network.choices(); ++choice) {
        for (const u32 alt : network.alternatives_of(choice))
          all.flow[alt] = all.quantity[network.product_of[choice]];
      }
      for (u32 m = 0; const double load : all.load(network)) {
        if (const double each = period.machines[m].hours_of_new(); each > 0)
          bought[m] = std::max(bought[m], std::ceil((load - network.hours[m]) / each));
        ++m;
      }
    }
  }
  return bought;
}

}  // namespace fabevo::capacity
