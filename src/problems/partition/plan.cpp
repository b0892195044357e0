#include "src/problems/partition/plan.hpp"

#include <fmt/core.h>

#include "src/io/text.hpp"
#include "src/report/format.hpp"

namespace fabevo::partition {

Genome read_plan(const Table& plan, const char* item_column, const char* group_column,
                 const NameIndex& items, std::string_view home) {
  Genome labels(items.size(), kNone);
  NameIndex groups;
  for (u32 row = 0; row < plan.rows(); ++row) {
    const u32 item = items.require(plan, row, item_column, home);
    const u32 group = groups.add(plan.name(row, group_column));
    if (labels[item] != kNone && labels[item] != group) {
      plan.fail(row, group_column,
                fmt::format("{} is also in {}", quote(items[item]), quote(groups[labels[item]])));
    }
    labels[item] = group;
  }
  if (const auto missing = std::ranges::find(labels, kNone); missing != labels.end()) {
    plan.fail(fmt::format("{} has no {}", quote(items[static_cast<u32>(missing - labels.begin())]),
                          group_column));
  }
  return labels;
}

void add_assignments(ResultTable& table, const std::vector<std::string>& names,
                     const std::vector<Members>& groups, std::initializer_list<Cell> leading) {
  for (std::size_t group = 0; group < groups.size(); ++group) {
    for (const u32 item : groups[group]) {
      table.add(leading);
      table.add({names[item], group + 1});
    }
  }
}

void add_members(ResultTable& table, const std::vector<std::string>& names,
                 const Members& members) {
  std::string plain;
  std::string shown;
  for (const u32 item : members) {
    const char* comma = shown.empty() ? "" : ", ";
    plain.append(comma).append(names[item]);
    shown.append(comma).append(isolated(names[item]));
  }
  table.add(std::move(plain), std::move(shown));
}

}  // namespace fabevo::partition
