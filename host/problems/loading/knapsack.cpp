#include "host/problems/loading/knapsack.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace fabevo::loading {

Knapsack::Result Knapsack::solve(std::span<const Item> items, u64 max_nodes) {
  constexpr i64 kMaxTableWidth = 64;
  // Nodes that have taken more or less time than the relaxation does are best bounded by other
  // multipliers.
  constexpr std::array kMultiples{1.0, 0.0, 0.6, 1.6};
  items_.clear();
  for (const Item& item : items) {
    const bool fits =
        item.slots <= limits_.slots && (item.time <= limits_.time || std::isfinite(overtime_cost_));
    if (item.profit > 0 && fits) items_.push_back(item);
  }
  slot_unit_ = (limits_.slots / kMaxTableWidth) + 1;
  width_ = static_cast<std::size_t>(limits_.slots / slot_unit_) + 1;
  result_ = {};
  tables_.resize(kMultiples.size());

  const double multiplier = best_multiplier();
  std::ranges::stable_sort(items_, std::greater(), [&](const Item& item) {
    return (item.profit - (multiplier * static_cast<double>(item.time))) /
           static_cast<double>(item.slots + 1);
  });
  for (std::size_t k = 0; k < tables_.size(); ++k) {
    tables_[k].multiplier = std::min(multiplier * kMultiples[k], overtime_cost_);
    fill(tables_[k]);
  }
  best_ = 0;
  nodes_left_ = max_nodes;
  search(0, limits_, 0);
  result_.bound = std::max(result_.bound, best_);
  result_.work += max_nodes - nodes_left_;
  std::ranges::sort(result_.ids);
  return result_;
}

void Knapsack::fill(Table& table) {
  table.best.resize((items_.size() + 1) * width_);
  std::fill_n(&table.best[items_.size() * width_], width_, 0.0);
  for (std::size_t i = items_.size(); i-- > 0;) {
    const double gain = items_[i].profit - (table.multiplier * static_cast<double>(items_[i].time));
    const auto need = static_cast<std::size_t>(items_[i].slots / slot_unit_);
    double* const row = &table.best[i * width_];
    const double* const after = row + width_;
    std::copy_n(after, width_, row);
    for (std::size_t slots = need; gain > 0 && slots < width_; ++slots)
      row[slots] = std::max(after[slots], after[slots - need] + gain);
  }
  result_.work += items_.size() * ((width_ / 8) + 1);
}

/// Golden-section search. The bound at the root is convex in the multiplier.
double Knapsack::best_multiplier() {
  constexpr int kSteps = 8;
  constexpr double kGolden = 0.6180339887498949;
  double low = 0;
  double high = 0;
  for (const Item& item : items_) {
    if (item.time > 0) high = std::max(high, item.profit / static_cast<double>(item.time));
  }
  high = std::min(high, overtime_cost_);
  const auto bound_at = [&](double multiplier) {
    tables_.front().multiplier = multiplier;
    fill(tables_.front());
    return (multiplier * static_cast<double>(limits_.time)) + tables_.front().best[width_ - 1];
  };
  double inner = kGolden * high;
  double at_inner = bound_at(inner);
  for (int step = 0; step < kSteps && high > 0; ++step) {
    const double mirrored = low + high - inner;
    const double at_mirrored = bound_at(mirrored);
    const double worse = at_mirrored < at_inner ? inner : mirrored;
    if (at_mirrored < at_inner) {
      inner = mirrored;
      at_inner = at_mirrored;
    }
    (worse < inner ? low : high) = worse;
  }
  return inner;
}

/// The most that the items from `next` on can add to the profit, less the cost of all overtime.
double Knapsack::bound(std::size_t next, const Resources& left) const {
  const std::size_t cell =
      (next * width_) +
      static_cast<std::size_t>(slot_unit_ == 1 ? left.slots : left.slots / slot_unit_);
  double least = HUGE_VAL;
  for (const Table& table : tables_)
    least = std::min(least, (table.multiplier * static_cast<double>(left.time)) + table.best[cell]);
  return least;
}

void Knapsack::search(std::size_t next, const Resources& left, double profit) {
  const double worth =
      left.time < 0 ? profit + (overtime_cost_ * static_cast<double>(left.time)) : profit;
  if (worth > best_) {
    best_ = worth;
    result_.ids = taken_;
  }
  for (; next < items_.size(); ++next) {
    const Item& item = items_[next];
    if (item.slots > left.slots || (item.time > left.time && !std::isfinite(overtime_cost_)))
      continue;
    const double most = profit + bound(next, left);
    if (most <= best_) return;
    if (nodes_left_ == 0) {
      result_.bound = std::max(result_.bound, most);
      return;
    }
    --nodes_left_;
    taken_.push_back(item.id);
    search(next + 1, {left.time - item.time, left.slots - item.slots}, profit + item.profit);
    taken_.pop_back();
  }
}

}  // namespace fabevo::loading
