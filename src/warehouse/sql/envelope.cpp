#include "src/warehouse/sql/envelope.hpp"

#include <algorithm>

#include "src/warehouse/sql/binder.hpp"
#include "src/warehouse/sql/functions.hpp"
#include "src/warehouse/sql/spelling.hpp"

namespace fabevo::sql {
namespace {

/// The first token outside all brackets that is the `word`.
std::size_t find_word(const Statement& statement, std::string_view word) {
  std::size_t token = 2;  // The word comes after a verb and a name.
  for (; token < statement.tokens() && statement.word(token) != word; ++token) {
    if (statement.word(token) == "(") token = statement.closing(token);
  }
  return token;
}

}  // namespace

Envelope::Envelope(const Statement& statement) {
  const std::string kind = kind_of(statement.tree());
  const Tree& node = statement.tree().front();
  const bool creates_table =
      kind == "CreateTableAsStmt" && text_of(node, "objtype") == "OBJECT_TABLE";
  const bool wraps = creates_table || is_among(kind, "DeclareCursorStmt PrepareStmt");
  select = &field(wraps ? node["query"] : statement.tree(), "SelectStmt");
  if (select->is_null()) throw UnsupportedQuery("not a plain SELECT");

  const std::size_t first =
      wraps ? find_word(statement, kind == "DeclareCursorStmt" ? "for" : "as") + 1 : 0;
  std::size_t end = statement.tokens();
  while (statement.word(end - 1) == ";") --end;
  if (creates_table && statement.word(end - 1) == "data" &&
      is_among(statement.word(end - 2), "no with")) {
    after = statement.word(end - 2) == "no" ? " WITH NO DATA" : " WITH DATA";
    end -= statement.word(end - 2) == "no" ? 3 : 2;
  }
  if (wraps) before = statement.text(statement.span(0, first - 1)) + " ";
  text = statement.text(statement.span(first, end - 1));
}

Mentions mentions_in(const Statement& statement) {
  Mentions mentions;
  walk(statement.tree(), [&](const std::string& name, const Tree& value) {
    if (name == "RangeVar" && std::ranges::count(mentions.tables, table_of(value)) == 0)
      mentions.tables.push_back(table_of(value));
    if (name == "ctename") mentions.common_tables.insert(value.get<std::string>());
    if (name == "FuncCall") mentions.functions.insert(function_of(value));
    if (name == "ColumnRef") mentions.columns.insert(names_in(value["fields"]).back());
    return true;
  });
  return mentions;
}

}  // namespace fabevo::sql
