// The statements that create and refresh a set of views.
#pragma once

#include <map>
#include <span>

#include "src/warehouse/sql/measure.hpp"
#include "src/warehouse/sql/names.hpp"

namespace fabevo::sql {

/// A SQL script, built one view at a time.
class Script {
 public:
  /// Every view will store the `measures`, under names that are none of the cube's `columns`.
  Script(TableName facts, Dialect dialect, std::span<const Measure> measures,
         std::span<const std::string> columns);

  /// Adds a view that is built from an earlier one, or from the facts if `source` is null. Its name
  /// is made of `levels` and a digest of its definition, so no name ever has two meanings.
  TableName add_view(std::span<const std::string> levels, std::span<const std::string> columns,
                     const TableName* source);

  /// The quoted name of the column that holds each measure.
  [[nodiscard]] const std::map<Measure, std::string>& stored() const { return stored_; }

  /// Creates the views that are missing, and refreshes all.
  [[nodiscard]] std::string text() const;

 private:
  [[nodiscard]] std::string select(std::span<const std::string> columns,
                                   const TableName* source) const;

  TableName facts_;
  Dialect dialect_;
  std::map<Measure, std::string> stored_;
  std::string creations_;
  std::string refreshes_;
};

/// The text as a comment, whatever it holds, with a line end.
std::string comment(std::string_view text);

}  // namespace fabevo::sql
