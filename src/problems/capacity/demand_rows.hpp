#pragma once

#include <map>

#include "src/problems/capacity/model.hpp"

namespace fabevo::capacity {

/// The demand table. A row with no scenario holds for every scenario that has none of its own for
/// the product and the period.
class DemandRows {
 public:
  /// The model must have its products. The table must outlive this.
  DemandRows(const Table& table, const Options& options, const Model& model);

  /// Gives a scenario its calendar, and returns its horizon, with nothing but demands and stock.
  [[nodiscard]] Horizon read(Scenario& scenario) const;

 private:
  /// The rows of one product.
  struct ProductRows {
    std::map<u32, u32> by_period{};
    std::map<u32, u32> for_all{};  ///< Those with no scenario, which the others may have replaced.
  };

  [[nodiscard]] std::vector<u32> rows_of(const Scenario& scenario) const;
  void add_demands(const std::map<u32, u32>& rows, Horizon& horizon) const;
  [[nodiscard]] double opening_stock(const std::map<u32, u32>& rows) const;

  const Table& table_;
  std::vector<Demand> demands_;  // These two are per row.
  std::vector<double> stock_;
  std::map<std::string, std::vector<u32>, std::less<>> rows_;  // By scenario, which may be empty.
};

}  // namespace fabevo::capacity
