#pragma once

#include "host/problems/capacity/horizon_bound.hpp"
#include "host/problems/capacity/horizon_equations.hpp"

namespace fabevo::capacity {

/// An interior point that is nearly optimal, with each value's milp::InteriorPoint weight. A weight
/// above one says that the value is between its limits.
struct NearVertex {
  /// A scaled value and its weight.
  struct Value {
    double value;
    double weight;
  };

  std::vector<Value> stock;               ///< Per column of the StockModel.
  std::vector<std::vector<Value>> flows;  ///< Per period and alternative.
  ByPeriod idle_weights;                  ///< Per period and machine type.
};

/// A horizon's linear program by the interior point method, which on a large plant takes a small
/// share of the simplex method's time. It has no warm start, and its solutions are not exact.
class InteriorLp {
 public:
  /// What is optimized.
  struct Goal {
    /// Which objective it is.
    enum Kind : std::uint8_t {
      kOutput,
      kOutputAtVertex,  ///< With its ties broken by tiny costs, so that it ends near a vertex.
      kOverload,        ///< The least share by which all hours must grow. It may be negative.
      kPurchase,        ///< The cheapest machines, in fractions.
    };

    Kind kind;
    std::span<const double> price{};  ///< These two are per machine type, for kPurchase.
    std::span<const double> most{};
  };

  /// The horizon must outlive this.
  InteriorLp(const Horizon& horizon, const ByPeriod& hours, const Goal& goal);

  /// Steps until the error is at most this, and says whether it got there. It ends sooner if
  /// `on_step`, which may be empty, returns false.
  bool solve(double error, const StopToken& stop, const std::function<bool()>& on_step = {});

  // The point that has been reached.

  /// Whether it is near enough for a vertex to be guessed from it.
  [[nodiscard]] bool is_near_optimum() const { return point_.error() < kNearOptimum; }
  [[nodiscard]] double error() const { return point_.error(); }
  [[nodiscard]] double infeasibility() const { return point_.infeasibility(); }
  [[nodiscard]] double cost() const { return point_.cost() / scale_; }
  [[nodiscard]] std::vector<double> bought() const;
  [[nodiscard]] HorizonDuals duals() const;
  [[nodiscard]] NearVertex near_vertex() const;

  /// Its flows and stock add up exactly, so it may break the limits that the point nearly keeps.
  /// Under the goals of output it makes and ships less where that mends them.
  [[nodiscard]] Schedule schedule() const;

  /// The work so far, in the simplex iterations that would take about as long.
  [[nodiscard]] u64 work() const;

 private:
  static constexpr double kNearOptimum = 1e-4;

  [[nodiscard]] bool is_for_output() const {
    return goal_ == Goal::kOutput || goal_ == Goal::kOutputAtVertex;
  }
  [[nodiscard]] milp::LinearModel link_columns(const Goal& goal) const;
  void add_load_row(std::size_t t, u32 m, std::vector<milp::Term>& load);
  const milp::LinearModel& set_costs();
  void add_tie_breaking_costs();
  [[nodiscard]] Plan made_in(std::size_t t) const;

  const Horizon& horizon_;
  Goal::Kind goal_;
  ByPeriod hours_;
  ByPeriod hours_units_;
  double scale_ = 1;         // The model's costs are this many times the goal's.
  milp::LinearModel model_;  // The overload, or the machines bought, are its first columns.
  FlowModel flows_;
  HorizonEquations equations_;
  milp::InteriorPoint point_;
  u64 steps_ = 0;
};

/// The errors at which a point's objective, and its vertex, can be trusted.
inline constexpr double kObjectiveError = 1e-10;
inline constexpr double kVertexError = 1e-11;

}  // namespace fabevo::capacity
