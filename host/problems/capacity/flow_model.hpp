#pragma once

#include <functional>
#include "host/problems/capacity/stock_model.hpp"

namespace fabevo::capacity {

/// A horizon's whole linear program: a StockModel, and then period by period a column for each
/// alternative, a row for each choice, and a row for each machine type.
class FlowModel {
 public:
  /// Finishes the row of a machine type in a period, given the terms of its load in hours.
  using AddLoadRow =
      std::function<void(std::size_t period, u32 machine, std::vector<milp::Term>& load)>;

  /// Adds the columns and rows to `model`.
  FlowModel(const Horizon& horizon, const StockModel::Style& style, milp::LinearModel& model,
            const AddLoadRow& add_load_row);

  [[nodiscard]] const StockModel& stock() const { return stock_; }
  [[nodiscard]] int stock_rows() const { return first_row_.front(); }
  [[nodiscard]] int stock_columns() const { return first_flow_.front(); }
  [[nodiscard]] int flow(std::size_t t, u32 alt) const {
    return first_flow_[t] + static_cast<int>(alt);
  }
  [[nodiscard]] int choice_row(std::size_t t, u32 choice) const {
    return first_row_[t] + static_cast<int>(choice);
  }
  [[nodiscard]] int load_row(std::size_t t, u32 m) const {
    return first_load_[t] + static_cast<int>(m);
  }

 private:
  StockModel stock_;
  std::vector<int> first_flow_;  // These three are per period.
  std::vector<int> first_row_;
  std::vector<int> first_load_;
};

}  // namespace fabevo::capacity
