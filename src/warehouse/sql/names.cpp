#include "src/warehouse/sql/names.hpp"

#include "fabevo/error.hpp"
#include "src/io/csv/reader.hpp"
#include "src/io/text.hpp"

namespace fabevo::sql {

std::string identifier(std::string_view name) {
  std::string quoted = "\"";
  for (const char c : name) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

TableName TableName::parse(std::string_view text) {
  const std::vector<std::string> parts = read_list(text, '.', "--table");
  if (parts.size() > 2)
    throw InputError("--table: expected TABLE or SCHEMA.TABLE, found " + quote(text));
  return {parts.size() == 2 ? parts.front() : "", parts.back()};
}

std::string TableName::sql() const {
  return (schema.empty() ? "" : identifier(schema) + ".") + identifier(name);
}

bool TableName::matches(const TableName& other) const {
  const std::string theirs = lower(other.schema);
  const bool usual = schema.empty() && (theirs == "public" || theirs == "main");
  return lower(name) == lower(other.name) && (theirs.empty() || theirs == lower(schema) || usual);
}

}  // namespace fabevo::sql
