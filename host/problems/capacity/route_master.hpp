#pragma once

#include <functional>

#include "host/milp/master_lp.hpp"
#include "host/problems/capacity/route_pricing.hpp"
#include "host/problems/capacity/stock_model.hpp"

namespace fabevo::capacity {

/// A horizon's linear program by Dantzig-Wolfe decomposition. In place of a row for each choice it
/// has a column for each route that the duals have called for. Its rows are those of a StockModel,
/// one for each stage but a product's first, and for each machine type and period:
///
///     load + idle - shortfall - overload = hours,   all as shares of a typical number of hours
///
/// `overload` is one column for all rows. It and the shortfalls are fixed at zero at first, and all
/// costs are zero.
class RouteMaster {
 public:
  /// Is called after each solve of the restricted program, and says whether to go on.
  using OnRound = std::function<bool()>;

  /// The horizon must outlive this. `hours` also sets the scale of the machines' rows.
  RouteMaster(const Horizon& horizon, const ByPeriod& hours);

  // The columns that are not routes. Those of the StockModel come first, in its order.

  [[nodiscard]] const StockModel& stock() const { return stock_; }
  [[nodiscard]] const milp::LinearModel& stock_columns() const { return model_; }
  [[nodiscard]] u32 idle(std::size_t t, u32 m) const { return first_idle_ + (2 * cell(t, m)); }
  [[nodiscard]] u32 shortfall(std::size_t t, u32 m) const { return idle(t, m) + 1; }
  [[nodiscard]] u32 overload() const { return first_route_ - 1; }
  [[nodiscard]] double hours_unit(std::size_t t, u32 m) const { return hours_units_[t][m]; }

  void set_hours(const ByPeriod& hours);
  [[nodiscard]] std::size_t rows() const { return lp_.duals().size(); }
  void set_upper(u32 column, double upper) { lp_.set_limits(column, 0, upper); }

  /// Replaces the objective. `costs` has one for each column up to overload(). They are scaled so
  /// that `typical` is told from its neighbours to some twelve digits.
  void set_costs(std::span<const double> costs, double typical);

  /// Adds the routes of an interior point, and guesses the basis of its vertex.
  void start_from(const NearVertex& point);

  /// Generates routes until none has a negative reduced cost, and says whether it got there.
  bool optimize(const StopToken& stop, const OnRound& on_round = {});

  /// Keeps the program to its optimal solutions from now on, by complementary slackness.
  void restrict_to_optimal_face();

  // The last solution.

  [[nodiscard]] double cost() const { return lp_.objective() / scale_; }
  [[nodiscard]] double value(u32 column) const { return lp_.values()[column]; }
  [[nodiscard]] Schedule schedule() const;
  /// What one more hour takes off the cost, for each period and machine type.
  [[nodiscard]] ByPeriod prices() const;
  /// The duals of the StockModel's rows.
  [[nodiscard]] std::vector<double> stock_duals() const;

  /// A measure of the work so far that is the same in every run.
  [[nodiscard]] u64 iterations() const { return lp_.iterations(); }

 private:
  /// A column that is a route.
  struct Route {
    u32 period;
    u32 stage;
    std::vector<u32> alternatives;
  };

  /// The stages of one period, with the row of each.
  struct PeriodStages {
    RoutePricing pricing;
    std::vector<u32> rows{};
    std::vector<bool> is_closed{};  ///< Whether the optimal face has no route for the stage.
  };

  [[nodiscard]] u32 cell(std::size_t t, u32 m) const {
    return (static_cast<u32>(t) * horizon_->machines()) + m;
  }
  [[nodiscard]] u32 load_row(std::size_t t, u32 m) const {
    return static_cast<u32>(model_.rows().size()) + cell(t, m);
  }

  std::vector<milp::Row> make_rows();
  void add_fixed_columns();
  void add_route(Route route);
  [[nodiscard]] std::vector<double> scaled_prices(std::size_t t) const;
  double reduced_cost(u32 t, u32 stage, std::span<const double> prices,
                      std::vector<u32>& route) const;
  [[nodiscard]] std::vector<Route> price_routes() const;
  void remove_poor_routes();

  const Horizon* horizon_;
  milp::LinearModel model_;
  StockModel stock_;
  std::vector<PeriodStages> periods_;
  milp::MasterLp lp_;
  ByPeriod hours_;
  ByPeriod hours_units_;
  u32 first_idle_ = 0;
  u32 first_route_ = 0;
  std::vector<Route> routes_;
  double scale_ = 1;  // The master's costs are this many times those that it was given.
};

}  // namespace fabevo::capacity
