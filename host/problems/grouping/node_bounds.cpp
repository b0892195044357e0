#include "host/problems/grouping/node_bounds.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace fabevo::grouping {

namespace {

using partition::Members;

/// The least sum of terms that the free products can give with so many new families of one kind.
class FamilyGains {
 public:
  explicit FamilyGains(const std::vector<u32>& family_of)
      : family_of_(family_of), seen_at_(std::ranges::max(family_of) + 1), sum_(seen_at_.size()) {}

  /// Sorts the families of a node into those that the group has, and new ones.
  void enter(const Members& group, const Members& free) {
    node_ += 2;
    in_group_ = 0;
    new_.clear();
    for (const u32 product : group)
      in_group_ += std::exchange(seen_at_[family_of_[product]], node_) != node_ ? 1 : 0;
    for (const u32 product : free) {
      const u32 family = family_of_[product];
      if (seen_at_[family] >= node_) continue;
      seen_at_[family] = node_ + 1;
      new_.push_back(family);
    }
  }

  /// Takes each free product's term. Only negative ones are gains.
  void add_up(const Members& free, std::span<const double> terms) {
    least_.assign(1, 0);
    for (const u32 family : new_) sum_[family] = 0;
    for (const u32 product : free) {
      double& sum = is_new(product) ? sum_[family_of_[product]] : least_[0];
      sum += std::min(terms[product], 0.0);
    }
    for (const u32 family : new_) {
      if (sum_[family] < 0) least_.push_back(sum_[family]);
    }
    std::sort(least_.begin() + 1, least_.end());
    for (std::size_t count = 1; count < least_.size(); ++count) least_[count] += least_[count - 1];
  }

  [[nodiscard]] std::size_t in_group() const { return in_group_; }
  [[nodiscard]] std::size_t new_families() const { return new_.size(); }
  [[nodiscard]] bool is_new(u32 product) const { return seen_at_[family_of_[product]] != node_; }

  /// The count of new families beyond which only one more, for a given product, can be of use.
  [[nodiscard]] std::size_t gainful_families() const { return least_.size() - 1; }

  [[nodiscard]] double least(std::size_t count) const {
    return least_[std::min(count, gainful_families())];
  }

  /// The least sum if the product's family is one of those in use. Infinite if it cannot be.
  [[nodiscard]] double least_with(u32 product, std::size_t count) const {
    if (!is_new(product)) return least(count);
    return count == 0 ? HUGE_VAL
                      : std::max(least(count), least(count - 1) + sum_[family_of_[product]]);
  }

 private:
  const std::vector<u32>& family_of_;
  std::vector<u64> seen_at_;  // Per family: node_ if the group has it, and one more if it is new.
  std::vector<double> sum_;   // Per new family: the sum of its negative terms.
  std::vector<u32> new_;
  std::vector<double> least_;
  std::size_t in_group_ = 0;
  u64 node_ = 0;
};

/// What both bounds share: the node's sums, and the test of each free product.
class LinearBound : public partition::NodeBound {
 protected:
  LinearBound(const GroupCosts& group_costs, std::span<const double> item_duals)
      : costs(group_costs),
        duals(item_duals),
        yields(costs.model().demand.yield_family),
        setups(costs.model().demand.setup_family),
        terms(costs.items()),
        survives_(costs.items()) {}

  void enter(const Members& group, const Members& free) {
    yields.enter(group, free);
    setups.enter(group, free);
    load = 0;
    for (const u32 product : group) load += costs.mean(product);
    for (const u32 product : free) survives_[product] = 0;
  }

  /// The minutes of changeovers with so many new setup families. A group without load has no cost.
  [[nodiscard]] double changeovers(std::size_t new_setups) const {
    return load == 0 ? 0
                     : costs.model().oee.changeover *
                           static_cast<double>(setups.in_group() + new_setups - 1);
  }

