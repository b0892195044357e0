#include "src/problems/common/routes.hpp"

#include <fmt/core.h>

#include "src/io/text.hpp"

namespace fabevo {
namespace {

void add_alternative(const Table& table, Routes::Operation& operation,
                     const Routes::Alternative& alternative) {
  const auto known =
      std::ranges::find(operation.alternatives, alternative.machine, &Routes::Alternative::machine);
  if (known == operation.alternatives.end()) return operation.alternatives.push_back(alternative);
  table.require_same(known->row, alternative.row, "machine");
}

}  // namespace

Routes read_routes(const Table& table, const char* job_column, const NameIndex& machines) {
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

    const std::string_view cell = table.name(row, machine_index);
    if (const u32 machine = machines.find(cell); machine != kNone) {
      add_alternative(table, operations[entry->second], {machine, row});
      continue;
    }
    for (const std::string_view listed : split(cell, ",;|")) {
      add_alternative(table, operations[entry->second],
                      {machines.require(listed, table, row, machine_index, "machines"), row});
    }
  }
  return routes;
}

}  // namespace fabevo
