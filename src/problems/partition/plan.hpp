#pragma once

#include "src/problems/common/plan_reader.hpp"
#include "src/report/report.hpp"

#include "host/problems/partition/labels.hpp"

namespace fabevo::partition {

/// What a result calls its groups, in the order of groups_of(). If there are none, they are
/// numbered from 1.
struct GroupNames {
  std::vector<Cell> names;

  [[nodiscard]] Cell operator[](std::size_t group) const {
    return names.empty() ? Cell(group + 1) : names[group];
  }
};

/// Whether all of the user's names for groups are whole numbers, which a result then shows as such.
bool are_numbers(const NameIndex& groups);

/// A plan with the user's names for its groups.
struct NamedPlan {
  Genome labels;
  GroupNames names;
};

/// What a table of items in groups calls them, and where the items come from.
struct PlanColumns {
  const char* item;
  const char* group;
  std::string_view home;
};

/// Reads a table that puts each of `items` in a named group. In a start, a new item joins a group
/// that has fewer than `fill_to` items, or else forms one.
NamedPlan read_plan(PlanReader plan, const PlanColumns& columns, const NameIndex& items,
                    u32 fill_to = 0);

/// Appends a row for each item: the `leading` cells, its name, and its group's.
void add_assignments(ResultTable& table, const std::vector<std::string>& names,
                     const std::vector<Members>& groups, const GroupNames& group_names = {},
                     std::initializer_list<Cell> leading = {});

/// Appends a cell with the list of a group's names.
void add_members(ResultTable& table, const std::vector<std::string>& names, const Members& members);

}  // namespace fabevo::partition