  /// Takes the terms. `size_charge(n)` is what a size of n adds to the bound, and falls with n.
  template <class SizeCharge>
  void add_up(const Members& group, const Members& free, SizeCharge size_charge) {
    yields.add_up(free, terms);
    setups.add_up(free, terms);
    // Products with negative terms add to the size for nothing, and each other one costs at least
    // the least positive term.
    std::size_t size = group.size();
    double cheapest = HUGE_VAL;
    for (const u32 product : free) {
      size += terms[product] < 0 ? 1 : 0;
      cheapest = terms[product] < 0 ? cheapest : std::min(cheapest, terms[product]);
    }
    const auto least_from = [&](std::size_t first) {
      double least = size_charge(std::max<std::size_t>(first, 2));
      double paid = cheapest;
      for (std::size_t n = first + 1; paid < least && n <= group.size() + free.size(); ++n) {
        least = std::min(least, paid + size_charge(n));
        paid += cheapest;
      }
      return least;
    };
    size_charge_ = least_from(size);
    size_charge_with_one_more_ = least_from(size + 1);
  }

  /// Marks the free products that could be in a group with these new families whose terms add up to
  /// less than `limit`.
  void mark_survivors(const Members& free, std::size_t new_yields, std::size_t new_setups,
                      double limit) {
    if (std::max(yields.least(new_yields), setups.least(new_setups)) + size_charge_ >= limit)
      return;
    for (const u32 product : free) {
      if (survives_[product] != 0) continue;
      const double own =
          terms[product] < 0 ? size_charge_ : terms[product] + size_charge_with_one_more_;
      if (own + std::max(yields.least_with(product, new_yields),
                         setups.least_with(product, new_setups)) <
          limit)
        survives_[product] = 1;
    }
  }

  void keep_survivors(Members& free) const {
    std::erase_if(free, [&](u32 product) { return survives_[product] == 0; });
  }

  const GroupCosts& costs;
  std::span<const double> duals;
  FamilyGains yields;
  FamilyGains setups;
  std::vector<double> terms;  ///< Per free product.
  double load = 0;            ///< Of the node's group.

 private:
  std::vector<std::uint8_t> survives_;
  double size_charge_ = 0;
  double size_charge_with_one_more_ = 0;
};

/// Moves the free product with the greatest `priority` to the end.
template <class Priority>
void put_last(Members& free, Priority priority) {
  if (!free.empty()) std::swap(*std::ranges::max_element(free, {}, priority), free.back());
}

class AtrBound final : public LinearBound {
 public:
  AtrBound(const GroupCosts& group_costs, std::span<const double> item_duals)
      : LinearBound(group_costs, item_duals),
        safety_load_(costs.items()),
        direction_(costs.items()) {}

  void prune(const Members& group, Members& free, double threshold) override {
    enter(group, free);
    double limit = threshold + kForgivenTools;
    for (const u32 product : group) limit += duals[product];
    const double size_factor = costs.size_factor(group.size() + free.size());
    const double group_safety =
        costs.safety() > 0
            ? linearize_safety(group, free, size_factor * costs.yield_factor(yields.in_group()))
            : 0;

    for (std::size_t k = 0; k <= yields.new_families(); ++k) {
      const double yield_factor = costs.yield_factor(yields.in_group() + k);
      const double per_minute = size_factor * yield_factor;
      const double minutes = load + changeovers(0);
      double gains = 0;
      for (const u32 product : free) {
        terms[product] =
            (per_minute * (costs.mean(product) + safety_load_[product])) - duals[product];
        gains += std::min(terms[product], 0.0);
      }
      if ((per_minute * (minutes + group_safety)) + gains >= limit)
        break;  // More families only raise this.
      add_up(group, free, [&](std::size_t size) {
        return (costs.size_factor(size) - size_factor) * yield_factor * minutes;
      });
      const std::size_t most_setups =
          std::min(setups.new_families(), setups.gainful_families() + 1);
      for (std::size_t l = 0; l <= most_setups; ++l)
        mark_survivors(free, k, l, limit - (per_minute * (load + changeovers(l) + group_safety)));
    }
    keep_survivors(free);
    put_last(free, [&](u32 product) { return costs.mean(product); });
  }

