// Made-up facts for the two schemas of Chen, Chen and Liu's equipment warehouse. The sizes of the
// maintenance dimensions are the paper's. All else is ours. Things are numbered from zero.
#pragma once

#include <optional>
#include <vector>

#include "kernels/common/portable.hpp"

namespace fabevo::warehouse {

/// From the first of January 2000.
inline constexpr u32 kDays = 2190;

/// One fact of the maintenance table.
struct Repair {
  u32 machine;
  u32 employee;
  std::optional<u32> failure;  ///< Unset if no cause was found.
  u32 day;
  std::optional<u32> vendor;  ///< Unset if the work was done in house.
  u32 location;
  std::optional<u32> minutes_to_repair;      ///< Unset if the job is still open.
  std::optional<u32> minutes_since_failure;  ///< Unset for a machine's first.
  u32 cents;
};

/// One fact of the spare parts table.
struct PartIssue {
  u32 machine;
  u32 item;
  u32 item_vendor;
  u32 day;
  u32 store;
  std::optional<u32> response_hours;  ///< Set for rush orders only.
  u32 used;
  u32 unused;
  u32 stock_cents;
};

u32 type_of_machine(u32 machine);

std::vector<Repair> generate_repairs(u32 count, u64 seed);
std::vector<PartIssue> generate_part_issues(u32 count, u64 seed);

}  // namespace fabevo::warehouse
