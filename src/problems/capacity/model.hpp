// A plant with the user's names, as it is read from the tables.
#pragma once

#include "host/problems/capacity/purchases.hpp"
#include "src/app/options.hpp"
#include "src/io/table/input.hpp"
#include "src/problems/common/periods.hpp"

namespace fabevo::capacity {

inline constexpr Range kAmount{0, 1e15};
inline constexpr Range kPositiveShare{1e-6, 1};

/// Stands in for an empty cell of a column that has no default.
inline constexpr double kNotGiven = -1;

/// The names of a scenario and of its periods.
struct Scenario {
  std::string name;
  std::optional<Periods> calendar{};  ///< Nothing if the demand names no periods.

  [[nodiscard]] u32 periods() const {
    return calendar ? static_cast<u32>(calendar->names().size()) : 1;
  }
  [[nodiscard]] std::string label(std::size_t period) const {
    return calendar ? calendar->names()[period] : "";
  }
};

/// A plant and the scenarios to solve.
struct Model {
  NameIndex products;
  NameIndex machines;
  std::vector<std::string> operations;  ///< As every route sheet numbers them.
  NameIndex all_scenarios;              ///< Those of the tables, whether they are solved or not.

  std::vector<Scenario> scenarios;  ///< These two are per scenario that is solved.
  std::vector<Horizon> horizons;
  TeepSampling sampling;

  std::optional<Shipping> buy;
  std::vector<Horizon> required;  ///< Under --buy: the horizons with the demand that must be met.
  std::vector<double> price;      ///< Under --buy, these two are per machine type.
  std::vector<double> most_bought;

  // Which columns the result's tables have.
  bool names_scenarios = false;
  bool names_periods = false;
  bool keeps_stock = false;
  bool allows_late = false;
  bool holds_others = false;

  [[nodiscard]] PurchaseProblem purchase_problem() const { return {required, price, most_bought}; }

  /// The limits that a scenario's schedule must keep.
  [[nodiscard]] const Horizon& limits(std::size_t scenario) const {
    return (buy ? required : horizons)[scenario];
  }
};

Model read_model(Input& input, const Options& options);

}  // namespace fabevo::capacity
