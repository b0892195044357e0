#pragma once

#include "host/milp/cholesky.hpp"
#include "host/milp/interior_point.hpp"
#include "host/problems/capacity/flow_model.hpp"

namespace fabevo::capacity {

/// The normal equations of a FlowModel, by block elimination:
///
/// 1. The choices' rows go in closed form. A product in a period then acts as one column, whose
/// hours
///    are the weighted mean of its alternatives. Their covariance goes to the machines' rows.
/// 2. Each product's rows of stock are a band matrix over time.
/// 3. That leaves a dense Schur complement, with a row for each machine type and period.
///
/// So the work grows only in proportion to the products and their steps.
class HorizonEquations final : public milp::NormalEquations {
 public:
  /// All must outlive this. Columns that the FlowModel does not know may be in load rows only.
  /// `hours_units` is what those rows were divided by.
  HorizonEquations(const Horizon& horizon, const FlowModel& flows, const milp::LinearModel& model,
                   const ByPeriod& hours_units);

  bool factor(std::span<const double> weights, const StopToken& stop) override;
  void solve(std::span<double> side) const override;

 private:
  /// The nonzeros of a column in some of the rows, which are numbered among themselves.
  struct SparseColumn {
    int column;
    std::vector<std::pair<u32, double>> entries;
  };

  /// One product's rows of the StockModel.
  struct ProductBlock {
    std::vector<int> rows;
    std::vector<u32> balance;           ///< Per period: the place of that row among `rows`.
    std::vector<SparseColumn> columns;  ///< All but those of what is made.
    milp::BandCholesky band{0, 0};
    std::vector<double> made_weight{};  ///< Per period, with its choices eliminated.
    std::vector<double> response{};     ///< Periods by periods: how what is made follows its cost.
  };

  [[nodiscard]] ProductBlock make_block(u32 p, const milp::LinearModel& model) const;
  [[nodiscard]] double* mean_hours(std::size_t t, u32 p) {
    return &mean_hours_[((p * periods_) + t) * machines_];
  }
  [[nodiscard]] const double* mean_hours(std::size_t t, u32 p) const {
    return &mean_hours_[((p * periods_) + t) * machines_];
  }
  void for_each_entry(std::size_t t, u32 p, const MachineHours& entry, const auto& visit) const;

  void for_each_mean(std::size_t t, const auto& visit) const;
  void add_outer_product(std::size_t first, std::span<const std::pair<u32, double>> entries,
                         double weight);

  void eliminate_choices(std::size_t t);
  void add_covariance(std::size_t t, u32 choice);
  void eliminate_stock(ProductBlock& block) const;
  void add_responses(std::size_t t);
  [[nodiscard]] std::vector<double> solve_block(u32 p, std::span<const double> push,
                                                std::span<const double> side,
                                                std::vector<long double>& duals) const;

  const Horizon& horizon_;
  const FlowModel& flows_;
  std::size_t periods_;
  u32 machines_;
  ByPeriod per_hours_unit_;
  std::vector<ProductBlock> blocks_;
  std::vector<SparseColumn> links_;  // The columns that are in load rows only.
  std::span<const double> weights_;
  ByPeriod per_choice_weight_;      // One over the sum of each choice's weights, or zero.
  std::vector<double> mean_hours_;  // By product, period and machine type.
  std::vector<std::pair<u32, double>> difference_;  // Scratch of add_covariance().
  milp::DenseCholesky schur_;
};

}  // namespace fabevo::capacity
