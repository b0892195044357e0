#pragma once

#include "src/problems/capacity/row_scopes.hpp"

namespace fabevo::capacity {

/// The machines table.
class MachineRows {
 public:
  /// Fills in the model's machine names. The table and the model must outlive this.
  MachineRows(const Table& table, Model& model);

  [[nodiscard]] RowScopes& scopes() { return scopes_; }

  /// Gives each period of the scenario that scopes() is in its machines.
  void fill(const Scenario& scenario, Horizon& horizon) const;

  /// Fills in the model's prices, and the most that may be bought.
  void read_prices(Model& model) const;

 private:
  [[nodiscard]] MachineType type_in(const Scenario& scenario, u32 period, u32 machine) const;
  [[nodiscard]] u32 arrival(const Scenario& scenario, u32 machine) const;
  [[nodiscard]] std::vector<double> per_type(const char* column, const Range& range) const;

  const Table& table_;
  const NameIndex& names_;
  std::vector<double> count_;
  std::vector<double> hours_;
  std::vector<double> teep_;
  RowScopes scopes_;
  std::vector<std::vector<u32>> rows_;  // Per machine type.
};

}  // namespace fabevo::capacity
