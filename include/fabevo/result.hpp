#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "fabevo/export.hpp"
#include "fabevo/table.hpp"

namespace fabevo {

/// A plan and what is known of it. The names are those of the program's JSON.
class FABEVO_API Result {
 public:
  /// "optimal", "feasible" or "infeasible".
  [[nodiscard]] std::string status() const;
  [[nodiscard]] std::optional<double> objective() const;
  [[nodiscard]] std::optional<double> bound() const;
  [[nodiscard]] std::optional<double> gap() const;

  /// These two throw InputError if there is none of that name.
  [[nodiscard]] Value metric(std::string_view name) const;
  [[nodiscard]] DataTable table(std::string_view name) const;

  /// Why the status is "infeasible".
  [[nodiscard]] const std::vector<std::string>& violations() const;

  /// Whatever went wrong without costing the plan: a GPU that failed, or a file not written.
  [[nodiscard]] const std::vector<std::string>& warnings() const;

  /// Whether Callbacks::interrupt cut the search short.
  [[nodiscard]] bool interrupted() const;

  /// What `--format json` prints.
  [[nodiscard]] std::string json() const;

 private:
  friend class Problem;
  friend class PopulationEvaluator;
  struct Contents;

  explicit Result(Contents contents);

  std::shared_ptr<const Contents> contents_;
};

}  // namespace fabevo
