#include "src/warehouse/sql/roll_up.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "src/io/text.hpp"
#include "src/warehouse/sql/functions.hpp"
#include "src/warehouse/sql/overflow.hpp"
#include "src/warehouse/sql/printer.hpp"
#include "src/warehouse/sql/storable.hpp"
#include "src/warehouse/sql/time_grains.hpp"

namespace fabevo::sql {
namespace {

Expression integer(const char* digits) {
  return verbatim(Expression::kConstant, digits, Type::kInteger);
}

/// An expression within text that binds it as brackets do.
Expression wrapped(std::string_view before, Expression inner, std::string_view after) {
  Expression result(Expression::kClause);
  result.add(before).add(std::move(inner)).add(after);
  return result;
}

template <class Visit>
void for_each_star_column(const Expression& expression, const Visit& visit) {
  expression.for_each([&](const Expression& part) {
    if (part.kind == Expression::kStarColumn) visit(star_column_of(part));
  });
}

}  // namespace

RollUp::RollUp(const Select& select, const Source& view, const Star& star,
               const AnalysisOptions& options, Needs& needs)
    : where_(select.where),
      has_other_tables_(!select.from.front().sides.empty()),
      view_(view),
      star_(star),
      options_(options),
      needs_(needs) {}

void RollUp::apply(Expression& expression) {
  if (expression.kind == Expression::kAggregate) {
    expression = roll_up(expression);
  } else {
    for (Expression& argument : expression.arguments) apply(argument);
  }
}

Expression RollUp::fact_count() {
  return column_of(view_.relation, view_.alias,
                   needs_.measures.insert(Measure::count_all(star_)).first->column);
}

bool RollUp::is_on_dimensions(const Expression& expression) const {
  return !expression.any([&](const Expression& part) {
    return part.kind == Expression::kStarColumn && star_.level_of(star_column_of(part)) == nullptr;
  });
}

/// Whether the query is to compute an expression from the view's dimensions. While those are being
/// found, the columns of one that cannot be stored become dimensions.
bool RollUp::is_left_to_query(const Expression& expression) const {
  return is_on_dimensions(expression) ||
         (options_.any_column && why_not_storable(expression, star_.catalog).has_value());
}

bool RollUp::query_applies(const Expression& condition) {
  if (is_left_to_query(condition)) return true;
  for_each_star_column(condition,
                       [&](const StarColumn& column) { needs_.condition_columns.insert(column); });
  return false;
}

Expression RollUp::roll_up(const Expression& aggregate) {
  const std::string& function = aggregate.name;
  const bool usual = star_.catalog.kind_of(function) == FunctionKind::kAggregate;
  const std::span<const Expression> arguments(
      aggregate.arguments.data(), aggregate.arguments.size() - (aggregate.filtered ? 1 : 0));
  // An aggregate that repeats do not change gives the same on the view's rows as on the facts.
  if (aggregate.distinct && (options_.any_column || is_on_dimensions(aggregate))) return aggregate;
  if (usual && is_idempotent(function) &&
      std::ranges::all_of(aggregate.arguments,
                          [&](const Expression& part) { return is_left_to_query(part); }))
    return aggregate;
  const bool counts_rows = function == "count" && arguments.empty();
  const bool rolls_up = is_idempotent(function) || (is_additive(function) && !aggregate.distinct);
  if (!usual || !rolls_up || aggregate.ordered || (arguments.size() != 1 && !counts_rows)) {
    throw UnsupportedQuery("an aggregate that cannot be rolled up",
                           printable(function) + (aggregate.distinct ? "(DISTINCT ...)" : ""));
  }
  Call call{function, counts_rows ? integer("1") : arguments.front()};
  const std::string_view own_type = widen_argument(call);
  if (aggregate.filtered) {
    Expression filter = aggregate.arguments.back();
    if (!may_fail(call.argument) && query_applies(filter)) {
      call.query_filter = std::move(filter);
    } else {
      if (options_.dialect == Dialect::kPostgresql) widen(filter);
      call.stored_filter = std::move(filter);
    }
  }
  if (!own_type.empty()) return wrapped("CAST(", total(call), fmt::format(" AS {})", own_type));
  if (function != "avg") return total(call);

  call.averages = true;
  call.function = "count";
  Expression count = wrapped("NULLIF(", total(call), ", 0)");
  call.function = "sum";
  Expression sum = total(call);
  if (options_.dialect == Dialect::kSqlite) sum = wrapped("CAST(", std::move(sum), " AS real)");
  return wrapped("(", binary(std::move(sum), "/", std::move(count)), ")");
}

/// Keeps a call's argument from overflowing, where that can be done. Returns the type that the
/// aggregate had, if it now has another.
std::string_view RollUp::widen_argument(Call& call) const {
  const u32 bytes = integer_bytes(call.argument, star_);
  const bool can_be_cast_back = bytes != 0 && !call.function.starts_with("bit_");
  if (options_.dialect != Dialect::kPostgresql ||
      (call.argument.type == Type::kInteger && !can_be_cast_back) || !widen(call.argument))
    return {};
  if (call.function == "sum") return bytes < 8 ? "bigint" : "";
  if (!is_idempotent(call.function)) return {};
  if (bytes == 2) return "smallint";
  return bytes == 4 ? "integer" : "bigint";
}

Expression RollUp::total(const Call& call) {
  RollUpCall text(call.function, options_.dialect, options_.schema);
  // An average needs the numeric that PostgreSQL's own sum makes of whole numbers.
  if (call.averages && call.function == "sum") text.before = "sum(";
  Expression result = wrapped(text.before, partial(call, call.argument), ")");
  if (call.query_filter) result.add(" FILTER (WHERE ").add(*call.query_filter).add(")");
  result.add(text.after);
  return result;
}

/// The aggregate of `value` over the facts behind one row of the view. A CASE on dimensions takes
/// the same branch for all of those, so it can choose among stored aggregates.
Expression RollUp::partial(const Call& call, const Expression& value) {
  if (call.stored_filter || !is_additive(call.function)) return stored(call, value);
  if (value.is_constant()) return partial_of_constant(call, value);
  if (value.kind != Expression::kCase) return stored(call, value);
  std::vector<Expression> arguments = value.arguments;
  const auto is_condition = [&](std::size_t i) { return i % 2 == 0 && i + 1 < arguments.size(); };
  bool splits = true;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Expression& part = arguments[i];
    const bool takes_type_from_others =
        part.kind == Expression::kString && call.function != "count";
    splits &= is_condition(i) ? query_applies(part) : !may_fail(part) && !takes_type_from_others;
  }
  if (!splits) return stored(call, value);
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (!is_condition(i)) arguments[i] = partial(call, arguments[i]);
  }
  return case_of(std::move(arguments));
}

