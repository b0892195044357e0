#pragma once

#include <map>

#include "src/problems/capacity/row_scopes.hpp"
#include "src/problems/common/routes.hpp"

namespace fabevo::capacity {

/// The routes table. An alternative is a machine type with the set of types that it holds.
class RouteRows {
 public:
  /// Fills in the model's products and operations. The machines must have their names, and the
  /// model must outlive this.
  RouteRows(Table table, Model& model);

  [[nodiscard]] RowScopes& scopes() { return scopes_; }

  /// Gives each period of the scenario that scopes() is in its routes, and marks the demands that
  /// cannot be made. The horizon must have its demands.
  void fill(const Scenario& scenario, Horizon& horizon);

  /// Warns of the operations that were passed over, and of the products that could not be made.
  void warn_of_gaps() const;

  [[nodiscard]] std::size_t alternatives() const { return table_.rows(); }

 private:
  /// The routes that hold in one period.
  struct Sheet {
    std::shared_ptr<const RouteSheet> routes;
    /// These two are per product: an operation that no machine can do, and one that has no row for
    /// the scenario. Each is kNone if there is none.
    std::vector<u32> blocked;
    std::vector<u32> passed_over;
  };

  void read_held(const NameIndex& machines);
  [[nodiscard]] Sheet sheet_for(u32 period) const;
  void add_alternatives(const Routes::Operation& operation, u32 period, RouteSheet& routes) const;
  [[nodiscard]] double yield_of(const Routes::Operation& operation, u32 period) const;
  void add_yields(const std::vector<Routes::Operation>& operations, u32 period,
                  RouteSheet& routes) const;
  void note_gaps(const Scenario& scenario, u32 period, u32 product, const Sheet& sheet);

  const Model& model_;
  Table table_;
  RowScopes scopes_;
  std::vector<double> uph_;  // These four are per row.
  std::vector<double> teep_;
  std::vector<double> yield_;
  std::vector<u32> with_;
  HeldTypes held_;
  Routes routes_;
  std::optional<Sheet> common_;  // The sheet of the periods that no row names, once it is made.
  std::map<u32, std::string> blocked_;  // These two say, by product, where it first was so.
  std::map<u32, std::string> passed_over_;
};

}  // namespace fabevo::capacity
