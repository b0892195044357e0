#include "host/problems/grouping/regrouping/proof.hpp"

#include <map>
#include <numeric>
#include <ranges>
#include <set>

#include "host/milp/master_lp.hpp"
#include "host/milp/safe_branch_and_bound.hpp"
#include "host/problems/grouping/regrouping/line_pricing.hpp"
#include "host/problems/grouping/regrouping/lines.hpp"
#include "host/problems/partition/duals.hpp"

namespace fabevo::grouping {
namespace {

/// A group on a line, or a new group.
using LineGroup = std::pair<u32, partition::Members>;

/// A proof counts two values of SSE as equal if they differ by this share, or less.
constexpr double kSseResolution = 1e-6;

/// The share of a plan's cost that is allowed for rounding errors in a bound.
constexpr double kBoundRounding = 1e-10;

/// Boxstep stabilization keeps each product's dual within this share of the mean cost of a product
/// from the best duals so far.
constexpr double kBoxRadius = 0.03;

/// The columns of one line that a round adds.
constexpr std::size_t kColumnsPerRound = 20;

/// Multipliers of the rows of products and of moves, and what exact pricing has shown at them.
struct LagrangianPoint {
  std::vector<double> products;
  double move = 0;  ///< Never negative.
  std::vector<double>
      least{};  ///< Per line, and for a new group: no group has a lower reduced cost.
  double bound = -HUGE_VAL;
};

class RegroupingProof {
 public:
  RegroupingProof(const Model& model, const Current& current, const Genome& best,
                  const partition::Tuning& tuning, const Budget& budget, ThreadPool& pool)
      : costs_(model, model.objective),
        current_(current),
        tuning_(tuning),
        budget_(budget),
        pool_(pool),
        best_(best.begin(), best.begin() + costs_.items()),
        best_cost_(cost_of(best_)),
        scale_(best_cost_ > 0 ? best_cost_ / costs_.items() : 1),
        work_left_(budget.work(tuning.pricing_work)),
        master_(rows()),
        centre_{partition::estimate_duals(costs_, best_)} {
    for (u32 product = 0; product < costs_.items(); ++product) {
      for (const double side : {1, -1})
        master_.add_column(0, std::vector<milp::MasterLp::Entry>{{product, side}});
    }
  }

  void add_plan(std::span<const Word> plan) {
    for (partition::Members& group : partition::groups_of(plan.first(costs_.items())))
      add_column({std::min(plan[group.front()], current_.lines), std::move(group)});
  }

  BoundedPlan<Genome> run() {
    if (best_cost_ == 0) return {best_, true, 0};
    const bool is_solved = generate_columns();
    const bool is_proven = centre_.bound > cutoff() || (is_solved && close_gap());
    if (is_proven) return {best_, true, best_cost_};
    if (centre_.bound == -HUGE_VAL) return {best_};
    return {best_, false,
            std::max(costs_.has_integer_costs() ? std::ceil(centre_.bound) : centre_.bound, 0.0)};
  }

 private:
  [[nodiscard]] u32 move_row() const { return costs_.items() + current_.lines; }

  [[nodiscard]] std::vector<milp::Row> rows() const {
    std::vector<milp::Row> all(costs_.items(), {1, 1});
    all.resize(move_row(), {-milp::kInfinity, 1});
    all.push_back({-milp::kInfinity, static_cast<double>(current_.limit())});
    return all;
  }

  [[nodiscard]] std::vector<milp::MasterLp::Entry> entries_of(const LineGroup& column) const {
    const auto& [line, group] = column;
    std::vector<milp::MasterLp::Entry> entries;
    double moves = 0;
    for (const u32 product : group) {
      entries.push_back({product, 1});
      moves += current_.is_move(product, line) ? 1 : 0;
    }
    if (line < current_.lines) entries.push_back({costs_.items() + line, 1});
    if (moves > 0) entries.push_back({move_row(), moves});
    return entries;
  }

  [[nodiscard]] double cost_of(const Genome& plan) const {
    double sum = 0;
    for (const partition::Members& group : partition::groups_of(plan)) sum += costs_.cost(group);
    return sum;
  }

  /// The most that a better plan than the best could cost.
  [[nodiscard]] double cutoff() const {
    return costs_.has_integer_costs() ? best_cost_ - 1 : best_cost_ * (1 - kSseResolution);
  }

  bool add_column(LineGroup column) {
    const auto [known, is_new] = columns_.insert(std::move(column));
    if (is_new) master_.add_column(costs_.cost(known->second) / scale_, entries_of(*known));
    return is_new;
  }

  /// A line's groups whose reduced cost is below the threshold, and their least, unless the budget
  /// ends.
  std::optional<partition::PricedGroups> price(const LagrangianPoint& point, u32 line,
                                               double threshold,
                                               std::optional<std::size_t> all_up_to) {
    std::vector<double> duals = point.products;
    for (u32 product = 0; product < duals.size(); ++product)
      duals[product] -= current_.is_move(product, line) ? point.move : 0;
    auto found = partition::price_exactly(
        LinePricing(costs_, current_, line),
        {duals, threshold, all_up_to.has_value(), work_left_, all_up_to.value_or(~std::size_t{0})},
        pool_, budget_.stop);
    if (!found || budget_.stop.requested()) return std::nullopt;
    work_left_ -= std::min(found->work, work_left_);
    if (all_up_to || found->groups.size() <= kColumnsPerRound) return found;
    std::multimap<double, partition::Members> ranked;
    for (partition::Members& group : found->groups) {
      double reduced = costs_.cost(group);
      for (const u32 product : group) reduced -= duals[product];
      ranked.emplace(reduced, std::move(group));
    }
    found->groups.clear();
    for (auto& [reduced, group] : ranked | std::views::take(kColumnsPerRound))
      found->groups.push_back(std::move(group));
    return found;
  }

