#include "src/warehouse/sql/scope.hpp"

#include <algorithm>

#include "src/io/text.hpp"
#include "src/warehouse/sql/statement.hpp"

namespace fabevo::sql {
namespace {

[[noreturn]] void refuse_ambiguous(const std::string& name) {
  throw UnsupportedQuery("a column that could be of more than one table", quote(name));
}

/// The column of a table that does not list it.
Expression unlisted_column(std::vector<Relation::Unlisted> tables, const std::string& name) {
  if (tables.size() > 1) std::erase_if(tables, [](const auto& table) { return table.has_header; });
  if (tables.size() == 1) return column_of(tables.front().relation, tables.front().alias, name);
  if (tables.empty() || std::ranges::any_of(tables, &Relation::Unlisted::is_facts))
    refuse_ambiguous(name);
  return column_of(kNone, "", name);  // These tables stay in the query, so the database can tell.
}

}  // namespace

void Relation::append(const Relation& other) {
  columns.insert(columns.end(), other.columns.begin(), other.columns.end());
  unlisted.insert(unlisted.end(), other.unlisted.begin(), other.unlisted.end());
}

void Scope::append(const Scope& other) {
  all.append(other.all);
  named.insert(named.end(), other.named.begin(), other.named.end());
}

const Output* Scope::find(const Relation& among, const std::string& name) const {
  for (const bool exactly : {true, false}) {
    const Output* found = nullptr;
    for (const Output& column : among.columns) {
      if (exactly ? column.name != name : lower(column.name) != lower(name)) continue;
      if (found != nullptr) refuse_ambiguous(name);
      found = &column;
    }
    if (found != nullptr || !ignores_case) return found;
  }
  return nullptr;
}

bool Scope::is_listed_further_out(const std::string& name) const {
  return outer != nullptr && (outer->listed(name) != nullptr || outer->is_listed_further_out(name));
}

const Relation& Scope::relation(const std::string& table) const {
  if (table.empty()) return all;
  const auto is_it = [&](const Relation& candidate) {
    return candidate.name == table || (ignores_case && lower(candidate.name) == lower(table));
  };
  if (std::ranges::count_if(named, is_it) > 1)
    throw UnsupportedQuery("two tables of one name", quote(table));
  if (const auto found = std::ranges::find_if(named, is_it); found != named.end()) return *found;
  if (outer == nullptr) throw UnsupportedQuery("a name that no table has", quote(table));
  return outer->relation(table);
}

Expression Scope::resolve(const std::string& table, const std::string& name) const {
  const Relation& among = relation(table);
  if (const Output* column = find(among, name)) return column->value;
  if (table.empty() && std::ranges::count(named, name, &Relation::name) != 0)
    throw UnsupportedQuery("a whole row as a value", quote(name));
  if (!among.unlisted.empty()) {
    if (table.empty() && is_listed_further_out(name)) refuse_ambiguous(name);
    return unlisted_column(among.unlisted, name);
  }
  if (!table.empty() || outer == nullptr)
    throw UnsupportedQuery("a name that no table has", quote(name));
  return outer->resolve(table, name);
}

}  // namespace fabevo::sql
