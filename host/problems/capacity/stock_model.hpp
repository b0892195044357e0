#pragma once

#include "host/milp/linear_model.hpp"
#include "host/problems/capacity/horizon.hpp"

namespace fabevo::capacity {

/// The columns and rows of a horizon's products, with no word of machines. All rows are equations:
///
///     stock(t) - backlog(t) = stock(t - 1) - backlog(t - 1) + made(t) - accepted(t)
///     backlog(t) + firm(t)  = backlog(t - 1) + min(t),   where something may be late
///
/// `firm` is what is shipped of the minimum demand. Each column has its cost in the negated output.
class StockModel {
 public:
  /// The place of something that the model lacks.
  static constexpr int kAbsent = -1;

  /// The columns of one product in one period, and the row of its balance.
  struct Place {
    int made;
    int accepted;
    int stock;
    int balance;
    int backlog = kAbsent;
    int under_min = kAbsent;  ///< These three are deviations.
    int under_min_stock = kAbsent;
    int over_max_stock = kAbsent;
  };

  /// A column by which a limit on a product may be missed. The model fixes it at zero.
  struct Deviation {
    int column;
    double most;
    double unit;
  };

  /// How the model is written.
  struct Style {
    /// Per product: the units that a value of one stands for.
    std::vector<double> units;
    /// If this is not empty, the model is for another solver: its columns have names that start
    /// with this, and it has no deviations.
    std::string prefix{};
  };

  /// Adds the columns and rows to `model`.
  StockModel(const Horizon& horizon, Style style, milp::LinearModel& model);

  [[nodiscard]] const Place& at(std::size_t period, u32 product) const {
    return places_[(period * style_.units.size()) + product];
  }
  [[nodiscard]] double unit(u32 product) const { return style_.units[product]; }
  [[nodiscard]] const std::vector<Deviation>& deviations() const { return deviations_; }

  /// Fills in what a solution ships, keeps and owes.
  void read(std::span<const double> values, const Horizon& horizon, Schedule& schedule) const;

 private:
  void add_product(const Horizon& horizon, std::size_t t, u32 p, milp::LinearModel& model);

  Style style_;
  std::vector<Place> places_;
  std::vector<Deviation> deviations_;
};

/// What each machine type's row is divided by in each period: these hours, unless they are zero.
ByPeriod hours_units(const Horizon& horizon, ByPeriod hours);

/// Per product: a power of two near the most of it that a period could make and sell.
std::vector<double> product_units(const Horizon& horizon);

}  // namespace fabevo::capacity
