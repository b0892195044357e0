#pragma once

#include "host/milp/solver.hpp"
#include "host/problems/capacity/horizon.hpp"

namespace fabevo::capacity {

/// How much of each demand is shipped.
enum class Shipping : std::uint8_t { kMin, kMax, kBetween };

/// The linear program of some horizons that share the machines bought:
///
///     stock(p, t) = stock(p, t - 1) + made(p, t) - shipped(p, t)
///     load(m, t) <= hours(m, t) + hours of one machine * bought(m) + shortfall(m, t)
///
/// At first nothing is bought, no shortfall is allowed, and all costs are zero. Column m is
/// bought(m). Each solve starts from the last basis.
class HorizonLp {
 public:
  /// The columns of one product in one period.
  struct ProductColumns {
    int made;
    int shipped;
    int stock;
    double unit;  ///< The units that a value of one stands for.
  };

  /// The horizons must outlive this. A program that is `scaled` has values of about one, which
  /// suits the solver. Any other is in the user's units, and its columns have names.
  HorizonLp(std::span<const Horizon> horizons, Shipping shipping, bool scaled = true);

  [[nodiscard]] milp::LinearModel& model() { return model_; }

  /// Calls `visit(horizon, period, product, demand, columns)` for every product in every period.
  void for_each_product(const auto& visit) const {
    for (std::size_t h = 0; h < horizons_.size(); ++h) {
      for (std::size_t t = 0; t < blocks_[h].size(); ++t) {
        for (std::size_t p = 0; p < blocks_[h][t].products.size(); ++p)
          visit(h, t, p, horizons_[h].periods[t].demands[p], blocks_[h][t].products[p]);
      }
    }
  }

  /// Keeps each period from making more of a product than all periods can ship. Returns, per
  /// machine type, a number of new machines that could do all that work.
  std::vector<double> forbid_surplus();

  // Each of these replaces the objective.
  void clear_costs();
  void maximize_output();
  /// This also lets machines lack hours.
  void minimize_shortfall();

  [[nodiscard]] milp::LinearSolution solve(const StopToken& stop);

  /// Of the solutions that are as good as `optimum`, one with the least stock. It keeps the duals.
  [[nodiscard]] milp::LinearSolution with_least_stock(milp::LinearSolution optimum,
                                                      const StopToken& stop) const;

  /// A horizon's part of a solution. It has duals if the solution has.
  [[nodiscard]] Schedule read(const milp::LinearSolution& solution, std::size_t horizon) const;

 private:
  /// The columns and rows of one period.
  struct Block {
    std::vector<ProductColumns> products;
    int first_flow = 0;       ///< A column for each alternative.
    int first_shortfall = 0;  ///< A column for each machine type.
    int first_load = 0;       ///< A row for each machine type.
  };

  [[nodiscard]] double hours_unit(const Factory::Machine& machine) const;
  int add_column(double lower, double upper, std::string_view kind, std::size_t index);
  void add_products(const Horizon& horizon, Shipping shipping, std::span<const double> units);
  void add_machines(const Horizon::Period& period, Block& block);

  std::span<const Horizon> horizons_;
  bool scaled_;
  milp::LinearModel model_;
  std::vector<std::vector<Block>> blocks_;  // Per horizon and period.
  milp::Basis basis_;
};

}  // namespace fabevo::capacity
