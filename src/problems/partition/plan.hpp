#pragma once

#include "src/io/table/name_index.hpp"
#include "src/report/report.hpp"

#include "host/problems/partition/labels.hpp"

namespace fabevo::partition {

/// Reads a table that puts each of `items`, which come from the table `home`, in a named group.
Genome read_plan(const Table& plan, const char* item_column, const char* group_column,
                 const NameIndex& items, std::string_view home);

/// Appends a row for each item: the `leading` cells, its name, and its group's number from 1.
void add_assignments(ResultTable& table, const std::vector<std::string>& names,
                     const std::vector<Members>& groups, std::initializer_list<Cell> leading = {});

/// Appends a cell with the list of a group's names.
void add_members(ResultTable& table, const std::vector<std::string>& names, const Members& members);

}  // namespace fabevo::partition
