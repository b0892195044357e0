#include "src/problems/common/routes.hpp"

#include <fmt/core.h>

#include "src/io/text.hpp"

namespace fabevo {
namespace {

void add_way(const Table& table, Steps::Operation& operation, const Steps::Way& way) {
  const auto known = std::ranges::find(operation.ways, way.machine, &Steps::Way::machine);
  if (known == operation.ways.end()) return operation.ways.push_back(way);
  table.require_same(known->row, way.row, "machine");
}

}  // namespace

Steps read_steps(const Table& table, const char* job_column, const Names& machines) {
  const u32 job_place = table.place_of(job_column);
  const u32 operation_place = table.place_of("operation");
  const u32 machine_place = table.place_of("machine");
  Steps steps;
  Names operation_names;
  std::unordered_map<u64, u32> numbers;  // By job and name: the operation's place in its job.
  numbers.reserve(table.rows());
  for (u32 row = 0; row < table.rows(); ++row) {
    const u32 job = steps.jobs.add(table.name(row, job_place));
    steps.operations.resize(steps.jobs.size());
    auto& operations = steps.operations[job];
    const std::string_view name = table.name(row, operation_place);
    const auto [entry, is_new] =
        numbers.emplace((u64{job} << 32) | operation_names.add(name), operations.size());
    if (is_new) operations.push_back({std::string(name), {}});

    const std::string_view cell = table.name(row, machine_place);
    if (const u32 machine = machines.find(cell); machine != kNone) {
      add_way(table, operations[entry->second], {machine, row});
      continue;
    }
    for (const std::string_view listed : split(cell, ",;|")) {
      add_way(table, operations[entry->second],
              {machines.require(listed, table, row, machine_place, "machines"), row});
    }
  }
  return steps;
}

}  // namespace fabevo