  /// Says whether the linear relaxation has been solved.
  bool generate_columns() {
    constexpr double kTolerance = 1e-7;
    const u32 most_new_groups = current_.limit() + costs_.items() - current_.movable();
    for (u32 round = 0; round < budget_.work(tuning_.max_rounds) && centre_.bound <= cutoff();
         ++round) {
      for (u32 product = 0; product < costs_.items(); ++product) {
        master_.set_cost(2 * product, (centre_.products[product] / scale_) + kBoxRadius);
        master_.set_cost((2 * product) + 1, kBoxRadius - (centre_.products[product] / scale_));
      }
      if (!master_.solve(budget_.stop)) return false;
      std::vector<double> duals(master_.duals().begin(), master_.duals().end());
      for (double& dual : duals) dual *= scale_;
      const bool is_at_box =
          std::ranges::max(master_.values().first(std::size_t{2} * costs_.items())) > kTolerance;
      LagrangianPoint point{{duals.begin(), duals.begin() + costs_.items()},
                            std::max(-duals.back(), 0.0)};
      point.bound = std::accumulate(point.products.begin(), point.products.end(), 0.0) -
                    (point.move * current_.limit()) - (kBoundRounding * best_cost_);
      bool has_added = false;
      for (u32 line = 0; line <= current_.lines; ++line) {
        const double own = line < current_.lines ? std::min(duals[costs_.items() + line], 0.0) : 0;
        auto found = price(point, line, own - (kTolerance * scale_), {});
        if (!found) return false;
        point.least.push_back(found->least);
        point.bound += found->least * (line < current_.lines ? 1 : most_new_groups);
        for (partition::Members& group : found->groups)
          has_added |= add_column({line, std::move(group)});
      }
      const bool is_better = point.bound > centre_.bound;
      if (is_better) centre_ = std::move(point);
      if (!has_added && !(is_at_box && is_better)) return true;
    }
    return false;
  }

  /// Says whether the best plan is now proven. A plan costs at least the bound, plus the amounts by
  /// which the reduced costs of its groups exceed the least of their lines.
  bool close_gap() {
    constexpr std::size_t kMaxColumns = 2'000'000;
    const std::size_t most = budget_.is_exhaustive() ? kMaxColumns : tuning_.max_enumerated_groups;
    const double gap = cutoff() - centre_.bound + (kBoundRounding * best_cost_);
    std::vector<LineGroup> columns;
    for (u32 line = 0; line <= current_.lines; ++line) {
      auto found = price(centre_, line, centre_.least[line] + gap, most - columns.size());
      if (!found) return false;
      for (partition::Members& group : found->groups) columns.emplace_back(line, std::move(group));
    }
    milp::LinearModel model;
    std::vector<std::vector<milp::Term>> terms(move_row() + 1);
    for (const LineGroup& column : columns) {
      const int index = model.add_column({0, 1, costs_.cost(column.second), true});
      for (const auto [row, factor] : entries_of(column)) terms[row].push_back({index, factor});
    }
    if (std::ranges::any_of(std::span(terms).first(costs_.items()),
                            [](const auto& row) { return row.empty(); }))
      return true;
    for (std::size_t row = 0; const auto [lower, upper] : rows())
      model.add_row(lower, upper, terms[row++]);
    const auto offer = [&](std::span<const double> values) { consider(columns, values); };
    const long double bound = milp::safe_branch_and_bound(
        model, {offer, [&] { return cutoff(); }},
        budget_.iterations(static_cast<i64>(tuning_.proof_work / columns.size())), budget_.stop);
    return bound > cutoff();
  }

  void consider(std::span<const LineGroup> columns, std::span<const double> values) {
    Genome plan(costs_.items());
    for (std::size_t i = 0; i < columns.size(); ++i) {
      if (values[i] < 0.5) continue;
      for (const u32 product : columns[i].second) plan[product] = columns[i].second.front();
    }
    if (const double cost = cost_of(plan); cost < best_cost_) {
      best_ = put_on_lines(current_, plan);
      best_cost_ = cost;
    }
  }

  GroupCosts costs_;
  const Current& current_;
  const partition::Tuning& tuning_;
  const Budget& budget_;
  ThreadPool& pool_;
  Genome best_;
  double best_cost_;
  double scale_;  // The mean cost of a product.
  u64 work_left_;
  milp::MasterLp master_;  // Its first columns, two for each product, make the box.
  std::set<LineGroup> columns_;
  LagrangianPoint centre_;  // The one with the best bound.
};

}  // namespace

BoundedPlan<Genome> prove_regrouping(const Model& model, const Current& current,
                                     std::span<const Genome> plans, const partition::Tuning& tuning,
                                     const Budget& budget, ThreadPool& pool) {
  RegroupingProof proof(model, current, plans.back(), tuning, budget, pool);
  for (const Genome& plan : plans) proof.add_plan(plan);
  return proof.run();
}

}  // namespace fabevo::grouping
