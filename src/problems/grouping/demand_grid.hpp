// The shapes in which demand comes, and what their readers share.
#pragma once

#include "src/problems/common/periods.hpp"

namespace fabevo::grouping {

/// A demand table, read into one shape.
struct DemandGrid {
  NameIndex products;
  std::vector<std::string> periods;
  std::vector<double> units{};  ///< Per product and period.
  std::optional<Timeline>
      timeline{};  ///< With an index per period, if the calendar knows the labels.

  /// Sets all demand to zero. Throws InputError, naming the table, if the grid is too large.
  void allocate(const Table& table);

  [[nodiscard]] double& at(std::size_t product, std::size_t period) {
    return units[(product * periods.size()) + period];
  }
};

/// The places of FIRST and of what follows LAST, for the user's FIRST:LAST.
std::pair<u32, u32> find_range(const std::vector<std::string>& labels, const std::string& range);

/// Warns of empty cells in the given columns, which count as zero.
void warn_of_empty_cells(const Table& table, std::span<const u32> indices);

/// Puts the periods in the order of the timeline, if there is one, and adds up those at one place
/// in it. If it `fills`, those that it passes over are added, with no demand.
void put_in_time(const Table& table, bool fills, DemandGrid& grid);

/// Takes demand below zero for zero, and warns of the `returns`: the negative cells that were read.
void net_returns(const Table& table, std::size_t returns, DemandGrid& grid);

/// Reads a row for each product and period.
DemandGrid read_long_demand(Table& table, const std::optional<std::string>& range);

/// Reads a row for each product and a column for each period, or the other way round. `by_product`
/// says which, if the user has.
DemandGrid read_wide_demand(Table& table, std::optional<bool> by_product,
                            const std::optional<std::string>& range);

}  // namespace fabevo::grouping
