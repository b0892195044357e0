#include "src/warehouse/example.hpp"

#include <fmt/core.h>

#include <chrono>

#include "host/support/memory.hpp"
#include "host/warehouse/generate.hpp"
#include "src/report/format.hpp"

namespace fabevo::warehouse {
namespace {

Cell name_or_null(std::string_view prefix, const std::optional<u32>& number) {
  return number ? Cell(numbered(prefix, *number)) : Cell();
}

Cell money(u32 cents) { return cents / 100.0; }

void add_machine_and_day(ResultTable& table, u32 machine, u32 day) {
  using namespace std::chrono;
  const year_month_day date = sys_days(2000y / January / 1) + days(day);
  const auto its_year = static_cast<int>(date.year());
  const auto its_month = static_cast<unsigned>(date.month());
  table.add({numbered("M", machine), numbered("T", type_of_machine(machine)),
             fmt::format("{}-{:02}-{:02}", its_year, its_month, static_cast<unsigned>(date.day())),
             its_month, its_year});
}

std::vector<ResultTable> generate_tables(const Options& options) {
  constexpr double kBytesPerRecord = 1200;
  const u32 records = options.count("records", 1, 100'000'000).value_or(200'000);
  require_memory(kBytesPerRecord * records, "that many records");
  std::vector<ResultTable> tables{
      {"maintenance",
       {"machine", "machine_type", "day", "month", "year", "employee", "failure", "vendor",
        "location", "minutes_to_repair", "minutes_since_failure", "cost"}},
      {"spare_parts",
       {"machine", "machine_type", "day", "month", "year", "item", "item_vendor", "store",
        "response_hours", "used", "unused", "stock_value"}}};
  for (ResultTable& table : tables) table.reserve(records);
  for (const Repair& repair : generate_repairs(records, options.seed())) {
    add_machine_and_day(tables[0], repair.machine, repair.day);
    tables[0].add({numbered("E", repair.employee), name_or_null("F", repair.failure),
                   name_or_null("V", repair.vendor), numbered("L", repair.location),
                   repair.minutes_to_repair, repair.minutes_since_failure, money(repair.cents)});
  }
  for (const PartIssue& issue : generate_part_issues(records, options.seed())) {
    add_machine_and_day(tables[1], issue.machine, issue.day);
    tables[1].add({numbered("I", issue.item), numbered("V", issue.item_vendor),
                   numbered("S", issue.store), issue.response_hours, issue.used, issue.unused,
                   money(issue.stock_cents)});
  }
  return tables;
}

}  // namespace

Generator example() {
  return {{{"records", "N", "rows in each of the two fact tables (default: 200000)"}},
          generate_tables};
}

}  // namespace fabevo::warehouse
