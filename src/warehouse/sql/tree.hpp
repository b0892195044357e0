// Reading libpg_query's parse tree, in which a node is {"Kind": {fields}}.
#pragma once

#include <nlohmann/json.hpp>

namespace fabevo::sql {

/// A node of the parse tree.
using Tree = nlohmann::json;

/// The kind of a node, such as "ColumnRef".
inline std::string kind_of(const Tree& node) { return node.begin().key(); }

/// A node's field, which is null if there is none.
inline const Tree& field(const Tree& node, const char* name) {
  static const Tree kNothing;
  const auto found = node.find(name);
  return found == node.end() ? kNothing : *found;
}

inline std::string text_of(const Tree& node, const char* name) {
  const Tree& value = field(node, name);
  return value.is_string() ? value.get<std::string>() : "";
}

/// The parts of a dotted name. That for `*` is empty.
inline std::vector<std::string> names_in(const Tree& list) {
  std::vector<std::string> names;
  for (const Tree& part : list) names.push_back(text_of(field(part, "String"), "sval"));
  return names;
}

/// Calls `visit(name, value)` for each field at any depth, and goes on into it if that says so.
template <class Visit>
void walk(const Tree& tree, const Visit& visit) {
  if (!tree.is_structured()) return;
  for (auto child = tree.begin(); child != tree.end(); ++child) {
    if (tree.is_array() || visit(child.key(), *child)) walk(*child, visit);
  }
}

/// The values of all the fields of that name, at any depth.
inline std::vector<const Tree*> find_all(const Tree& tree, std::string_view wanted) {
  std::vector<const Tree*> found;
  walk(tree, [&](const std::string& name, const Tree& value) {
    if (name == wanted) found.push_back(&value);
    return true;
  });
  return found;
}

inline bool contains(const Tree& tree, std::string_view wanted) {
  return !find_all(tree, wanted).empty();
}

}  // namespace fabevo::sql