Expression RollUp::partial_of_constant(const Call& call, const Expression& constant) {
  const bool is_parameter = constant.kind == Expression::kParameter;
  if (call.function == "count") {
    if (is_parameter)
      return case_of({wrapped("", constant, " IS NULL"), integer("0"), fact_count()});
    return constant.kind == Expression::kNull ? integer("0") : fact_count();
  }
  if (constant.kind == Expression::kNull) return constant;
  if (is_parameter || integer_bytes(constant, star_) == 4)
    return binary(constant, "*", fact_count());
  return stored(call, constant);
}

Measure RollUp::measure_of(const std::string& function, const Expression& value,
                           std::span<const Expression> filters) const {
  const bool counts_rows = function == "count" && value.kind == Expression::kConstant;
  Expression call =
      counts_rows ? verbatim(Expression::kClause, "count(*)") : wrapped(function + "(", value, ")");
  if (!filters.empty()) call.add(" FILTER (WHERE ").add(connect("AND", filters)).add(")");
  const bool is_own_column =
      value.kind == Expression::kStarColumn && value.relation == 0 && filters.empty();
  Measure measure = Measure::named(star_, function, to_sql(call), is_own_column ? value.name : "");
  if (is_among(function, "max min")) measure.argument = to_sql(value);
  measure.varies_in_width =
      function != "count" &&
      (value.type == Type::kNumeric || value.type == Type::kText || value.type == Type::kUnknown);
  for_each_star_column(call, [&](const StarColumn& column) { measure.joins.insert(column.join); });
  return measure;
}

Expression RollUp::stored(const Call& call, Expression value) {
  std::vector<Expression> filters;
  if (call.stored_filter) filters.push_back(*call.stored_filter);
  filters.push_back(value);
  bool fails = false;
  for (const Expression& part : filters) {
    const auto reason = why_not_storable(part, star_.catalog);
    if (reason && reason->what() != std::string_view(kHiddenConstant))
      throw UnsupportedQuery(*reason);
    needs_.hides_constant |= reason.has_value();
    fails |= may_fail(part);
  }
  filters.pop_back();
  if (needs_.hides_constant) return fact_count();
  const auto is_given = [&](const Expression& argument) {
    return options_.given.contains(measure_of(call.function, argument, filters));
  };

  if (call.function == "sum" && !call.averages && value.type == Type::kReal)
    throw UnsupportedQuery(kSumOfReal);
  // PostgreSQL averages a real in double precision. This product is one for a real, and keeps the
  // value of any other type.
  if (call.function == "sum" && call.averages && options_.dialect == Dialect::kPostgresql &&
      (value.type == Type::kReal || (value.type == Type::kUnknown && !is_given(value)))) {
    value = binary(std::move(value), "*", verbatim(Expression::kClause, "CAST(1 AS numeric)"));
  }
  // The view sees all the facts, so it needs the query's WHERE for an expression that may fail on
  // the others.
  if (fails && !is_given(value)) {
    const auto cannot_be_stored = [&](const Expression& condition) {
      return why_not_storable(condition, star_.catalog).has_value();
    };
    if (has_other_tables_ || std::ranges::any_of(where_, cannot_be_stored))
      throw UnsupportedQuery("an aggregate that may fail on facts which the query leaves out");
    filters.insert(filters.begin(), where_.begin(), where_.end());
  }
  return column_of(view_.relation, view_.alias,
                   needs_.measures.insert(measure_of(call.function, value, filters)).first->column);
}

}  // namespace fabevo::sql
