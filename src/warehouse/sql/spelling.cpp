#include "src/warehouse/sql/spelling.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "src/io/text.hpp"
#include "src/warehouse/sql/functions.hpp"

namespace fabevo::sql {
namespace {

/// libpg_query 15 leaves a negative integer out of its tree, so that is read from the text.
std::string integer_of(const Statement& statement, const Tree& constant) {
  const Tree& value = field(constant["ival"], "ival");
  if (value.is_number()) return value.dump();
  std::size_t token = statement.first_token(constant);
  if (constant.value("location", -1) < 0 || statement.word(token) != "-") return "0";
  while (is_among(statement.word(token), "- (")) ++token;
  return "-" + statement.word(token);
}

/// The parse tree lists a whole number beyond 32 bits with the fractions.
bool is_bigint(std::string_view digits) {
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value);
  return error == std::errc() && end == digits.end();
}

/// The one field, such as DAY, of an interval type. The parse tree has a bit for each field.
std::string interval_field(const Statement& statement, const Tree& modifiers) {
  constexpr std::array<std::pair<std::string_view, const char*>, 6> kFields{{{"4", "YEAR"},
                                                                             {"2", "MONTH"},
                                                                             {"8", "DAY"},
                                                                             {"1024", "HOUR"},
                                                                             {"2048", "MINUTE"},
                                                                             {"4096", "SECOND"}}};
  for (const auto& [mask, word] : kFields) {
    if (modifiers.size() == 1 && integer_of(statement, modifiers[0]["A_Const"]) == mask)
      return word;
  }
  refuse_syntax("an interval with a precision or a range of fields");
}

std::string type_sql(const Statement& statement, const Tree& type) {
  const std::vector<std::string> names = names_in(type["names"]);
  const Tree& modifiers = field(type, "typmods");
  const bool built_in = names.front() == "pg_catalog";
  if (built_in && names.back() == "interval" && !modifiers.empty())
    return "interval " + interval_field(statement, modifiers);
  // The user's own word is kept, since not every database takes it as PostgreSQL does.
  const std::size_t token = statement.first_token(type);
  const bool one_word =
      is_among(statement.word(token), "bigint boolean float int integer real smallint") &&
      statement.word(token + 1) != "(";
  std::string text = built_in ? names.back() : dotted_name(type["names"]);
  if (built_in && one_word) text = statement.word(token);
  if (is_among(text, "bit char"))
    text = identifier(text);  // With no quotes, these have a length of one.
  std::vector<std::string> numbers;
  for (const Tree& modifier : modifiers) {
    if (!field(modifier, "A_Const").contains("ival"))
      refuse_syntax("a type with a modifier that is no number");
    numbers.push_back(integer_of(statement, modifier["A_Const"]));
  }
  if (!numbers.empty()) text += fmt::format("({})", fmt::join(numbers, ", "));
  return type.contains("arrayBounds") ? text + "[]" : text;
}

/// A name, and whether it outranks one from a cast or a CASE around it.
struct ImpliedName {
  std::string name = "?column?";
  bool is_strong = false;
};

ImpliedName name_of_subquery(const Tree& link) {
  const std::string kind = text_of(link, "subLinkType");
  if (kind == "EXISTS_SUBLINK") return {"exists", true};
  if (kind == "ARRAY_SUBLINK") return {"array", true};
  if (kind != "EXPR_SUBLINK") return {};
  const Tree* select = &link["subselect"]["SelectStmt"];
  while (select->contains("larg")) select = &(*select)["larg"];
  if (!select->contains("targetList")) return {"column1", true};
  const Tree& target = (*select)["targetList"][0]["ResTarget"];
  const std::string name =
      target.contains("name") ? text_of(target, "name") : implied_name(target["val"]);
  if (name.empty()) refuse_syntax("a result column named after * in a subquery");
  return {name, true};
}

ImpliedName figure_name(const Tree& value) {
  if (!value.is_object()) return {};
  const std::string kind = kind_of(value);
  const Tree& node = value.front();
  if (kind == "ColumnRef") return {names_in(node["fields"]).back(), true};
  if (kind == "FuncCall") return {names_in(node["funcname"]).back(), true};
  if (kind == "SubLink") return name_of_subquery(node);
  if (kind == "CollateClause") return figure_name(node["arg"]);
  if (kind == "TypeCast" || kind == "CaseExpr") {
    ImpliedName inner = figure_name(field(node, kind == "TypeCast" ? "arg" : "defresult"));
    if (inner.is_strong) return inner;
    return {kind == "TypeCast" ? names_in(node["typeName"]["names"]).back() : "case"};
  }
  if (kind == "MinMaxExpr")
    return {lower(text_of(node, "op").substr(std::string_view("IS_").size())), true};
  if (kind == "SQLValueFunction")
    return {lower(text_of(node, "op").substr(std::string_view("SVFOP_").size())), true};
  if (kind == "A_Expr" && text_of(node, "kind") == "AEXPR_NULLIF") return {"nullif", true};
  if (kind == "CoalesceExpr") return {"coalesce", true};
  if (kind == "GroupingFunc") return {"grouping", true};
  if (kind == "A_ArrayExpr") return {"array", true};
  if (kind == "RowExpr") return {"row", true};
  return {};
}

}  // namespace

