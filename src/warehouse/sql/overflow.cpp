#include "src/warehouse/sql/overflow.hpp"

#include <algorithm>
#include <charconv>

#include "src/warehouse/sql/functions.hpp"

namespace fabevo::sql {
namespace {

u32 bytes_of_type(std::string_view name) {
  if (is_among(name, "int2 smallint")) return 2;
  if (is_among(name, "int4 int integer")) return 4;
  return is_among(name, "int8 bigint") ? 8 : 0;
}

u32 bytes_of_constant(const std::string& digits) {
  std::int32_t value = 0;
  return std::from_chars(digits.data(), digits.data() + digits.size(), value).ec == std::errc() ? 4
                                                                                                : 8;
}

/// Whether a step's result may be larger than its operands.
bool may_grow(const Expression& step) {
  const bool grows = (step.kind == Expression::kOperator && is_among(step.name, "+ - *")) ||
                     (step.kind == Expression::kFunction && step.name == "abs");
  return grows && step.has(Expression::kStarColumn);
}

/// Whether a step has the same value if an operand is a numeric in place of a whole number. A
/// quotient has, once it is written with div().
bool takes_numeric(const Expression& step) {
  if (step.kind == Expression::kCast) return is_number(step.type) && step.type != Type::kInteger;
  if (step.kind == Expression::kOperator && step.type == Type::kBoolean) {
    return std::ranges::all_of(step.arguments, [](const Expression& operand) {
      return is_number(operand.type) || operand.type == Type::kBoolean || operand.is_constant();
    });
  }
  return is_number(step.type) &&
         (step.is_arithmetic() || may_grow(step) || step.kind == Expression::kCase ||
          step.kind == Expression::kChoice);
}

}  // namespace

u32 integer_bytes(const Expression& value, const Star& star) {
  if (value.type != Type::kInteger) return 0;
  if (value.kind == Expression::kConstant) return bytes_of_constant(value.name);
  if (value.kind == Expression::kCast) return bytes_of_type(value.name);
  if (value.kind == Expression::kStarColumn) {
    const CatalogColumn* column = star.describe({value.relation, value.name});
    return column != nullptr ? bytes_of_type(column->type) : 0;
  }
  if (value.name == "NULLIF") return integer_bytes(value.arguments.front(), star);
  u32 widest = 0;
  for (const Expression& operand : value.arguments) {
    const u32 bytes = integer_bytes(operand, star);
    if (bytes == 0 && operand.type == Type::kInteger) return 0;
    widest = std::max(widest, bytes);
  }
  return widest;
}

bool widen(Expression& expression) {
  if (!takes_numeric(expression)) return false;
  bool has_numeric = false;
  for (Expression& operand : expression.arguments) has_numeric |= widen(operand);
  if (expression.type != Type::kInteger || (!has_numeric && !may_grow(expression))) return false;
  if (!has_numeric) {
    Expression cast(Expression::kCast, "numeric", Type::kNumeric);
    cast.add("CAST(").add(std::move(expression.arguments.front())).add(" AS numeric)");
    expression.arguments.front() = std::move(cast);
  }
  if (expression.name == "/") expression.pieces = {"div(", ", ", ")"};
  expression.type = Type::kNumeric;
  return true;
}

bool may_overflow(const Expression& step) {
  const auto is_undescribed = [](const Expression& part) {
    return part.kind == Expression::kStarColumn && part.type == Type::kUnknown;
  };
  const auto is_wide = [](const Expression& value) {
    return value.type == Type::kNumeric || value.type == Type::kDouble;
  };
  if (!may_grow(step) || step.any(is_undescribed) || is_wide(step)) return false;
  // A number of no known type is widened by the other operand.
  return std::ranges::none_of(step.arguments, is_wide) ||
         std::ranges::count(step.arguments, Type::kUnknown, &Expression::type) == 0;
}

}  // namespace fabevo::sql
