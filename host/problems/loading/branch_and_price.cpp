#include "host/problems/loading/branch_and_price.hpp"

#include <algorithm>

#include "host/problems/loading/model.hpp"
#include "kernels/common/team.hpp"

namespace fabevo::loading {

namespace {

/// How far a value is from whole. Within the simplex method's tolerance that is zero.
double fractionality(double value) {
  constexpr double kWhole = 1e-6;
  const double distance = std::min(value, 1 - value);
  return distance > kWhole ? distance : 0;
}

}  // namespace

BranchAndPrice::BranchAndPrice(PatternPricing& pricing, Master& master, BestDuals root)
    : pricing_(pricing),
      data_(pricing.data()),
      master_(master),
      next_({Restriction(data_), std::move(root)}) {}

double BranchAndPrice::bound() const {
  return std::max({of_leaves_, next_ ? next_->best.bound : -HUGE_VAL,
                   open_.empty() ? -HUGE_VAL : open_.begin()->first});
}

std::optional<Genome> BranchAndPrice::step(double cutoff, const StopToken& stop) {
  open_.erase(open_.lower_bound(cutoff), open_.end());
  if (open_nodes() == 0) return std::nullopt;
  Node node = next_ ? std::move(*next_) : std::move(open_.extract(open_.begin()).mapped());
  next_.reset();

  const double inherited = node.best.bound;
  node.best.bound = pricing_.price(node.best.duals, node.restriction);
  master_.add_priced();
  const bool solved =
      node.best.bound <= cutoff || master_.solve(node.restriction, node.best, cutoff, stop);
  if (node.best.bound <= cutoff) return std::nullopt;
  fix_parts(node, cutoff);
  node.best.bound = std::min(node.best.bound, inherited);
  if (solved && branch_on_part(node)) return std::nullopt;
  const std::vector<double> taken = solved ? master_.taken() : std::vector<double>();
  if (!solved || !branch_on_alternative(node, taken))
    of_leaves_ = std::max(of_leaves_, node.best.bound);
  return solved ? std::optional(rounded(taken)) : std::nullopt;
}

/// Reduced-cost fixing: to decide a part against its Lagrangian profit lowers the bound by as much.
void BranchAndPrice::fix_parts(Node& node, double cutoff) const {
  for (u32 part = 0; part < data_.parts; ++part) {
    const double profit = pricing_.part_profit(part, node.best.duals);
    if (node.restriction.parts[part] != Restriction::Part::kFree ||
        node.best.bound - std::abs(profit) > cutoff)
      continue;
    if (profit > 0) {
      node.restriction.parts[part] = Restriction::Part::kSelected;
    } else {
      node.restriction.leave_out(data_, part);
    }
  }
}

/// Of the parts that are far from whole, those with many operations change the most.
bool BranchAndPrice::branch_on_part(const Node& node) {
  ArgMin chosen;
  for (u32 part = 0; part < data_.parts; ++part) {
    const double distance = fractionality(master_.selected(part));
    if (distance > 0 && node.restriction.parts[part] == Restriction::Part::kFree)
      chosen.update(-distance * static_cast<double>(operations_of(data_, part).size()), part);
  }
  if (chosen.index == kNone) return false;
  Node with = node;
  Node without = node;
  with.restriction.parts[chosen.index] = Restriction::Part::kSelected;
  without.restriction.leave_out(data_, chosen.index);
  if (master_.selected(chosen.index) < 0.5) std::swap(with, without);
  open(std::move(with), std::move(without));
  return true;
}

/// Of the alternatives that are far from whole, long ones change the most.
bool BranchAndPrice::branch_on_alternative(const Node& node, const std::vector<double>& taken) {
  ArgMin chosen;
  for (u32 alt = 0; alt < data_.alternatives; ++alt) {
    const double distance = fractionality(taken[alt]);
    if (distance > 0 && !node.restriction.is_barred[alt])
      chosen.update(-distance * static_cast<double>(data_.alternative[alt].time + 1), alt);
  }
  if (chosen.index == kNone) return false;
  const u32 operation = data_.operation_of[chosen.index];
  Node with = node;
  Node without = node;
  with.restriction.parts[data_.part_of[operation]] = Restriction::Part::kSelected;
  for (const u32 alt : alternatives_of(data_, operation))
    with.restriction.is_barred[alt] = alt != chosen.index;
  without.restriction.is_barred[chosen.index] = true;
  if (taken[chosen.index] < 0.5) std::swap(with, without);
  open(std::move(with), std::move(without));
  return true;
}

void BranchAndPrice::open(Node first, Node second) {
  next_ = std::move(first);
  open_.emplace(second.best.bound, std::move(second));
}

Genome BranchAndPrice::rounded(const std::vector<double>& taken) const {
  Genome plan = empty_plan(data_);
  for (u32 part = 0; part < data_.parts; ++part)
    plan[part] |= master_.selected(part) > 0.5 ? 1U : 0U;
  for (u32 operation = 0; operation < data_.operations; ++operation) {
    const auto alternatives = alternatives_of(data_, operation);
    plan[data_.parts + operation] =
        std::ranges::max(alternatives, {}, [&](u32 alt) { return taken[alt]; }) -
        alternatives.front();
  }
  return plan;
}

}  // namespace fabevo::loading