void refuse_syntax(std::string_view what) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 8> kWordsForNodes{
      {{"A_Indirection", "a subscript, or a field of a value"},
       {"groupDistinct", "GROUP BY DISTINCT"},
       {"Json", "an SQL/JSON expression"},
       {"NamedArgExpr", "a named argument of an aggregate or a window function"},
       {"RangeTableFunc", "XMLTABLE"},
       {"SetToDefault", "DEFAULT"},
       {"CurrentOfExpr", "CURRENT OF"},
       {"Xml", "an XML expression"}}};
  for (const auto& [node, words] : kWordsForNodes) {
    if (what.starts_with(node)) what = words;
  }
  throw UnsupportedQuery("syntax that fabevo does not rewrite", std::string(what));
}

Expression constant_of(const Statement& statement, const Tree& constant) {
  if (constant.contains("isnull")) return verbatim(Expression::kNull, "NULL");
  if (constant.contains("ival"))
    return verbatim(Expression::kConstant, integer_of(statement, constant), Type::kInteger);
  if (constant.contains("fval")) {
    const std::string digits = text_of(constant["fval"], "fval");
    return verbatim(Expression::kConstant, digits,
                    is_bigint(digits) ? Type::kInteger : Type::kNumeric);
  }
  if (constant.contains("boolval")) {
    return verbatim(Expression::kConstant,
                    constant["boolval"].value("boolval", false) ? "TRUE" : "FALSE", Type::kBoolean);
  }
  if (!constant.contains("sval")) refuse_syntax("a string of bits");
  Expression string(Expression::kString, text_of(constant["sval"], "sval"));
  string.add(literal(string.name));
  return string;
}

Expression cast_of(const Statement& statement, Expression value, const Tree& type) {
  const std::string sql = type_sql(statement, type);
  const std::string name = type.contains("arrayBounds") ? "array" : names_in(type["names"]).back();
  Expression cast(Expression::kCast, sql, type_named(name));
  if (value.is_constant() && value.kind != Expression::kConstant && sql.starts_with("interval ")) {
    cast.add("(INTERVAL ").add(std::move(value)).add(sql.substr(sql.find(' ')) + ")");
  } else {
    cast.add("CAST(").add(std::move(value)).add(" AS " + sql + ")");
  }
  return cast;
}

std::string function_of(const Tree& call) {
  const std::vector<std::string> names = names_in(field(call, "funcname"));
  const bool built_in = names.size() == 1 || names.front() == "pg_catalog";
  return built_in ? names.back() : names[names.size() - 2] + "." + names.back();
}

std::string dotted_name(const Tree& parts) {
  std::vector<std::string> names = names_in(parts);
  for (std::string& name : names) name = is_plain(name) ? name : identifier(name);
  return fmt::to_string(fmt::join(names, "."));
}

std::string implied_name(const Tree& value) { return figure_name(value).name; }

std::string text_of_target(const Statement& statement, const Tree& target) {
  const std::size_t first = statement.first_token(target);
  std::size_t end = first;
  for (; end < statement.tokens(); ++end) {
    const std::string word = statement.word(end);
    if (word == "(") end = statement.closing(end);
    const bool ends = is_among(word, ", ) ; except from intersect limit order union where");
    if (ends && statement.word(end - 1) != "distinct") break;  // As in IS DISTINCT FROM.
  }
  return statement.text(statement.span(first, std::max(end, first + 1) - 1));
}

}  // namespace fabevo::sql
