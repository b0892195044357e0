#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "src/io/text.hpp"
#include "src/problems/common/reading.hpp"
#include "src/problems/loading/tables.hpp"

namespace fabevo::loading {
namespace {

void read_tool_table(const Table& table, Model& model) {
  constexpr Range kCount = Range::count(0, 1e9);
  const std::vector<double> slots = table.numbers("slots", kCount, 1);
  const std::vector<double> copies = table.numbers("copies", kCount, kNone);
  for (const u32 row : list_once(table, "tool", model.tools))
    model.plant.tools.push_back({static_cast<u32>(slots[row]), static_cast<u32>(copies[row])});
  table.describe(span_of(model.tools.list(), "tool"));
}

/// The tools of a cell, in ascending order. One that is not known yet is added.
std::vector<u32> tools_in(const Table& parts, u32 row, u32 index, NameIndex& tools) {
  const std::string_view cell = parts.text(row, index);
  if (const u32 tool = tools.find(cell); tool != kNone) return {tool};
  if (parts.is_missing(row, index) || cell == "-") return {};
  std::vector<u32> listed;
  for (const std::string_view name : split(cell, ",;|")) {
    if (name.empty()) continue;
    const u32 known = tools.find(name) != kNone ? tools.find(name) : tools.find_code(name, parts);
    const u32 tool = known != kNone ? known : tools.add(name);
    if (std::ranges::count(listed, tool) > 0) {
      parts.fail(row, index,
                 quote(name) +
                     " is named twice, but a machine holds one of each tool; give a second one a "
                     "name of its own");
    }
    listed.push_back(tool);
  }
  std::ranges::sort(listed);
  return listed;
}

bool is_a_count(const std::string& name) { return name.size() <= 2 && is_digits(name); }

}  // namespace

std::vector<u32> read_tools(const Table& parts, const std::optional<Table>& tools, Model& model) {
  std::vector<u32> list_of(parts.rows());
  if (!parts.has("tools")) {
    if (tools) tools->warn("this table was not used, since the parts table has no column tools");
    return list_of;
  }
  if (tools) read_tool_table(*tools, model);
  const std::vector<std::string> listed = model.tools.list();
  const u32 index = parts.column_index("tools");
  std::vector<std::vector<u32>>& lists = model.plant.tool_lists;
  std::map<std::vector<u32>, u32> numbers{{{}, 0}};
  for (u32 row = 0; row < parts.rows(); ++row) {
    const auto [entry, is_new] =
        numbers.emplace(tools_in(parts, row, index, model.tools), lists.size());
    if (is_new) lists.push_back(entry->first);
    list_of[row] = entry->second;
  }
  model.plant.tools.resize(model.tools.size());
  const auto unlisted = std::span(model.tools.list()).subspan(listed.size());
  if (unlisted.empty()) return list_of;
  if (tools) {
    tools->warn(fmt::format(
        "these tools have no row here, so each takes 1 slot and has any number of copies: {}{}",
        some_of(unlisted), suggestion(unlisted.front(), listed)));
  } else if (std::ranges::all_of(unlisted, is_a_count) &&
             std::ranges::all_of(lists, [](const auto& list) { return list.size() <= 1; })) {
    parts.warn(
        "the column tools was read as the names of tools, each of 1 slot; if it counts them, give "
        "that as slots");
  }
  return list_of;
}

}  // namespace fabevo::loading
