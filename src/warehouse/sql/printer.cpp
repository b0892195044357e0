#include "src/warehouse/sql/printer.hpp"

#include <fmt/format.h>

namespace fabevo::sql {
namespace {

/// The keyword and then the items, or nothing if there are none.
std::string clause(std::string_view keyword, std::span<const Expression> items,
                   std::string_view view, std::string_view separator = ", ") {
  std::string text;
  for (const Expression& item : items)
    (text += text.empty() ? keyword : separator) += to_sql(item, view);
  return text;
}

std::string source_sql(const Source& source, std::string_view view) {
  const std::string alias = " AS " + identifier(source.alias);
  switch (source.kind) {
    case Source::kTable:
    case Source::kFacts:
      return source.text + alias;
    case Source::kView:
      return std::string(view) + alias;
    case Source::kSubquery:
      return fmt::format("({}){}", to_sql(source.subquery.front(), view), alias);
    case Source::kFunction:
      return to_sql(source.expressions.front(), view) + alias + source.text;
    default:
      break;
  }
  const Source& right = source.sides.back();
  const std::string left_sql = source_sql(source.sides.front(), view);
  const std::string right_sql =
      right.sides.empty() ? source_sql(right, view) : fmt::format("({})", source_sql(right, view));
  const char* word = source.kind == Source::kInnerJoin ? "JOIN" : "LEFT JOIN";
  if (source.kind == Source::kFullJoin) word = "FULL JOIN";
  if (source.expressions.empty() && source.kind == Source::kInnerJoin)
    return left_sql + " CROSS JOIN " + right_sql;
  return fmt::format(
      "{} {} {} ON {}", left_sql, word, right_sql,
      source.expressions.empty() ? "TRUE" : to_sql(connect("AND", source.expressions), view));
}

/// SQLite takes no brackets around an operand, so they stand only where they are needed.
std::string operand_sql(const Select& parent, const Select& operand, std::string_view view) {
  const bool binds_less =
      !operand.operands.empty() &&
      (&operand != &parent.operands.front() || (parent.set_operator.starts_with("INTERSECT") &&
                                                !operand.set_operator.starts_with("INTERSECT")));
  const std::string text = to_sql(operand, view);
  const bool has_clauses =
      !operand.with.empty() || !operand.order_by.empty() || !operand.limit.empty();
  return binds_less || has_clauses ? "(" + text + ")" : text;
}

std::string with_sql(const Select& select, std::string_view view) {
  std::string text;
  for (const Source& common : select.with) {
    text += fmt::format("{}{} AS {}({})", text.empty() ? "WITH " : ", ", identifier(common.alias),
                        common.text, to_sql(common.subquery.front(), view));
  }
  return text.empty() ? text : text + ' ';
}

std::string plain_sql(const Select& select, std::string_view view) {
  std::string text = select.distinct ? "SELECT DISTINCT" : "SELECT";
  if (!select.distinct_on.empty()) text += clause(" ON (", select.distinct_on, view) + ")";
  for (const char* separator = " "; const auto& [name, value] : select.outputs) {
    text += fmt::format("{}{} AS {}", separator, to_sql(value, view), identifier(name));
    separator = ", ";
  }
  for (const char* separator = " FROM "; const Source& source : select.from) {
    (text += separator) += source_sql(source, view);
    separator = ", ";
  }
  if (!select.where.empty()) text += " WHERE " + to_sql(connect("AND", select.where), view);
  return text + clause(" GROUP BY ", select.group_by, view) +
         clause(" HAVING ", select.having, view);
}

}  // namespace

std::string to_sql(const Expression& expression, std::string_view view) {
  if (expression.kind == Expression::kSubquery)
    return fmt::format("({})", to_sql(expression.subquery.front(), view));
  std::string text = expression.pieces.front();
  for (std::size_t i = 0; i < expression.arguments.size(); ++i)
    (text += to_sql(expression.arguments[i], view)) += expression.pieces[i + 1];
  return text;
}

std::string to_sql(const Select& select, std::string_view view) {
  std::string text = clause("VALUES ", select.rows, view);
  if (!select.operands.empty()) {
    text = fmt::format("{} {} {}", operand_sql(select, select.operands.front(), view),
                       select.set_operator, operand_sql(select, select.operands.back(), view));
  } else if (select.rows.empty()) {
    text = plain_sql(select, view);
  }
  return with_sql(select, view) + text + clause(" ORDER BY ", select.order_by, view) +
         clause(" ", select.limit, view, " ");
}

}  // namespace fabevo::sql