 private:
  /// More steps seldom prune a node that these do not.
  static constexpr int kFrankWolfeSteps = 3;

  /// By Cauchy-Schwarz, sqrt(x'Qx) >= y'Qx / sqrt(y'Qy) for any y, which gives each product a
  /// safety load of its own. Frank-Wolfe steps move y towards the group of least reduced cost.
  /// Returns the safety load of the node's group.
  double linearize_safety(const Members& group, const Members& free, double per_minute) {
    std::ranges::fill(direction_, 0);
    for (const u32 product : group) add_row(product, 1);
    const std::vector<double> of_group = direction_;
    std::vector<double> share(free.size());
    for (int step = 0;; ++step) {
      double of_members = 0;
      for (const u32 product : group) of_members += direction_[product];
      double squares = of_members;
      for (std::size_t i = 0; i < free.size(); ++i) squares += share[i] * direction_[free[i]];
      // A y whose loads nearly cancel has a direction that is mostly rounding error.
      const double scale = squares > kLeastSquares * largest_squares(group, free)
                               ? costs.safety() / std::sqrt(squares)
                               : 0;
      for (const u32 product : free) safety_load_[product] = scale * direction_[product];
      if (step == kFrankWolfeSteps) return scale * of_members;
      const double length = 1.0 / (step + 2);
      for (std::size_t product = 0; product < direction_.size(); ++product)
        direction_[product] += length * (of_group[product] - direction_[product]);
      for (std::size_t i = 0; i < free.size(); ++i) {
        const bool gains =
            per_minute * (costs.mean(free[i]) + safety_load_[free[i]]) < duals[free[i]];
        share[i] += length * ((gains ? 1 : 0) - share[i]);
        if (gains) add_row(free[i], length);
      }
    }
  }

  [[nodiscard]] double largest_squares(const Members& group, const Members& free) const {
    double largest = 0;
    for (const Members* products : {&group, &free}) {
      for (const u32 product : *products)
        largest = std::max(largest, costs.pairs(product)[product]);
    }
    return largest;
  }

  void add_row(u32 product, double factor) {
    const std::span<const double> row = costs.pairs(product);
    for (std::size_t other = 0; other < row.size(); ++other)
      direction_[other] += factor * row[other];
  }

  static constexpr double kLeastSquares = 1e-6;

  std::vector<double> safety_load_;  // Per free product.
  std::vector<double> direction_;    // Qy, where Q is the scatter matrix.
};

class SseBound final : public LinearBound {
 public:
  SseBound(const GroupCosts& group_costs, std::span<const double> item_duals)
      : LinearBound(group_costs, item_duals),
        share_(costs.items()),
        gradient_(costs.items()),
        in_node_(costs.items()) {}

  void prune(const Members& group, Members& free, double threshold) override {
    enter(group, free);
    double most_load = load;
    for (const u32 product : free) most_load += costs.mean(product);
    const std::size_t most_size = group.size() + free.size();
    // The tools for the safety load are a gap in every period. A hair less allows for
    // kForgivenTools.
    const double gap_factor =
        1 + (0.999999 * costs.model().demand.periods * costs.safety() * costs.safety());
    // The factor on the sum of pairs, of which (need / m)^2 is the main part, is at least this.
    const auto factor = [&](std::size_t size, std::size_t new_yields, std::size_t new_setups) {
      const double root = costs.size_factor(size) *
                          costs.yield_factor(yields.in_group() + new_yields) *
                          (load == 0 ? 1 : 1 + (changeovers(new_setups) / most_load));
      return root * root * gap_factor;
    };
    const double least_factor = factor(most_size, 0, 0);
    start_at(group, free);
    if (descend(group, free, least_factor, threshold)) return free.clear();

    // For any factor w, group z and point x: w z'Qz >= 2 w0 x'Qz - w0^2 x'Qx / w.
    const double limit = threshold - group_terms_;
    const double tangent = least_factor * least_factor * squares_;
    const std::size_t most_yields = yields.new_families();
    const double at_most_families = tangent / factor(most_size, most_yields, setups.new_families());
    add_up(group, free, [&](std::size_t size) {
      return at_most_families * (1 - (least_factor / factor(size, 0, 0)));
    });
    for (std::size_t k = 0; k <= std::min(most_yields, yields.gainful_families() + 1); ++k) {
      for (std::size_t l = 0; l <= std::min(setups.new_families(), setups.gainful_families() + 1);
           ++l)
        mark_survivors(free, k, l, limit + (tangent / factor(most_size, k, l)));
    }
    keep_survivors(free);
    put_last(free, [&](u32 product) { return costs.weight(product); });
  }

