#include "src/warehouse/sql/catalog.hpp"

#include <algorithm>
#include <array>

#include "src/warehouse/sql/functions.hpp"

namespace fabevo::sql {

Type type_named(std::string_view name) {
  using enum Type;
  constexpr std::array<std::pair<Type, std::string_view>, 10> kFamilies{
      {{kInteger, "int2 int4 int8"},
       {kNumeric, "numeric"},
       {kReal, "float4"},
       {kDouble, "float8"},
       {kBoolean, "bool"},
       {kText, "text varchar bpchar name citext enum"},
       {kDate, "date"},
       {kTimestamp, "timestamp"},
       {kInterval, "interval"},
       {kZoned, "timestamptz timetz"}}};
  if (name.empty()) return kUnknown;
  for (const auto& [type, names] : kFamilies) {
    if (is_among(name, names)) return type;
  }
  return kOther;
}

const CatalogColumn* CatalogTable::column(std::string_view wanted) const {
  const auto found = std::ranges::find(columns, wanted, &CatalogColumn::name);
  return found == columns.end() ? nullptr : &*found;
}

const CatalogTable* Catalog::find(const TableName& name) const {
  const auto found = std::ranges::find_if(tables, [&](const CatalogTable& table) {
    if (!table.is_typed()) return table.name.matches(name);
    return table.name.name == name.name &&
           (name.schema.empty() ? table.on_search_path : table.name.schema == name.schema);
  });
  return found == tables.end() ? nullptr : &*found;
}

FunctionKind Catalog::kind_of(const std::string& function) const {
  const auto found = functions.find(function);
  return found != functions.end() ? found->second : listed_kind(function);
}

}  // namespace fabevo::sql
