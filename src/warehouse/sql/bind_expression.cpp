#include <algorithm>

#include "src/io/text.hpp"
#include "src/warehouse/sql/binder.hpp"
#include "src/warehouse/sql/functions.hpp"
#include "src/warehouse/sql/printer.hpp"
#include "src/warehouse/sql/spelling.hpp"

namespace fabevo::sql {
namespace {

/// The operator of an A_Expr or a SubLink. An extension's own operator could do anything.
std::string symbol_of(const Tree& name) {
  std::string symbol = names_in(name).back();
  if (name.size() > 1 ||
      !is_among(symbol,
                "+ - * / % ^ = <> < > <= >= || & | # << >> @ |/ ~ ~* !~ !~* ~~ ~~* !~~ !~~* "
                "^@ -> ->> #> #>> @> <@ && ?")) {
    throw UnsupportedQuery("an operator that is not known", quote(symbol));
  }
  return symbol;
}

/// An enumerator of the parse tree as words: IS_NOT_NULL is IS NOT NULL.
std::string words_of(std::string enumerator) {
  std::ranges::replace(enumerator, '_', ' ');
  return enumerator;
}

Expression like(Expression left, const std::string& symbol, Expression right) {
  Expression result(Expression::kOperator, "LIKE", Type::kBoolean);
  result.add_operand(std::move(left))
      .add(symbol.starts_with('!') ? " NOT" : "")
      .add(symbol.ends_with('*') ? " ILIKE " : " LIKE ");
  const bool escapes = right.kind == Expression::kFunction && right.name == "like_escape" &&
                       right.arguments.size() == 2;
  if (escapes) {
    result.add_operand(right.arguments.front()).add(" ESCAPE ").add_operand(right.arguments.back());
  } else {
    result.add_operand(std::move(right));
  }
  return result;
}

Type type_of_clock(std::string_view word) {
  if (word == "CURRENT_DATE") return Type::kDate;
  if (word == "LOCALTIMESTAMP") return Type::kTimestamp;
  return word == "CURRENT_TIMESTAMP" ? Type::kZoned : Type::kUnknown;
}

}  // namespace

void Binder::charge(std::size_t bytes) {
  constexpr std::size_t kMaxCopiedBytes = 1U << 20;
  copied_bytes_ += bytes;
  if (copied_bytes_ > kMaxCopiedBytes) throw UnsupportedQuery("too long to follow");
}

Expression Binder::charged(Expression copy) {
  charge(to_sql(copy).size());
  return copy;
}

Expression Binder::bind_value(Block& block, const Tree& value) {
  const std::string kind = kind_of(value);
  const Tree& node = value.front();
  if (kind == "ColumnRef") return bind_column(block, node);
  if (kind == "A_Const") return constant_of(statement_, node);
  if (kind == "ParamRef")
    return verbatim(Expression::kParameter, "$" + field(node, "number").dump());
  if (kind == "TypeCast")
    return cast_of(statement_, bind_value(block, node["arg"]), node["typeName"]);
  if (kind == "A_Expr") return bind_operator(block, node);
  if (kind == "FuncCall") return bind_call(block, node);
  if (kind == "CaseExpr") return bind_case(block, node);
  if (kind == "SubLink") return bind_subquery(block, node);
  if (is_among(kind, "BoolExpr BooleanTest CollateClause NullTest"))
    return bind_test(block, kind, node);
  if (kind != "SQLValueFunction") return bind_list_form(block, kind, node);
  if (text_of(node, "op").ends_with("_N")) refuse_syntax("the time with a precision");
  const std::string word = text_of(node, "op").substr(std::string_view("SVFOP_").size());
  return verbatim(Expression::kClock, word, type_of_clock(word));
}

std::vector<Expression> Binder::bind_list(Block& block, const Tree& list) {
  std::vector<Expression> values;
  for (const Tree& value : list) values.push_back(bind_value(block, value));
  return values;
}

Expression Binder::bind_column(Block& block, const Tree& node) {
  const std::vector<std::string> names = names_in(node["fields"]);
  if (names.back().empty()) throw UnsupportedQuery("a whole row as a value");
  return charged(
      block.scope.resolve(names.size() > 1 ? names[names.size() - 2] : "", names.back()));
}

Expression Binder::bind_operator(Block& block, const Tree& node) {
  const std::string kind = text_of(node, "kind").substr(std::string_view("AEXPR_").size());
  const Tree& list = field(field(node["rexpr"], "List"), "items");
  if (!node.contains("lexpr")) {
    Expression operand = bind_value(block, node["rexpr"]);
    Expression result(Expression::kOperator, symbol_of(node["name"]),
                      is_number(operand.type) ? operand.type : Type::kUnknown);
    result.add(result.name + " ").add_operand(std::move(operand));
    return result;
  }
  Expression left = bind_value(block, node["lexpr"]);
  if (kind.find("BETWEEN") != std::string::npos) {
    Expression result(Expression::kOperator, "BETWEEN", Type::kBoolean);
    result.add_operand(std::move(left)).add(" " + names_in(node["name"]).back() + " ");
    result.add_operand(bind_value(block, list[0]))
        .add(" AND ")
        .add_operand(bind_value(block, list[1]));
    return result;
  }
  const std::string symbol = symbol_of(node["name"]);
  if (kind == "IN") {
    Expression result(Expression::kOperator, "IN", Type::kBoolean);
    result.add_operand(std::move(left))
        .add(symbol == "=" ? " IN (" : " NOT IN (")
        .add_list(bind_list(block, list))
        .add(")");
    return result;
  }
  Expression right = bind_value(block, node["rexpr"]);
  if (kind == "LIKE" || kind == "ILIKE") return like(std::move(left), symbol, std::move(right));
  if (kind == "DISTINCT" || kind == "NOT_DISTINCT")
    return binary(std::move(left), "IS " + words_of(kind) + " FROM", std::move(right));
  if (kind == "NULLIF") {
    Expression result(Expression::kChoice, "NULLIF", common_type(std::vector{left, right}));
    result.add("NULLIF(").add(std::move(left)).add(", ").add(std::move(right)).add(")");
    return result;
  }
  if (kind == "OP_ANY" || kind == "OP_ALL") {
    Expression result(Expression::kOperator, symbol, Type::kBoolean);
    result.add_operand(std::move(left))
        .add(" " + symbol + (kind == "OP_ANY" ? " ANY (" : " ALL ("))
        .add(std::move(right))
        .add(")");
    return result;
  }
  if (dialect_ == Dialect::kSqlite && symbol == "||" &&
      (left.is_arithmetic() || right.is_arithmetic()))
    refuse_syntax("|| beside arithmetic, which SQLite binds in another order");
  return binary(std::move(left), symbol, std::move(right));
}

Expression Binder::bind_test(Block& block, const std::string& kind, const Tree& node) {
  if (kind == "BoolExpr") {
    const std::string word = text_of(node, "boolop").substr(0, text_of(node, "boolop").find('_'));
    std::vector<Expression> operands = bind_list(block, node["args"]);
    if (word != "NOT") return connect(word, operands);
    Expression negation(Expression::kOperator, word, Type::kBoolean);
    negation.add("NOT ").add_operand(std::move(operands.front()));
    return negation;
  }
  const bool collates = kind == "CollateClause";
  const std::string suffix =
      collates ? "COLLATE " + dotted_name(node["collname"])
               : words_of(text_of(node, "nulltesttype") + text_of(node, "booltesttype"));
  Expression result(Expression::kOperator, collates ? "COLLATE" : "IS",
                    collates ? Type::kText : Type::kBoolean);
  result.add_operand(bind_value(block, node["arg"])).add(" " + suffix);
  return result;
}

Expression Binder::bind_case(Block& block, const Tree& node) {
  std::vector<Expression> arguments;
  for (const Tree& branch : node["args"]) {
    Expression condition = bind_value(block, branch["CaseWhen"]["expr"]);
    if (node.contains("arg"))
      condition = binary(charged(bind_value(block, node["arg"])), "=", std::move(condition));
    arguments.push_back(std::move(condition));
    arguments.push_back(bind_value(block, branch["CaseWhen"]["result"]));
  }
  arguments.push_back(node.contains("defresult") ? bind_value(block, node["defresult"])
                                                 : verbatim(Expression::kNull, "NULL"));
  return case_of(std::move(arguments));
}

Expression Binder::bind_subquery(Block& block, const Tree& node) {
  const std::string kind =
      text_of(node, "subLinkType").substr(0, text_of(node, "subLinkType").find('_'));
  Subquery bound = bind_select(node["subselect"]["SelectStmt"], block.common_tables, &block.scope);
  if (kind == "EXISTS" && !bound.unlisted.empty() && !bound.select.distinct) {
    bound.select.outputs.push_back({"found", verbatim(Expression::kConstant, "1", Type::kInteger)});
  } else if (!bound.unlisted.empty()) {
    throw UnsupportedQuery("* of a table whose columns are not known");
  }
  Expression subquery(Expression::kSubquery);
  subquery.subquery.push_back(std::move(bound.select));
  if (kind == "EXPR") return subquery;
  if (!is_among(kind, "ALL ANY ARRAY EXISTS"))
    refuse_syntax("a comparison of rows with a subquery");
  Expression result(Expression::kOperator, kind);
  if (node.contains("testexpr")) result.add_operand(bind_value(block, node["testexpr"])).add(" ");
  if (node.contains("operName")) result.add(symbol_of(node["operName"]) + " ");
  result.add(kind == "ANY" && !node.contains("operName") ? "IN " : kind + " ")
      .add(std::move(subquery));
  return result;
}

Expression Binder::bind_list_form(Block& block, const std::string& kind, const Tree& node) {
  if (!is_among(kind, "A_ArrayExpr CoalesceExpr GroupingFunc MinMaxExpr RowExpr"))
    refuse_syntax(kind);
  const bool is_array = kind == "A_ArrayExpr";
  const std::vector<Expression> values =
      bind_list(block, field(node, is_array ? "elements" : "args"));
  Expression result(Expression::kClause, is_array ? "ARRAY" : "GROUPING");
  if (kind == "RowExpr")
    result.name = text_of(node, "row_format") == "COERCE_EXPLICIT_CALL" ? "ROW" : "";
  if (kind == "CoalesceExpr" || kind == "MinMaxExpr") {
    const std::string word = node.contains("op")
                                 ? text_of(node, "op").substr(std::string_view("IS_").size())
                                 : "COALESCE";
    result = Expression(Expression::kChoice, word, common_type(values));
  }
  result.add(result.name).add(is_array ? "[" : "(").add_list(values).add(is_array ? "]" : ")");
  return result;
}

}  // namespace fabevo::sql