 private:
  /// More passes of coordinate descent seldom prune a node that these do not.
  static constexpr int kMaxPasses = 6;

  void set_share(u32 product, double share) {
    const double change = share - std::exchange(share_[product], share);
    if (change == 0) return;
    const std::span<const double> row = costs.pairs(product);
    for (std::size_t other = 0; other < row.size(); ++other)
      gradient_[other] += change * row[other];
  }

  /// Moves the last node's point into this node's box.
  void start_at(const Members& group, const Members& free) {
    std::ranges::fill(in_node_, 0);
    for (const u32 product : free) in_node_[product] = 1;
    for (const u32 product : group) {
      in_node_[product] = 1;
      set_share(product, 1);
    }
    for (u32 product = 0; product < in_node_.size(); ++product) {
      if (in_node_[product] == 0) set_share(product, 0);
    }
  }

  /// Minimizes factor * x'Qx - duals'x, and says whether its tangent prunes the whole node.
  bool descend(const Members& group, const Members& free, double factor, double threshold) {
    for (int pass = 0;; ++pass) {
      double gains = 0;
      double at_point = 0;
      group_terms_ = squares_ = 0;
      for (const u32 product : group) {
        group_terms_ += (2 * factor * gradient_[product]) - duals[product];
        squares_ += gradient_[product];
      }
      for (const u32 product : free) {
        terms[product] = (2 * factor * gradient_[product]) - duals[product];
        gains += std::min(terms[product], 0.0);
        at_point += share_[product] * terms[product];
        squares_ += share_[product] * gradient_[product];
      }
      squares_ = std::max(squares_, 0.0);
      const double bound = group_terms_ + gains - (factor * squares_);
      if (bound >= threshold) return true;
      // The Frank-Wolfe gap is the most that further passes could add to the bound.
      const double gap = at_point - gains;
      if (pass == kMaxPasses || 4 * gap < threshold - bound) return false;
      for (const u32 product : free) {
        const double slope = (2 * factor * gradient_[product]) - duals[product];
        if (slope >= 0 && share_[product] == 0) continue;
        const double curvature = 2 * factor * costs.pairs(product)[product];
        set_share(product,
                  curvature > 0 ? std::clamp(share_[product] - (slope / curvature), 0.0, 1.0) : 0);
      }
    }
  }

  std::vector<double> share_;     // Per product: the point x, from 0 to 1.
  std::vector<double> gradient_;  // Qx, where Q is the scatter matrix.
  std::vector<std::uint8_t> in_node_;
  double squares_ = 0;      // x'Qx.
  double group_terms_ = 0;  // The sum of the terms of the node's group.
};

}  // namespace

std::unique_ptr<partition::NodeBound> atr_node_bound(const GroupCosts& costs,
                                                     std::span<const double> duals) {
  return std::make_unique<AtrBound>(costs, duals);
}

std::unique_ptr<partition::NodeBound> sse_node_bound(const GroupCosts& costs,
                                                     std::span<const double> duals) {
  return std::make_unique<SseBound>(costs, duals);
}

}  // namespace fabevo::grouping
