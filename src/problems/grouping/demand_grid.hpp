// The shapes in which demand comes, and what their readers share.
#pragma once

#include "src/io/table/name_index.hpp"

namespace fabevo::grouping {

/// A demand table, read into one shape.
struct DemandGrid {
  NameIndex products;
  std::vector<std::string> periods;
  std::vector<double> units;  ///< Per product and period.
  std::string period_header;  ///< What heads the column of periods, if they have one.

  /// Sets all demand to zero. Throws InputError, naming the table, if the grid is too large.
  void allocate(const Table& table);

  [[nodiscard]] double& at(std::size_t product, std::size_t period) {
    return units[(product * periods.size()) + period];
  }
};

/// The places of FIRST and of what follows LAST, for the user's FIRST:LAST.
std::pair<u32, u32> find_range(const std::vector<std::string>& labels, const std::string& range);

/// The labels that break the pattern of the rest, such as MIN after W0 to W51.
std::vector<bool> odd_labels(const std::vector<std::string>& labels);

/// Warns of empty cells in the given columns, which count as zero.
void warn_of_empty_cells(const Table& table, std::span<const u32> indices);

/// Reads a row for each product and period.
DemandGrid read_long_demand(Table& table, const std::optional<std::string>& range);

/// Reads a row for each product and a column for each period, or the other way round.
DemandGrid read_wide_demand(Table& table, const std::optional<std::string>& range);

}  // namespace fabevo::grouping
