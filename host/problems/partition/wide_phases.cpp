#include "host/problems/partition/wide_phases.hpp"

#include <algorithm>

#include "host/problems/partition/duals.hpp"
#include "host/problems/partition/exact.hpp"
#include "kernels/problems/partition/wide/method.hpp"

namespace fabevo::partition {
namespace {

/// Fewer items are within reach of a proof, so column generation with the simplex method has the
/// time.
constexpr u32 kMinItemsForDive = 151;

/// With fewer items, a round has few proposals, and the chains of the memetic search do as well.
constexpr u32 kMinItemsForAnnealing = 500;

/// The effort of the second run of annealing, which is its trial, or its last run if there is no
/// time limit.
constexpr double kTrialAnnealing = 8;

/// The effort of the dive in its trial, and its most. Dives vary, so more time is more of them.
constexpr double kTrialDive = 2;
constexpr double kMaxDive = 6;

/// Annealing gains little by more effort than this for each item. A small plan freezes early into
/// one of many shapes, and is better served by more runs, which the memetic search then recombines.
constexpr double kMaxAnnealingPerItem = 0.1;

/// The first run of annealing has half of the time at most, and each trial the same share of what
/// is then left.
constexpr double kTrialShare = 0.5;

/// A dive is not tried with more items than this, or where an item's group has more members than
/// this on average. Its pool would hold too few of the good groups.
constexpr u32 kMaxItemsForDive = 1000;
constexpr double kMaxGroupSizeForDive = 24;

Individual relabelled(const GeneticOptimizer& optimizer, Genome plan) {
  std::vector<u32> scratch(plan.size());
  relabel(plan, scratch);
  return optimizer.scored(plan);
}

/// Partitions exactly the items that a dive has left open.
void place_open_items(const SetPartitioning& costs, Genome& plan) {
  Members open;
  for (u32 item = 0; item < plan.size(); ++item) {
    if (plan[item] == kNone) open.push_back(item);
  }
  if (open.empty()) return;
  const auto cost_of = [&](Members group) {
    for (u32& member : group) member = open[member];
    return Cost(costs.cost(group), 0);
  };
  const auto count = static_cast<u32>(open.size());
  const Genome rest = best_partition(count, cost_of, StopToken()).value_or(singletons(count));
  for (u32 i = 0; i < count; ++i) plan[open[i]] = open[rest[i]];
}

}  // namespace

WideMethod WidePhases::annealing_method() const {
  return {"shared annealing", problem_.annealing,
          [&optimizer = optimizer_](Genome plan) { return relabelled(optimizer, std::move(plan)); },
          kMaxAnnealingPerItem * static_cast<double>(optimizer_.best().genome.size())};
}

WideMethod WidePhases::dive_method() const {
  const auto columns = std::make_shared<ColumnProblem>(columns_());
  return {
      "price and dive",
      problem_.dive(pricing_duals(*columns->costs, optimizer_.best().genome, columns->cost_unit)),
      [&optimizer = optimizer_, columns](Genome plan) {
        place_open_items(*columns->costs, plan);
        return relabelled(optimizer, std::move(plan));
      },
      kMaxDive};
}

bool WidePhases::dive_may_pay() const {
  const Genome& plan = optimizer_.best().genome;
  if (!problem_.dive || plan.size() > kMaxItemsForDive || optimizer_.is_over()) return false;
  std::size_t squares = 0;
  for (const Members& group : groups_of(plan)) squares += group.size() * group.size();
  return static_cast<double>(squares) <= kMaxGroupSizeForDive * static_cast<double>(plan.size());
}

bool WidePhases::pay(const WideProblem& problem, std::size_t items) {
  return items >= (problem.dive ? kMinItemsForDive : kMinItemsForAnnealing);
}

void WidePhases::run_trials() {
  annealing_.run(effort_, kTrialShare);
  if (dive_may_pay())
    diving_.emplace(optimizer_, dive_method()).run(kTrialDive * effort_, kTrialShare);
  // A large plan has no trial to win, and gains more by the runs that a time limit sizes.
  if (optimizer_.best().genome.size() <= kMaxItemsForDive ||
      !optimizer_.budget().stop.has_deadline())
    annealing_.run(kTrialAnnealing * effort_, kTrialShare);
}

void WidePhases::use_remaining_time() {
  if (diving_ && diving_->best() < annealing_.best()) {
    diving_->use_remaining_time();
  } else if (optimizer_.best().genome.size() >= kMinItemsForAnnealing) {
    annealing_.use_remaining_time();
  }
}

std::vector<Individual> WidePhases::results() const {
  std::vector<Individual> all = annealing_.results();
  if (diving_) all.insert(all.end(), diving_->results().begin(), diving_->results().end());
  std::ranges::stable_sort(all, std::less(), &Individual::score);
  return all;
}

}  // namespace fabevo::partition
