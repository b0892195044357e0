#include "host/problems/grouping/regrouping/lines.hpp"

#include <map>

#include "host/milp/safe_branch_and_bound.hpp"
#include "host/problems/partition/constraints.hpp"

namespace fabevo::grouping {
namespace {

using partition::Members;

/// An integer program with a column for each set of products and each line that some of them are on
/// today. A set takes at most one line, and otherwise becomes a new group.
class LineAssignment {
 public:
  LineAssignment(const Current& current, std::vector<Members> sets)
      : current_(current), sets_(std::move(sets)), columns_of_(sets_.size()) {
    model_.add_offset(current.movable());
    for (std::size_t set = 0; set < sets_.size(); ++set) {
      std::map<u32, double> staying;
      for (const u32 product : sets_[set]) ++staying[current.line_of[product]];
      staying.erase(kNone);
      std::vector<milp::Term> all;
      for (const auto& [line, count] : staying)
        all.push_back({columns_of_[set][line] = model_.add_column({0, 1, -count, true}), 1});
      if (all.size() > 1) model_.add_row(-milp::kInfinity, 1, all);
    }
  }

  /// Holds the sum of the weights of the sets on each line to `most`.
  void limit_lines(const std::function<double(const Members&)>& weight, double most) {
    std::vector<std::vector<milp::Term>> rows(current_.lines);
    for (std::size_t set = 0; set < sets_.size(); ++set) {
      for (const auto& [line, column] : columns_of_[set])
        rows[line].push_back({column, weight(sets_[set])});
    }
    for (const std::vector<milp::Term>& row : rows) model_.add_row(-milp::kInfinity, most, row);
  }

  void keep_apart(u32 set, u32 other) {
    for (const auto& [line, column] : columns_of_[set]) {
      if (const auto same = columns_of_[other].find(line); same != columns_of_[other].end())
        model_.add_row(-milp::kInfinity, 1, {{column, 1}, {same->second, 1}});
    }
  }

  [[nodiscard]] BoundedPlan<Genome> solve(std::optional<i64> iterations,
                                          const StopToken& stop) const {
    Genome best = plan_of(std::vector<double>(model_.columns().size()));
    if (model_.columns().empty()) return {best, true, 0};
    const auto offer = [&](std::span<const double> values) {
      if (Genome plan = plan_of(values); current_.moves_in(plan) < current_.moves_in(best))
        best = std::move(plan);
    };
    const auto cutoff = [&] { return current_.moves_in(best) - 1.0L; };
    const long double bound =
        milp::safe_branch_and_bound(model_, {offer, cutoff}, iterations, stop);
    const bool is_proven = bound > cutoff();
    return {best, is_proven,
            is_proven ? current_.moves_in(best) : std::ceil(std::max<double>(bound, 0))};
  }

 private:
  /// A new group takes an empty line only if there is no other label left.
  [[nodiscard]] Genome plan_of(std::span<const double> values) const {
    const auto products = static_cast<u32>(current_.line_of.size());
    Genome plan(products, kNone);
    std::vector<bool> is_taken(products);
    const auto place = [&](const Members& set, u32 label) {
      for (const u32 product : set) plan[product] = label;
      is_taken[label] = true;
    };
    for (std::size_t set = 0; set < sets_.size(); ++set) {
      for (const auto& [line, column] : columns_of_[set]) {
        if (values[column] > 0.5) place(sets_[set], line);
      }
    }
    u32 label = current_.lines % products;
    for (const Members& set : sets_) {
      if (plan[set.front()] != kNone) continue;
      while (is_taken[label]) label = (label + 1) % products;
      place(set, label);
    }
    return plan;
  }

  const Current& current_;
  std::vector<Members> sets_;
  std::vector<std::map<u32, int>> columns_of_;  // Per set, by line.
  milp::LinearModel model_;
};

}  // namespace

// This is a matching, so the first linear program solves it.
Genome put_on_lines(const Current& current, std::span<const Word> plan) {
  LineAssignment assignment(current, partition::groups_of(plan.first(current.line_of.size())));
  assignment.limit_lines([](const Members& /*group*/) { return 1; }, 1);
  return assignment.solve({}, StopToken()).plan;
}

BoundedPlan<Genome> fewest_moves(const Current& current, const partition::GroupLimits& limits,
                                 const Budget& budget) {
  constexpr i64 kIterations = 100'000;
  const auto products = static_cast<u32>(current.line_of.size());
  const partition::Constraints constraints(products, limits);
  std::vector<Members> sets;
  std::vector<u32> set_of(products, kNone);
  for (u32 product = 0; product < products; ++product) {
    if (set_of[product] != kNone) continue;
    sets.push_back(constraints.active() ? constraints.bound_set(product) : Members{product});
    for (const u32 member : sets.back()) set_of[member] = static_cast<u32>(sets.size()) - 1;
  }
  LineAssignment assignment(current, std::move(sets));
  assignment.limit_lines([](const Members& set) { return static_cast<double>(set.size()); },
                         limits.max_size);
  for (const auto& [a, b] : limits.apart) assignment.keep_apart(set_of[a], set_of[b]);
  return assignment.solve(budget.iterations(kIterations), budget.stop);
}

}  // namespace fabevo::grouping
