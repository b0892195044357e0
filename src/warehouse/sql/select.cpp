#include "src/warehouse/sql/select.hpp"

#include <algorithm>

#include "src/warehouse/sql/functions.hpp"

namespace fabevo::sql {
namespace {

void for_each_source(std::span<Source> sources, const std::function<void(Source&)>& visit) {
  for (Source& source : sources) {
    visit(source);
    for_each_source(source.sides, visit);
  }
}

void for_each_subquery_in(Expression& expression, const std::function<void(Select&)>& visit) {
  std::ranges::for_each(expression.subquery, visit);
  for (Expression& argument : expression.arguments) for_each_subquery_in(argument, visit);
}

Type arithmetic_type(Type left, Type right) {
  if (left == Type::kDate && right == Type::kInteger) return Type::kDate;
  if (is_point_in_time(left) && right == Type::kInterval)
    return left == Type::kZoned ? Type::kZoned : Type::kTimestamp;
  if (!is_number(left) || !is_number(right)) return Type::kUnknown;
  const Type wider = std::max(left, right);
  return wider == Type::kReal && left != right ? Type::kDouble : wider;
}

}  // namespace

Expression::Expression(Kind its_kind, std::string its_name, Type its_type)
    : kind(its_kind), type(its_type), name(std::move(its_name)) {}

Expression& Expression::add(std::string_view text) {
  pieces.back() += text;
  return *this;
}

Expression& Expression::add(Expression argument) {
  arguments.push_back(std::move(argument));
  pieces.emplace_back();
  return *this;
}

Expression& Expression::add_operand(Expression operand) {
  const bool open =
      operand.kind == kOperator || (operand.kind == kConstant && operand.name.starts_with('-'));
  return add(open ? "(" : "").add(std::move(operand)).add(open ? ")" : "");
}

Expression& Expression::add_list(std::span<const Expression> list) {
  for (const char* separator = ""; const Expression& item : list) {
    add(separator).add(item);
    separator = ", ";
  }
  return *this;
}

void Expression::for_each(const std::function<void(const Expression&)>& visit) const {
  visit(*this);
  for (const Expression& argument : arguments) argument.for_each(visit);
}

bool Expression::any(const std::function<bool(const Expression&)>& test) const {
  return test(*this) || std::ranges::any_of(arguments, [&](const Expression& argument) {
           return argument.any(test);
         });
}

bool Expression::has(Kind wanted) const {
  return any([wanted](const Expression& part) { return part.kind == wanted; });
}

bool Expression::is_arithmetic() const { return kind == kOperator && is_among(name, "+ - * / %"); }

void Select::for_each_expression(const std::function<void(Expression&)>& visit) {
  if (operands.empty()) {
    for (Output& output : outputs) visit(output.value);
  }
  for_each_source(from, [&](Source& source) { std::ranges::for_each(source.expressions, visit); });
  for (auto* clause : {&distinct_on, &where, &group_by, &having, &order_by, &limit, &rows})
    std::ranges::for_each(*clause, visit);
}

void Select::for_each_part(const std::function<void(const Expression&)>& visit) {
  for_each_expression([&](const Expression& expression) { expression.for_each(visit); });
  for_each_subquery([&](Select& subquery) { subquery.for_each_part(visit); });
}

void Select::for_each_subquery(const std::function<void(Select&)>& visit) {
  for (Source& common : with) visit(common.subquery.front());
  std::ranges::for_each(operands, visit);
  for_each_source(from, [&](Source& source) { std::ranges::for_each(source.subquery, visit); });
  for_each_expression([&](Expression& expression) { for_each_subquery_in(expression, visit); });
}

bool Select::shows(Expression::Kind kind) const {
  return shows([kind](const Expression& part) { return part.kind == kind; });
}

bool Select::shows(const std::function<bool(const Expression&)>& test) const {
  const auto has = [&](const Expression& expression) { return expression.any(test); };
  return std::ranges::any_of(outputs, has, &Output::value) || std::ranges::any_of(order_by, has) ||
         std::ranges::any_of(distinct_on, has);
}

bool Select::has_grouping_sets() const {
  return std::ranges::count(group_by, Expression::kGroupingSet, &Expression::kind) != 0;
}

bool Source::reads_facts() const {
  return kind == kFacts || std::ranges::any_of(sides, &Source::reads_facts);
}

bool Select::reads_facts() const { return std::ranges::any_of(from, &Source::reads_facts); }

Expression verbatim(Expression::Kind kind, const std::string& text, Type type) {
  Expression expression(kind, text, type);
  expression.add(text);
  return expression;
}

Expression column_of(u32 relation, const std::string& alias, const std::string& name) {
  Expression column(Expression::kColumn, name);
  column.relation = relation;
  column.add(alias.empty() ? "" : identifier(alias) + ".").add(identifier(name));
  return column;
}

Expression binary(Expression left, const std::string& symbol, Expression right) {
  Expression result(Expression::kOperator, symbol);
  if (result.is_arithmetic()) result.type = arithmetic_type(left.type, right.type);
  if (is_among(symbol, "= <> < > <= >=")) result.type = Type::kBoolean;
  if (symbol == "||" && (left.type == Type::kText || right.type == Type::kText))
    result.type = Type::kText;
  result.add_operand(std::move(left)).add(" " + symbol + " ").add_operand(std::move(right));
  return result;
}

Expression connect(const std::string& word, std::span<const Expression> operands) {
  if (operands.size() == 1) return operands.front();
  Expression result(Expression::kOperator, word, Type::kBoolean);
  for (const Expression& operand : operands) {
    if (!result.arguments.empty()) result.add(" " + word + " ");
    // Every other operator binds more tightly than these two.
    const bool is_connective =
        operand.kind == Expression::kOperator && (operand.name == "AND" || operand.name == "OR");
    result.add(is_connective ? "(" : "").add(operand).add(is_connective ? ")" : "");
  }
  return result;
}

Expression coalesce(const Expression& first, const Expression& second) {
  const std::vector values{first, second};
  Expression result(Expression::kChoice, "COALESCE", common_type(values));
  result.add("COALESCE(").add_list(values).add(")");
  return result;
}

Expression case_of(std::vector<Expression> arguments) {
  std::vector<Expression> values{arguments.back()};
  Expression result(Expression::kCase, "case");
  result.add("CASE");
  for (std::size_t i = 0; i + 1 < arguments.size(); i += 2) {
    values.push_back(arguments[i + 1]);
    result.add(" WHEN ")
        .add(std::move(arguments[i]))
        .add(" THEN ")
        .add(std::move(arguments[i + 1]));
  }
  result.add(" ELSE ").add(std::move(arguments.back())).add(" END");
  result.type = common_type(values);
  return result;
}

Type common_type(std::span<const Expression> values) {
  std::optional<Type> common;
  bool has_string = false;
  for (const Expression& value : values) {
    has_string |= value.kind == Expression::kString;
    if (value.kind == Expression::kNull || value.kind == Expression::kString) continue;
    const Type so_far = common.value_or(value.type);
    if (so_far != value.type && !(is_number(so_far) && is_number(value.type)))
      return Type::kUnknown;
    common = std::max(so_far, value.type);
  }
  return common.value_or(has_string ? Type::kText : Type::kUnknown);
}

void add_conjuncts(Expression condition, std::vector<Expression>& conjuncts) {
  if (condition.kind != Expression::kOperator || condition.name != "AND")
    return conjuncts.push_back(std::move(condition));
  for (Expression& operand : condition.arguments) add_conjuncts(std::move(operand), conjuncts);
}

}  // namespace fabevo::sql
