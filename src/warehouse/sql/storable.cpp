#include "src/warehouse/sql/storable.hpp"

#include <algorithm>

#include "src/io/text.hpp"
#include "src/warehouse/sql/functions.hpp"
#include "src/warehouse/sql/overflow.hpp"
#include "src/warehouse/sql/printer.hpp"

namespace fabevo::sql {
namespace {

/// Whether a text could be read as a time that follows the clock, such as 'now' or 'today 9:00'.
bool names_the_clock(const std::string& text) {
  return std::ranges::any_of(split(text, " ,{}\""), [](std::string_view word) {
    return is_among(lower(word), "now today tomorrow yesterday");
  });
}

/// Whether a constant in quotes means the same to every connection at all times, if it is read as a
/// `type`.
bool is_fixed(const std::string& text, Type type) {
  if (type == Type::kText || type == Type::kBoolean || type == Type::kInterval || is_number(type))
    return true;
  if (type == Type::kDate || type == Type::kTimestamp) return is_iso_time(text);
  // A text with fewer digits than a year has is taken for no date.
  constexpr std::ptrdiff_t kDigitsOfYear = 4;
  const auto digits = std::ranges::count_if(text, [](char c) { return c >= '0' && c <= '9'; });
  return type == Type::kUnknown && !names_the_clock(text) && digits < kDigitsOfYear;
}

bool prints_alike_everywhere(const Expression& value) {
  return value.is_constant() || value.type == Type::kText || value.type == Type::kInteger ||
         value.type == Type::kNumeric || value.type == Type::kBoolean;
}

bool is_users_function(const Expression& step) {
  return step.kind == Expression::kFunction && listed_kind(step.name) == FunctionKind::kUnknown;
}

bool is_fixed_cast(const Expression& cast) {
  const Expression& value = cast.arguments.front();
  if (value.kind == Expression::kNull) return true;
  if (value.kind == Expression::kString) return is_fixed(value.name, cast.type);
  if (cast.type == Type::kText) return prints_alike_everywhere(value);
  if (cast.type == Type::kDate || cast.type == Type::kTimestamp)
    return value.type == Type::kDate || value.type == Type::kTimestamp;
  return (is_number(cast.type) || cast.type == Type::kBoolean) && value.type != Type::kOther;
}

/// Whether a value may be or hold a time with a zone. The bound of a range may, and so may the
/// result of a function of the user's.
bool may_be_zoned(const Expression& value) {
  if (value.type != Type::kUnknown) return value.type == Type::kZoned || value.type == Type::kOther;
  if (value.kind == Expression::kOperator && is_among(value.name, "* /")) return false;
  return is_users_function(value) || std::ranges::any_of(value.arguments, may_be_zoned);
}

/// Whether the time zone may decide how a value of no known type meets another.
bool may_meet_by_zone(const Expression& value, const Expression& other) {
  const bool is_time = is_point_in_time(other.type) || other.type == Type::kInterval;
  if (value.type == Type::kOther) return is_time;
  if (value.type != Type::kUnknown || !may_be_zoned(value) || other.kind == Expression::kNull)
    return false;
  if (other.kind == Expression::kString)
    return other.name.find_first_of("0123456789") != std::string::npos;
  return is_time || other.type == Type::kUnknown || other.type == Type::kOther;
}

/// Whether the operands of an operator or a function meet with no conversion that reads a setting.
bool meet_without_settings(std::span<const Expression> operands) {
  for (const Expression& value : operands) {
    for (const Expression& other : operands) {
      if (&value != &other && may_meet_by_zone(value, other)) return false;
    }
  }
  std::vector<Expression> typed;
  std::ranges::copy_if(operands, std::back_inserter(typed), [](const Expression& operand) {
    return operand.kind != Expression::kString && operand.kind != Expression::kNull;
  });
  const Type type = typed.empty() ? Type::kText : common_type(typed);
  return std::ranges::all_of(operands, [&](const Expression& operand) {
    return operand.kind == Expression::kString
               ? is_fixed(operand.name, type)
               : operand.type != Type::kZoned || type == Type::kZoned;
  });
}

bool is_fixed_call(const Expression& call, const Catalog& catalog) {
  if (is_among(call.name, "date_part extract")) {
    const Type type = call.arguments.back().type;
    if (type == Type::kDate || type == Type::kTimestamp || type == Type::kInterval) return true;
  }
  // The types of a function's parameters are not known, so any constant could be read as a time,
  // and a date could be given a zone.
  const auto may_vary = [&](const Expression& argument) {
    return (argument.kind == Expression::kString && names_the_clock(argument.name)) ||
           (is_users_function(call) &&
            (argument.type == Type::kDate || argument.type == Type::kTimestamp));
  };
  if (std::ranges::any_of(call.arguments, may_vary)) return false;
  const bool compares = is_among(call.name, "max min");
  return (compares || catalog.kind_of(call.name) == FunctionKind::kImmutable) &&
         meet_without_settings(call.arguments);
}

/// Whether this one step of an expression is the same for every connection at all times.
bool is_fixed_step(const Expression& step, const Catalog& catalog) {
  switch (step.kind) {
    case Expression::kClock:
      return false;
    case Expression::kCast:
      return is_fixed_cast(step);
    case Expression::kFunction:
      return is_fixed_call(step, catalog);
    case Expression::kClause:  // A member of a row takes its type from the row that it meets.
      return std::ranges::all_of(step.arguments, [](const Expression& member) {
        return member.type != Type::kZoned &&
               (member.kind != Expression::kString || is_fixed(member.name, Type::kUnknown));
      });
    case Expression::kCase: {
      std::vector<Expression> values{step.arguments.back()};
      for (std::size_t i = 1; i < step.arguments.size(); i += 2)
        values.push_back(step.arguments[i]);
      return meet_without_settings(values);
    }
    default:
      return step.name == "||" && step.kind == Expression::kOperator
                 ? std::ranges::all_of(step.arguments, prints_alike_everywhere)
                 : meet_without_settings(step.arguments);
  }
}

bool step_may_fail(const Expression& step) {
  if (may_overflow(step)) return true;
  if (step.kind == Expression::kFunction)
    return !never_fails(step.name) && !is_among(step.name, "date_part extract");
  if (step.kind == Expression::kCast) {
    const Expression& value = step.arguments.front();
    const bool widens =
        is_number(value.type) && (is_among(step.name, "float float8 numeric") ||
                                  (step.name == "bigint" && value.type == Type::kInteger));
    return !value.is_constant() && !widens && step.name != "text";
  }
  if (step.kind != Expression::kOperator) return false;
  if (is_among(step.name, "/ %")) {
    const Expression& divisor = step.arguments.back();
    const std::string digits = divisor.name.substr(0, divisor.name.find_first_of("eE"));
    return divisor.kind != Expression::kConstant ||
           digits.find_first_of("123456789") == std::string::npos;
  }
  const bool has_pattern = step.name.find('~') != std::string::npos || step.name == "LIKE";
  return has_pattern ? !step.arguments.back().is_constant() : is_among(step.name, "^ |/");
}

}  // namespace

bool is_iso_time(std::string text) {
  std::ranges::replace_if(text, [](char c) { return c >= '0' && c <= '9'; }, '0');
  std::ranges::replace(text, 'T', ' ');
  return text.starts_with("0000-00-00") &&
         std::string_view("0000-00-00 00:00:00.000000").starts_with(text);
}

std::optional<UnsupportedQuery> why_not_storable(const Expression& expression,
                                                 const Catalog& catalog) {
  if (expression.has(Expression::kColumn) || expression.has(Expression::kSubquery))
    return UnsupportedQuery("an aggregate of a subquery, or of a table that no unique key joins");
  std::string culprit;
  const auto varies = [&](const Expression& step) {
    // A parameter is not held against the step that it is in, so that the reason names it.
    if (step.has(Expression::kParameter) || is_fixed_step(step, catalog)) return false;
    culprit = to_sql(step);
    return true;
  };
  if (expression.any(varies)) {
    return UnsupportedQuery("an aggregate that may depend on the clock or on settings",
                            quote(culprit));
  }
  if (expression.has(Expression::kParameter)) return UnsupportedQuery(kHiddenConstant);
  return std::nullopt;
}

bool may_fail(const Expression& expression) { return expression.any(step_may_fail); }

}  // namespace fabevo::sql
