#include "src/problems/common/routes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "src/io/text.hpp"
#include "src/problems/common/reading.hpp"
#include "src/report/format.hpp"

namespace fabevo {

std::vector<bool> find_unable(const Table& table, const char* job_column, const char* rate,
                              bool zero_too) {
  const u32 index = table.column_index(rate);
  table.check_cells(index);
  std::vector<bool> unable(table.rows());
  for (u32 row = 0; row < table.rows(); ++row) {
    const std::string_view cell = table.text(row, index);
    unable[row] = table.is_missing(row, index) ||
                  (zero_too && cell.find_first_not_of("0.,") == std::string_view::npos);
  }
  const auto first = static_cast<u32>(std::ranges::find(unable, true) - unable.begin());
  if (first == table.rows()) return unable;
  const auto operation_in = [&](u32 row) {
    return std::pair(table.text(row, job_column), table.text(row, "operation"));
  };
  std::set<std::pair<std::string_view, std::string_view>> served;
  for (u32 row = 0; row < table.rows(); ++row) {
    if (!unable[row]) served.insert(operation_in(row));
  }
  for (u32 row = first; row < table.rows(); ++row) {
    if (!served.contains(operation_in(row))) {
      table.fail(row, index,
                 "expected a number, since no other machine can do this operation; if it is not "
                 "needed, delete the row");
    }
  }
  table.warn(
      fmt::format("rows with no {} were taken to say that the machine cannot do the operation: {}, "
                  "from row {} on",
                  rate, std::ranges::count(unable, true), table.row_number(first)));
  return unable;
}

std::vector<u32> machines_in(const Table& table, u32 row, u32 index, const NameIndex& machines) {
  const std::string_view cell = table.name(row, index);
  if (const u32 machine = machines.find(cell); machine != kNone) return {machine};
  std::vector<u32> listed;
  for (const std::string_view name : split(cell, ",;|"))
    listed.push_back(machines.require(name, table, row, index, "machines"));
  return listed;
}

Routes read_routes(const Table& table, const char* job_column, const NameIndex& machines,
                   bool keeps_repeats) {
  const u32 job_index = table.column_index(job_column);
  const u32 operation_index = table.column_index("operation");
  const u32 machine_index = table.column_index("machine");
  Routes routes;
  NameIndex operation_names;
  std::unordered_map<u64, u32> numbers;  // By job and name: the operation's place in its job.
  numbers.reserve(table.rows());
  for (u32 row = 0; row < table.rows(); ++row) {
    const u32 job = routes.jobs.add(table.name(row, job_index));
    routes.operations.resize(routes.jobs.size());
    auto& operations = routes.operations[job];
    const std::string_view name = table.name(row, operation_index);
    const auto [entry, is_new] =
        numbers.emplace((u64{job} << 32) | operation_names.add(name), operations.size());
    if (is_new) operations.push_back({std::string(name), {}});

    Routes::Operation& operation = operations[entry->second];
    for (const u32 machine : machines_in(table, row, machine_index, machines)) {
      const auto known =
          std::ranges::find(operation.alternatives, machine, &Routes::Alternative::machine);
      if (keeps_repeats || known == operation.alternatives.end()) {
        operation.alternatives.push_back({machine, row});
      } else {
        table.require_same(known->row, row, "machine");
      }
    }
  }
  table.describe(fmt::format("{} with {}", span_of(routes.jobs.list(), job_column),
                             counted(numbers.size(), "operation")));
  return routes;
}

}  // namespace fabevo
