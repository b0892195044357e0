#include "host/problems/partition/column_generation.hpp"

#include <algorithm>
#include <cmath>

#include "host/problems/partition/constraints.hpp"
#include "host/problems/partition/duals.hpp"
#include "host/problems/partition/exact.hpp"
#include "host/problems/partition/pricing_chains.hpp"

namespace fabevo::partition {

namespace {

/// A dive prices only while it has used more than this share of the gap, times the share of the
/// items that it has placed.
constexpr double kDiveAllowance = 0.2;

/// The most simplex iterations for one solve of the relaxation, for each item. It seldom needs 60.
constexpr u32 kIterationsPerItem = 100;

/// The tabu searches double in length, up to this many steps, as groups become hard to find.
constexpr u32 kMaxTabuSteps = 200;

/// The tabu searches double in length after a round that finds fewer groups than the items over
/// this.
constexpr u32 kLengthenDivisor = 20;

/// The groups that the pool keeps for each item, once it has twice as many. More slow the simplex
/// method.
constexpr u32 kPoolPerItem = 10;

/// How far a dual may move from the centre of its box, as a share of a typical group's cost.
constexpr double kBoxRadius = 0.02;

/// How far a dual may move if costs are whole, such as tools, in their own unit.
constexpr double kIntegerBoxRadius = 0.02;

/// How much more than once the relaxation may cover an item, at the lower edge of its dual's box.
constexpr double kMaxSurplus = 0.5;

/// The box moves once a round finds fewer groups than the items over this.
constexpr u32 kRecentreDivisor = 3;

/// The most rounds of pricing after each step of a dive.
constexpr u32 kDiveRounds = 10;

/// A step of a dive fixes the group with the greatest value, and all with at least this value.
constexpr double kDiveFixValue = 0.8;

/// Later dives raise each value by up to this share at random, so that they take other paths.
constexpr double kDiveNoise = 0.5;

/// Branch and bound recombines this many groups of the pool for each item: those of least reduced
/// cost.
constexpr u32 kRecombinedPerItem = 3;

/// The most simplex iterations of the branch and bound over the pool.
constexpr int kRecombineIterations = 6000;

/// Under `exact`, a proof is given up if more groups than this lie within the gap, which bounds its
/// memory.
constexpr u32 kMaxExactGroups = 2'000'000;

/// An iteration of branch and bound takes as long as its groups and this many more would, since
/// each node has a fixed cost. The figure is fitted to timings with 900 to 18,000 groups.
constexpr std::size_t kGroupsPerIteration = 6000;

/// This many steps of dynamic programming take as long as one unit of Tuning::proof_work.
constexpr double kSubsetStepsPerWork = 10;

/// A time limit is leave to work for long, so a proof may then take this many times the work.
constexpr double kTimedProofFactor = 10;

/// A value in the solution of the relaxation counts as whole within this.
constexpr double kWhole = 1e-6;

/// One exact pricing may use this part of the work that is left, since a proof takes several.
constexpr u64 kPricingsInBudget = 3;

double scale_of(const SetPartitioning& problem, const Genome& plan) {
  const std::vector<Members> groups = groups_of(plan);
  double total = 0;
  for (const Members& group : groups) total += std::abs(problem.cost(group));
  return total > 0 ? total / static_cast<double>(groups.size()) : 1;
}

/// Per item: a group of the last solution that has it, drawn in proportion to the groups' values by
/// reservoir sampling. Null if there is none.
std::vector<const Members*> draw_holders(const Master& master, u32 items, Random& random) {
  std::vector<const Members*> holders(items);
  std::vector<double> seen(items);
  for (std::size_t group = 0; group < master.groups().size(); ++group) {
    const double value = master.value(group);
    if (value < kWhole) continue;
    for (const u32 item : master.groups()[group]) {
      seen[item] += value;
      if (random.chance(value / seen[item])) holders[item] = &master.groups()[group];
    }
  }
  return holders;
}

}  // namespace

ColumnGeneration::ColumnGeneration(const SetPartitioning& problem, const Genome& start,
                                   HeuristicPricing pricing, const Tuning& tuning, ThreadPool& pool)
    : problem_(problem),
      pricing_(std::move(pricing)),
      tuning_(tuning),
      pool_(pool),
      orbits_(problem),
      best_{start, HUGE_VAL},
      scale_(scale_of(problem, start)),
      master_(problem, scale_, kMaxSurplus),
      duals_{estimate_duals(problem, start)},
      is_covered_(problem.items()),
      radius_(first_radius()),
      steps_(tuning.tabu_steps),
      proof_work_(tuning.proof_work) {
  master_.set_box(duals_.items, radius_);
  add_plan(start);
}

/// Reduced costs within this of zero count as zero. It is ten times the simplex method's tolerance,
/// and far above the rounding error of a cost or of a node's bound.
double ColumnGeneration::tolerance() const { return 1e-8 * scale_; }

/// Whole costs are nearly linear in the items but for their rounding, whatever their size.
double ColumnGeneration::first_radius() const {
  return problem_.has_integer_costs() ? kIntegerBoxRadius : kBoxRadius * scale_;
}

void ColumnGeneration::add_plan(const Genome& plan) {
  const std::vector<Members> groups = groups_of(plan);
  for (const Members& group : groups) master_.add(group);
  consider(plan_of(problem_, groups));
}

void ColumnGeneration::consider(std::optional<CostedPlan> plan) {
  if (plan && plan->cost < best_.cost) best_ = std::move(*plan);
}

/// A plan that is better by less than this counts as a tie.
double ColumnGeneration::least_step() const {
  return problem_.has_integer_costs() ? 1 - kWhole : problem_.items() * tolerance();
}

bool ColumnGeneration::may_improve() const {
  return !is_optimal() && duals_.value(problem_) <= best_.cost - least_step();
}

bool ColumnGeneration::solve_relaxation(const StopToken& stop) {
  const bool converged = generate_columns(tuning_.max_rounds, -HUGE_VAL, stop);
  if (converged) consider(plan_of(problem_, rounded_solution()));
  return converged;
}

/// Returns whether it came to its end, or to an objective that is `good_enough`. Unless it is
/// stopped or the simplex method fails, it leaves the master solved.
bool ColumnGeneration::generate_columns(u32 max_rounds, double good_enough, const StopToken& stop) {
  const u64 last_iteration = master_.iterations() + (u64{kIterationsPerItem} * problem_.items());
  const std::size_t pool_size = std::size_t{kPoolPerItem} * problem_.items();
  for (u32 round = 0;
       master_.solve(stop) && round < max_rounds && master_.iterations() <= last_iteration;
       ++round) {
    if (round > 0 && master_.objective() <= good_enough) return true;
    const Duals duals = master_.duals();
    if (master_.fixed_groups() == 0) {
      duals_ = duals;
      additions_at_duals_ = master_.additions();
    }
    const bool at_box = master_.is_at_box();
    const u32 added = price_heuristically(duals, stop);
    if (stop.requested()) return false;
    const u32 most_steps = std::max(tuning_.tabu_steps, kMaxTabuSteps);
    if (added == 0 && !at_box && steps_ == most_steps) return true;
    if (added * kLengthenDivisor < problem_.items())
      steps_ = std::min((2 * steps_) + 1, most_steps);
    // The box follows the duals once they are nearly feasible, and grows if it alone holds them.
    if (added * kRecentreDivisor < problem_.items()) {
      if (added == 0 && at_box) radius_ *= 2;
      if (radius_ > Master::kMaxRelativeCost * scale_) return false;
      master_.set_box(duals.items, radius_);
    }
    if (master_.groups().size() > 2 * pool_size && master_.solve(stop))
      master_.shrink_to(pool_size);
  }
  return false;
}

/// Runs a tabu search from each item, and returns how many new groups of negative reduced cost they
/// found. Half start from a group that has their item in the solution, and half from the item.
u32 ColumnGeneration::price_heuristically(const Duals& duals, const StopToken& stop) {
  // The searches know no rules, so their groups are made to obey them afterwards.
  const Constraints* rules = problem_.constraints();
  std::vector<double> open_duals =
      rules == nullptr
          ? duals.items
          : rules->shared_out(duals.items, [&](u32 item) { return problem_.weight(item); });
  Members anchors;
  for (u32 i = 0; i < problem_.items() * tuning_.chains_per_item; ++i) {
    const u32 item = i % problem_.items();
    if (is_covered_[item]) {
      open_duals[item] = -HUGE_VAL;
    } else {
      anchors.push_back(item);
    }
  }
  Population chains = pricing_chains(open_duals, pricing_.cost_unit, anchors);
  Random random(pricing_.seed, RngStream::kSetUp, rounds_);
  const std::vector<const Members*> holders = draw_holders(master_, problem_.items(), random);
  for (u32 i = 0; i < chains.size(); ++i) {
    if (holders[anchors[i]] == nullptr || random.chance(0.5)) continue;
    for (const u32 item : *holders[anchors[i]]) chains.genome(i)[item] = is_covered_[item] ? 0 : 1;
  }
  pricing_.improve(chains, {pricing_.seed, rounds_++, steps_}, stop);

  u32 added = 0;
  for (u32 i = 0; i < chains.size(); ++i) {
    Members group = priced_group(chains.genome(i));
    if (rules != nullptr) group = rules->nearest_allowed(group, anchors[i]);
    if (duals.reduced_cost(problem_, group) < -tolerance() && master_.add(group)) ++added;
  }
  return added;
}

/// The groups whose values are over one half, of which no two share an item.
std::vector<Members> ColumnGeneration::rounded_solution() const {
  std::vector<Members> groups;
  for (std::size_t group = 0; group < master_.groups().size(); ++group) {
    if (master_.value(group) > 0.5 + kWhole) groups.push_back(master_.groups()[group]);
  }
  return groups;
}

std::optional<Genome> ColumnGeneration::dive(const StopToken& stop) {
  Random random(pricing_.seed, RngStream::kSurvive, dives_);
  const double noise = dives_++ == 0 ? 0 : kDiveNoise;
  const double relaxed = duals_.value(problem_);
  steps_ = tuning_.tabu_steps;
  Genome labels(problem_.items(), kNone);
  for (master_.solve(stop); master_.is_solved() && !stop.requested();) {
    const std::vector<std::size_t> chosen = groups_to_fix(noise, random);
    for (const std::size_t group : chosen) {
      master_.fix(group);
      for (const u32 item : master_.groups()[group]) labels[item] = master_.groups()[group].front();
    }
    const auto covered = static_cast<u32>(std::ranges::count(is_covered_, true));
    if (chosen.empty() || covered == problem_.items() ||
        master_.fixed_groups() >= problem_.max_groups())
      break;
    // Pricing goes on only while the dive has used more than its share of the gap.
    const double allowance =
        kDiveAllowance * (best_.cost - least_step() - relaxed) * covered / problem_.items();
    generate_columns(kDiveRounds, relaxed + allowance, stop);
  }
  for (u32 item = 0; item < problem_.items(); ++item) {
    if (is_covered_[item]) continue;
    labels[item] =
        problem_.constraints() == nullptr ? item : problem_.constraints()->bound_set(item).front();
  }
  is_covered_.assign(problem_.items(), false);
  master_.release_all();
  radius_ = first_radius();
  master_.set_box(duals_.items, radius_);
  if (stop.requested()) return std::nullopt;
  add_plan(labels);
  return labels;
}

/// The open group with the greatest value, and the others that are nearly whole. It marks their
/// items.
std::vector<std::size_t> ColumnGeneration::groups_to_fix(double noise, Random& random) {
  const auto is_open = [&](std::size_t group) {
    return std::ranges::none_of(master_.groups()[group],
                                [&](u32 item) { return is_covered_[item]; });
  };
  std::vector<std::pair<double, std::size_t>> ranked;
  for (std::size_t group = 0; group < master_.groups().size(); ++group) {
    const double value = master_.value(group);
    if (value > kWhole && is_open(group))
      ranked.emplace_back(-value * (1 + (noise * random.unit())), group);
  }
  std::ranges::sort(ranked);
  std::vector<std::size_t> chosen;
  for (const auto& [key, group] : ranked) {
    const bool is_due = chosen.empty() || master_.value(group) >= kDiveFixValue;
    if (!is_due || !is_open(group)) continue;
    chosen.push_back(group);
    for (const u32 item : master_.groups()[group]) is_covered_[item] = true;
  }
  return chosen;
}

void ColumnGeneration::recombine_pool(const StopToken& stop) {
  std::vector<std::pair<double, std::size_t>> ranked;
  for (std::size_t group = 0; group < master_.groups().size(); ++group) {
    const double reduced = duals_.reduced_cost(problem_, master_.groups()[group]);
    if (reduced < best_.cost - duals_.value(problem_)) ranked.emplace_back(reduced, group);
  }
  std::ranges::sort(ranked);
  ranked.resize(
      std::min<std::size_t>(ranked.size(), std::size_t{kRecombinedPerItem} * problem_.items()));
  std::vector<Members> groups;
  for (const auto& [reduced, group] : ranked) groups.push_back(master_.groups()[group]);
  consider(recombine(problem_, orbits_, groups, best_.cost, kRecombineIterations, stop).plan);
}

void ColumnGeneration::raise_bound(double bound) {
  if (problem_.has_integer_costs()) bound = std::ceil(bound - kWhole);
  bound_ = std::min(std::max(bound_, bound), best_.cost);
}

/// Prices exactly at duals that are lowered by `share` of themselves, which makes it easier. If it
/// ends, the Lagrangian bound at those duals is valid, whatever groups it found.
ColumnGeneration::Outcome ColumnGeneration::certify(double share, u64& work_left,
                                                    const StopToken& stop) {
  Duals lowered{orbits_.averaged(duals_.items), duals_.group};
  for (double& dual : lowered.items) dual -= share * std::abs(dual);
  const auto priced = price_exactly(problem_,
                                    {lowered.items, lowered.group - tolerance(), false,
                                     work_left / kPricingsInBudget, ~std::size_t{0}, &orbits_},
                                    pool_, stop);
  if (!priced) return Outcome::kGaveUp;
  work_left -= priced->work;
  raise_bound(lowered.value(problem_) +
              (problem_.max_groups() * (priced->least - lowered.group - tolerance())));
  return add_improving(priced->groups) ? Outcome::kNewGroups : Outcome::kCertified;
}

/// Puts the best equivalents of the groups of negative reduced cost in the pool. Says whether there
/// are any that the duals have not seen: a dive or a plan may have brought them since.
bool ColumnGeneration::add_improving(const std::vector<Members>& groups) {
  bool any = false;
  for (const Members& found : groups) {
    const Members group = orbits_.best_equivalent(found, duals_.items);
    if (duals_.reduced_cost(problem_, group) >= -tolerance()) continue;
    master_.add(group);
    any = true;
  }
  return any && master_.additions() > additions_at_duals_;
}

bool ColumnGeneration::certify_relaxation(const Budget& budget) {
  const StopToken& stop = budget.stop;
  u64 work_left = budget.work(tuning_.pricing_work);
  // Each share is harder to certify than the one before, and gives a bound in case the next fails.
  for (const double share : {0.25, 0.05, 0.01, 0.002, 0.0}) {
    Outcome outcome = Outcome::kNewGroups;
    for (u32 round = 0; outcome == Outcome::kNewGroups && !is_optimal(); ++round) {
      if (round > 0 && !solve_relaxation(stop)) return false;
      double size = 0;
      for (const double dual : duals_.items) size += std::abs(dual);
      // A bound that is rounded up needs only to pass the whole number below the relaxation's
      // value.
      const double value = duals_.value(problem_);
      const double spare = problem_.has_integer_costs() ? value - std::ceil(value - kWhole) + 1 : 0;
      const double easier = std::max(share, 0.9 * spare / std::max(size, scale_));
      if (bound_ >= value - (easier * size) && (share > 0 || problem_.has_integer_costs())) break;
      outcome = certify(easier, work_left, stop);
      if (outcome == Outcome::kGaveUp) return false;
    }
  }
  has_priced_exactly_ = true;
  return true;
}

/// The simplex iterations that a limited branch and bound over so many groups may take.
i64 ColumnGeneration::proof_iterations(std::size_t groups, const StopToken& stop) const {
  // Dynamic programming takes 3^items steps, and its proof is sure. So this gets half of its time.
  const double by_subsets = subset_steps(problem_.items()) / kSubsetStepsPerWork;
  const double work =
      std::min(static_cast<double>(proof_work_) * (stop.has_deadline() ? kTimedProofFactor : 1),
               by_subsets / 2);
  return static_cast<i64>(work / static_cast<double>(groups + kGroupsPerIteration));
}

/// A plan that beats the best has no group whose reduced cost is more than the gap. So branch and
/// cut over all those groups finds it, or proves that there is none.
void ColumnGeneration::close_gap(const Budget& budget) {
  const StopToken& stop = budget.stop;
  const double value = duals_.value(problem_);
  const double wanted = problem_.has_integer_costs() ? best_.cost - 1 : best_.cost;
  const double margin = 4 * problem_.max_groups() * tolerance();
  const std::vector<double> averaged = orbits_.averaged(duals_.items);
  const PricingRequest request{
      averaged,
      duals_.group + std::max(wanted - value, 0.0) + margin,
      true,
      budget.work(tuning_.pricing_work / kPricingsInBudget),
      budget.is_exhaustive() ? kMaxExactGroups : tuning_.max_enumerated_groups,
      &orbits_};
  const auto priced = price_exactly(problem_, request, pool_, stop);
  if (!priced) return;
  if (priced->least - duals_.group < -2 * tolerance()) {
    // The relaxation was not yet solved, so other groups could make up for a greater reduced cost.
    if (add_improving(priced->groups) && solve_relaxation(stop)) close_gap(budget);
    return;
  }
  Recombination found =
      recombine(problem_, orbits_, priced->groups, best_.cost,
                budget.iterations(proof_iterations(priced->groups.size(), stop)), stop);
  proof_work_ /= 2;
  consider(std::move(found.plan));
  raise_bound(found.finished ? best_.cost : found.bound - margin);
}

}  // namespace fabevo::partition
