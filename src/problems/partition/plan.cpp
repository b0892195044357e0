#include "src/problems/partition/plan.hpp"

#include <fmt/core.h>

#include <utility>
#include "src/io/text.hpp"
#include "src/report/format.hpp"

namespace fabevo::partition {

namespace {

/// Groups that the user has numbered keep their numbers, as numbers.
GroupNames names_in_order(const Genome& labels, const NameIndex& groups) {
  const bool as_numbers = are_numbers(groups);
  GroupNames found;
  for (const Members& members : groups_of(labels)) {
    const std::string& name = groups[labels[members.front()]];
    found.names.push_back(as_numbers ? Cell(std::stoll(name)) : Cell(name));
  }
  return found;
}

}  // namespace

bool are_numbers(const NameIndex& groups) {
  constexpr std::size_t kMostDigits = 15;
  return std::ranges::all_of(groups.list(), [](const std::string& name) {
    return name.size() <= kMostDigits && code_of(name) == name;
  });
}

NamedPlan read_plan(PlanReader plan, const PlanColumns& columns, const NameIndex& items,
                    u32 fill_to) {
  const Table& table = plan.table();
  Genome labels(items.size(), kNone);
  NameIndex groups;
  std::vector<u32> sizes(items.size());
  for (u32 row = 0; row < table.rows(); ++row) {
    const u32 item = plan.find(items, row, columns.item, columns.home);
    if (item == kNone) continue;
    const u32 group = groups.add(unguarded(table.name(row, columns.group)));
    if (labels[item] != kNone && labels[item] != group) {
      table.fail(row, columns.group,
                 fmt::format("{} is also in {}", quote(items[item]), quote(groups[labels[item]])));
    }
    if (std::exchange(labels[item], group) == kNone) ++sizes[group];
  }
  for (u32 item = 0, group = 0; item < items.size(); ++item) {
    if (labels[item] != kNone) continue;
    plan.lacks(items[item], fmt::format("{} has no {}", quote(items[item]), columns.group));
    while (sizes[group] >= std::max(fill_to, 1U)) ++group;
    ++sizes[labels[item] = group];
  }
  plan.finish();
  GroupNames names = plan.is_start() ? GroupNames() : names_in_order(labels, groups);
  return {std::move(labels), std::move(names)};
}

void add_assignments(ResultTable& table, const std::vector<std::string>& names,
                     const std::vector<Members>& groups, const GroupNames& group_names,
                     std::initializer_list<Cell> leading) {
  for (std::size_t group = 0; group < groups.size(); ++group) {
    for (const u32 item : groups[group]) {
      table.add(leading);
      table.add({names[item], group_names[group]});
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
