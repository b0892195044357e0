#include "host/warehouse/generate.hpp"

#include <array>

#include "kernels/common/random.hpp"

namespace fabevo::warehouse {
namespace {

constexpr u32 kMachines = 34;
constexpr u32 kMachineTypes = 15;
constexpr u32 kEmployees = 5;
constexpr u32 kFailures = 201;  // With NULL, the paper's 202.
constexpr u32 kVendors = 4;     // With NULL, the paper's 5.
constexpr u32 kLocations = 30;
constexpr u32 kItems = 400;
constexpr u32 kItemVendors = 12;
constexpr u32 kStores = 6;
constexpr u32 kMinutesPerDay = 1440;

/// Low numbers come up more often.
u32 skewed(u32 count, Random& random) { return random.below(1 + random.below(count)); }

std::optional<u32> unless(double chance, u32 value, Random& random) {
  return random.chance(chance) ? std::nullopt : std::optional(value);
}

/// The records are in order of time, and spread evenly over the days.
u32 minute_of(u32 record, u32 count) {
  return static_cast<u32>(u64{record} * kDays * kMinutesPerDay / count);
}

}  // namespace

u32 type_of_machine(u32 machine) { return machine * kMachineTypes / kMachines; }

std::vector<Repair> generate_repairs(u32 count, u64 seed) {
  // In the paper's table of sizes, each type of machine has about 30 of the failures.
  constexpr u32 kFailuresPerType = 33;
  constexpr u32 kFailureStride = (kFailures - kFailuresPerType) / (kMachineTypes - 1);
  Random random(seed, RngStream::kGenerate);
  std::array<std::optional<u32>, kMachines> last_failed;
  std::vector<Repair> repairs(count);
  for (u32 record = 0; Repair& repair : repairs) {
    const u32 minute = minute_of(record++, count);
    repair.machine = random.below(kMachines);
    repair.employee = random.below(kEmployees);
    const u32 failure =
        (type_of_machine(repair.machine) * kFailureStride) + skewed(kFailuresPerType, random);
    repair.failure = unless(0.02, failure, random);
    repair.day = minute / kMinutesPerDay;
    repair.vendor = unless(0.3, skewed(kVendors, random), random);
    repair.location = random.below(kLocations);
    const u32 minutes = 5 + skewed(30 + (hash32(failure) % 120), random);
    repair.minutes_to_repair = unless(0.01, minutes, random);
    std::optional<u32>& last = last_failed[repair.machine];
    if (last) repair.minutes_since_failure = minute - *last;
    last = minute;
    repair.cents = (minutes * (repair.vendor ? 250 : 90)) + skewed(50'000, random);
  }
  return repairs;
}

std::vector<PartIssue> generate_part_issues(u32 count, u64 seed) {
  constexpr u32 kItemsPerType = 50;
  constexpr u32 kItemStride = (kItems - kItemsPerType) / (kMachineTypes - 1);
  Random random(seed, RngStream::kGenerate, 1);
  std::vector<PartIssue> issues(count);
  for (u32 record = 0; PartIssue& issue : issues) {
    issue.day = minute_of(record++, count) / kMinutesPerDay;
    issue.machine = random.below(kMachines);
    issue.item = (type_of_machine(issue.machine) * kItemStride) + skewed(kItemsPerType, random);
    issue.item_vendor = (issue.item + skewed(3, random)) % kItemVendors;
    issue.store = skewed(kStores, random);
    issue.response_hours = unless(0.85, 2 + skewed(24 + (4 * issue.item_vendor), random), random);
    issue.used = 1 + skewed(8, random);
    issue.unused = skewed(3, random);
    issue.stock_cents = (issue.used + issue.unused) * (500 + (hash32(issue.item) % 20'000));
  }
  return issues;
}

}  // namespace fabevo::warehouse
