#include "host/problems/partition/master.hpp"
#include "host/milp/safe_branch_and_bound.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

namespace fabevo::partition {

namespace {

std::vector<milp::Row> rows_of(const SetPartitioning& problem) {
  std::vector<milp::Row> rows(problem.items(), {1, 1});
  const bool is_limited = problem.max_groups() < problem.items();
  rows.push_back({-milp::kInfinity, is_limited ? problem.max_groups() : milp::kInfinity});
  return rows;
}

}  // namespace

double Duals::value(const SetPartitioning& problem) const {
  return std::accumulate(items.begin(), items.end(), group * problem.max_groups());
}

double Duals::reduced_cost(const SetPartitioning& problem, const Members& members) const {
  double reduced = problem.cost(members) - group;
  for (const u32 item : members) reduced -= items[item];
  return reduced;
}

Master::Master(const SetPartitioning& problem, double scale, double max_surplus)
    : problem_(problem), scale_(scale), lp_(rows_of(problem)), first_group_(2 * problem.items()) {
  for (u32 item = 0; item < problem.items(); ++item) {
    lp_.add_column(0, std::array{milp::MasterLp::Entry{item, 1}});
    // Without a limit on the surplus, a box that holds no feasible duals would leave no optimum.
    lp_.add_column(0, std::array{milp::MasterLp::Entry{item, -1}}, max_surplus);
  }
}

bool Master::add(const Members& group) {
  const double cost = problem_.cost(group);
  if (!std::isfinite(cost) || std::abs(cost) > kMaxRelativeCost * scale_ ||
      !known_.insert(group).second)
    return false;
  std::vector<milp::MasterLp::Entry> entries;
  for (const u32 item : group) entries.push_back({item, 1});
  if (problem_.max_groups() < problem_.items()) entries.push_back({problem_.items(), 1});
  lp_.add_column(cost / scale_, entries);
  groups_.push_back(group);
  ++additions_;
  return true;
}

bool Master::solve(const StopToken& stop) {
  is_solved_ = lp_.solve(stop);
  return is_solved_;
}

Duals Master::duals() const {
  Duals duals;
  for (const double dual : lp_.duals().first(problem_.items()))
    duals.items.push_back(dual * scale_);
  duals.group = std::min(lp_.duals().back() * scale_, 0.0);
  return duals;
}

void Master::set_box(std::span<const double> centre, double radius) {
  for (u32 item = 0; item < problem_.items(); ++item) {
    lp_.set_cost(2 * item, (centre[item] + radius) / scale_);
    lp_.set_cost((2 * item) + 1, (radius - centre[item]) / scale_);
  }
}

bool Master::is_at_box() const {
  constexpr double kZero = 1e-7;
  return std::ranges::any_of(lp_.values().first(first_group_),
                             [](double slack) { return slack > kZero; });
}

void Master::fix(std::size_t group) {
  lp_.set_limits(first_group_ + static_cast<u32>(group), 1, milp::kInfinity);
  fixed_.insert(groups_[group]);
}

void Master::release_all() {
  for (u32 group = 0; group < groups_.size(); ++group) {
    if (fixed_.contains(groups_[group])) lp_.set_limits(first_group_ + group, 0, milp::kInfinity);
  }
  fixed_.clear();
}

void Master::shrink_to(std::size_t count) {
  if (groups_.size() <= count) return;
  const std::span<const double> reduced = lp_.reduced_costs().subspan(first_group_);
  std::vector<double> sorted(reduced.begin(), reduced.end());
  std::ranges::nth_element(sorted, sorted.begin() + static_cast<std::ptrdiff_t>(count));
  std::vector<int> dropped;
  std::vector<Members> kept;
  for (u32 group = 0; group < groups_.size(); ++group) {
    if (reduced[group] < sorted[count] || lp_.is_basic(first_group_ + group) ||
        fixed_.contains(groups_[group])) {
      kept.push_back(std::move(groups_[group]));
    } else {
      dropped.push_back(static_cast<int>(first_group_ + group));
      known_.erase(groups_[group]);
    }
  }
  groups_ = std::move(kept);
  lp_.remove_columns(dropped);
}

std::optional<CostedPlan> plan_of(const SetPartitioning& problem,
                                  const std::vector<Members>& groups) {
  CostedPlan plan{Genome(problem.items(), kNone), 0};
  for (const Members& group : groups) {
    plan.cost += problem.cost(group);
    for (const u32 item : group) {
      if (std::exchange(plan.labels[item], group.front()) != kNone) return std::nullopt;
    }
  }
  const bool is_plan = groups.size() <= problem.max_groups() && std::isfinite(plan.cost) &&
                       std::ranges::count(plan.labels, kNone) == 0;
  return is_plan ? std::optional(plan) : std::nullopt;
}

Recombination recombine(const SetPartitioning& problem, const Orbits& orbits,
                        const std::vector<Members>& groups, double cutoff,
                        std::optional<i64> simplex_iterations, const StopToken& stop) {
  // A column counts the equivalents of a group in the plan, and each orbit has a row.
  constexpr double kResolution = 1e-10;
  milp::LinearModel model;
  std::vector<std::vector<milp::Term>> holders(orbits.count());
  std::vector<milp::Term> all;
  std::vector<const Members*> columns;
  std::set<std::map<u32, u32>> known;
  for (const Members& group : groups) {
    std::map<u32, u32> counts;
    for (const u32 item : group) ++counts[orbits.of(item)];
    if (!known.insert(counts).second) continue;
    u32 most = kNone;
    for (const auto& [orbit, count] : counts) most = std::min(most, orbits.size(orbit) / count);
    const int column = model.add_column({0, static_cast<double>(most), problem.cost(group), true});
    for (const auto& [orbit, count] : counts)
      holders[orbit].push_back({column, static_cast<double>(count)});
    all.push_back({column, 1});
    columns.push_back(&group);
  }
  for (u32 orbit = 0; orbit < orbits.count(); ++orbit) {
    if (holders[orbit].empty()) return {std::nullopt, cutoff, true};
    model.add_row(orbits.size(orbit), orbits.size(orbit), holders[orbit]);
  }
  if (problem.max_groups() < problem.items())
    model.add_row(-milp::kInfinity, problem.max_groups(), all);

  std::optional<CostedPlan> best;
  const auto offer = [&](std::span<const double> counts) {
    std::vector<Members> chosen;
    for (std::size_t column = 0; column < columns.size(); ++column)
      chosen.insert(chosen.end(), std::lround(counts[column]), *columns[column]);
    std::optional<CostedPlan> plan = plan_of(problem, orbits.made_disjoint(std::move(chosen)));
    if (!plan || plan->cost >= cutoff) return;
    cutoff = plan->cost;
    best = std::move(plan);
  };
  const auto most_wanted = [&]() -> long double {
    return cutoff - (problem.has_integer_costs() ? 1 : kResolution * std::abs(cutoff));
  };
  const long double bound =
      milp::safe_branch_and_bound(model, {offer, most_wanted}, simplex_iterations, stop);
  return {std::move(best), std::min(static_cast<double>(bound), cutoff), bound > most_wanted()};
}

}  // namespace fabevo::partition
