#include "src/warehouse/sql/names.hpp"

#include <fmt/core.h>

#include "fabevo/error.hpp"
#include "src/io/csv/reader.hpp"
#include "src/io/text.hpp"

namespace fabevo::sql {

namespace {

std::string in_quotes(std::string_view text, char mark) {
  std::string quoted(1, mark);
  for (const char c : text) quoted.append(c == mark ? 2 : 1, c);
  return quoted + mark;
}

}  // namespace

std::string identifier(std::string_view name) { return in_quotes(name, '"'); }

std::string literal(std::string_view text) { return in_quotes(text, '\''); }

bool is_plain(std::string_view name) {
  return name.find_first_not_of("abcdefghijklmnopqrstuvwxyz_0123456789") ==
             std::string_view::npos &&
         !name.empty() && !is_digits(name.substr(0, 1));
}

std::string unique_name(std::string_view name, std::set<std::string>& taken) {
  constexpr std::size_t kMaxNameBytes = 63;
  std::string candidate(name);
  for (int number = 2; candidate.size() > kMaxNameBytes || !taken.insert(lower(candidate)).second;
       ++number) {
    const std::string suffix = fmt::format("_{}", number);
    std::size_t length = std::min(name.size(), kMaxNameBytes - suffix.size());
    while (length < name.size() && (name[length] & 0xC0) == 0x80) --length;  // Within a character.
    candidate = std::string(name.substr(0, length)) + suffix;
  }
  return candidate;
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
