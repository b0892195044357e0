#include "src/warehouse/sql/lookup.hpp"

#include <algorithm>

#include "src/warehouse/sql/functions.hpp"

namespace fabevo::sql {
namespace {

void add_relations(std::span<const Source> sources, std::set<u32>& relations) {
  for (const Source& source : sources) {
    if (source.relation != kNone) relations.insert(source.relation);
    add_relations(source.sides, relations);
  }
}

std::set<u32> relations_named_in(Select& select) {
  std::set<u32> relations;
  select.for_each_part([&](const Expression& part) {
    if (part.kind == Expression::kColumn) relations.insert(part.relation);
  });
  return relations;
}

/// Whether an index on a column can be searched for a value. Otherwise the column is converted.
bool can_search(const Expression& column, const Expression& value) {
  return value.type == column.type || value.type == Type::kUnknown ||
         value.type == Type::kInteger || is_point_in_time(value.type);
}

class LookupFinder {
 public:
  LookupFinder(const Select& select, const Source& view, const Star& star)
      : view_(view), star_(star) {
    add_relations(select.from, own_);
  }

  /// Outer queries are numbered first.
  [[nodiscard]] bool is_outer(u32 relation) const { return relation < *own_.begin(); }

  /// A condition of `=` or IN, or an OR of those on one level.
  [[nodiscard]] std::optional<Lookup::Key> key_of(const Expression& condition) const {
    if (condition.name == "OR") {
      std::optional<Lookup::Key> all;
      for (const Expression& choice : condition.arguments) {
        auto key = key_of(choice);
        if (!key || (all && all->level != key->level)) return std::nullopt;
        if (all) key->values += all->values;
        all = key;
      }
      return all;
    }
    return is_plain(condition, "= IN") ? compared_level(condition) : std::nullopt;
  }

  [[nodiscard]] std::optional<Lookup::Key> range_of(const Expression& condition) const {
    return is_plain(condition, "< > <= >= BETWEEN") ? compared_level(condition) : std::nullopt;
  }

 private:
  /// Whether a condition is one of these operators, with no NOT, ANY or ALL.
  static bool is_plain(const Expression& condition, std::string_view operators) {
    if (condition.kind != Expression::kOperator || !is_among(condition.name, operators))
      return false;
    const std::string& words = condition.pieces[1];
    return words.find("NOT") == std::string::npos && words.find(" A") == std::string::npos;
  }

  [[nodiscard]] u32 level_of(const Expression& value) const {
    if (value.kind != Expression::kColumn || value.relation != view_.relation) return kNone;
    const auto level = std::ranges::find(star_.levels, value.name, Star::stored_name);
    return level == star_.levels.end() ? kNone : static_cast<u32>(level - star_.levels.begin());
  }

  /// The level that a condition compares with values which are known before its rows are read.
  [[nodiscard]] std::optional<Lookup::Key> compared_level(const Expression& condition) const {
    Select rest;
    rest.where = condition.arguments;
    std::vector<Expression>& values = rest.where;
    if (level_of(values.front()) == kNone && values.size() == 2) std::ranges::reverse(values);
    const Expression column = values.front();
    values.erase(values.begin());
    const std::set<u32> named = relations_named_in(rest);
    if (level_of(column) == kNone ||
        std::ranges::any_of(named, [&](u32 relation) { return own_.contains(relation); }) ||
        !std::ranges::all_of(values, [&](const auto& value) { return can_search(column, value); }))
      return std::nullopt;
    return Lookup::Key{level_of(column), static_cast<u32>(values.size()),
                       !named.empty() && is_outer(*named.begin())};
  }

  const Source& view_;
  const Star& star_;
  std::set<u32> own_;
};

}  // namespace

Lookup find_lookup(Select& select, const Source& view, const Star& star) {
  const LookupFinder finder(select, view, star);
  Lookup lookup{view.relation};
  for (const Expression& condition : select.where) {
    const auto key = finder.key_of(condition);
    if (key && std::ranges::count(lookup.keys, key->level, &Lookup::Key::level) == 0)
      lookup.keys.push_back(*key);
    const auto range = finder.range_of(condition);
    if (range && !lookup.range) lookup.range = range->level;
  }
  for (const u32 relation : relations_named_in(select)) {
    if (finder.is_outer(relation)) lookup.outer_relations.insert(relation);
  }
  return lookup;
}

}  // namespace fabevo::sql
