// A query with its names resolved: the form in which it is rewritten.
#pragma once

#include <functional>
#include <span>

#include "kernels/common/portable.hpp"
#include "src/warehouse/sql/catalog.hpp"
#include "src/warehouse/sql/grain.hpp"

namespace fabevo::sql {

struct Select;
struct Source;

/// An expression with its names resolved. Its SQL is `pieces` with the `arguments` between them.
struct Expression {
  enum Kind : std::uint8_t {
    kColumn,      ///< `name` in the Source whose number is `relation`.
    kStarColumn,  ///< `name` in the join of the Star whose number is `relation`.
    kNull,
    kConstant,  ///< A number or a truth value, which `name` spells.
    kString,    ///< A constant in quotes, whose text is `name`. Its type follows from its use.
    kParameter,
    kClock,     ///< CURRENT_DATE, CURRENT_USER and their like.
    kOperator,  ///< An operator by its symbol, or a test such as IN, BETWEEN, AND or IS NULL.
    kFunction,
    kCast,
    kChoice,     ///< COALESCE, GREATEST or LEAST.
    kCase,       ///< The arguments are condition and value in turns, and then the value of ELSE.
    kAggregate,  ///< The arguments are the call's own, then any sort keys, then any FILTER.
    kWindow,
    kSubquery,
    kGroupingSet,
    kClause,  ///< Other syntax, such as a sort key with its direction.
  };

  explicit Expression(Kind its_kind, std::string its_name = "", Type its_type = Type::kUnknown);

  /// Appends text.
  Expression& add(std::string_view text);
  /// Appends an argument where brackets or commas already set it off.
  Expression& add(Expression argument);
  /// Appends an argument, in brackets if an operator beside it could bind more tightly.
  Expression& add_operand(Expression operand);
  /// Appends arguments with commas between.
  Expression& add_list(std::span<const Expression> list);

  /// Calls `visit` with this and each expression within it, subqueries apart.
  void for_each(const std::function<void(const Expression&)>& visit) const;
  /// Whether `test` holds for this or any expression within it, subqueries apart.
  [[nodiscard]] bool any(const std::function<bool(const Expression&)>& test) const;
  [[nodiscard]] bool has(Kind wanted) const;
  [[nodiscard]] bool is_arithmetic() const;
  [[nodiscard]] bool is_constant() const { return kind >= kNull && kind <= kParameter; }

  Kind kind;
  Type type;
  Equality equality = Equality::kExact;  ///< Of a column.
  u32 relation = kNone;
  std::string name;
  std::vector<std::string> pieces{""};
  std::vector<Expression> arguments;
  std::vector<Select> subquery;  ///< One, for kSubquery.

  // What is seen of a kStarColumn, as in StarColumn.
  Grain grain = Grain::kExact;
  std::string zone;

  // What an aggregate's call has.
  bool distinct = false;
  bool ordered = false;
  bool filtered = false;
};

/// A column of a result.
struct Output {
  std::string name;
  Expression value;
};

/// One SELECT, or a set operation on two, or a list of VALUES.
struct Select {
  std::vector<Source> with;  ///< The queries of its WITH, each named by its alias.
  std::vector<Output> outputs;
  bool distinct = false;
  std::vector<Expression> distinct_on;
  std::vector<Source> from;
  std::vector<Expression> where;  ///< Conjuncts.
  std::vector<Expression> group_by;
  std::vector<Expression> having;  ///< At most one.
  std::vector<Expression> order_by;
  std::vector<Expression> limit;  ///< The clauses LIMIT, OFFSET and FETCH.

  /// Such as "UNION ALL". The outputs are then those of the first operand.
  std::string set_operator;
  std::vector<Select> operands;
  std::vector<Expression> rows;  ///< Of VALUES.

  /// Calls `visit` with each expression of every clause, those of the joins too.
  void for_each_expression(const std::function<void(Expression&)>& visit);
  /// Calls `visit` with each part of every expression, those of subqueries too.
  void for_each_part(const std::function<void(const Expression&)>& visit);
  /// Calls `visit` with each SELECT directly within this one.
  void for_each_subquery(const std::function<void(Select&)>& visit);

  /// Whether the result's expressions, or those that sort it, have a part that passes the test.
  [[nodiscard]] bool shows(const std::function<bool(const Expression&)>& test) const;
  [[nodiscard]] bool shows(Expression::Kind kind) const;
  [[nodiscard]] bool aggregates() const {
    return !group_by.empty() || !having.empty() || shows(Expression::kAggregate);
  }
  [[nodiscard]] bool has_grouping_sets() const;
  [[nodiscard]] bool reads_facts() const;
};

/// An item of a FROM clause.
struct Source {
  enum Kind : std::uint8_t {
    kTable,
    kFacts,
    kView,  ///< The view that stands in for the facts.
    kSubquery,
    kFunction,
    kInnerJoin,
    kLeftJoin,
    kFullJoin,
  };

  Kind kind;
  u32 relation = kNone;  ///< Its number in the statement, unless it is a join.
  std::string alias{};   ///< No other Source of the statement has it.
  std::string text{};    ///< A table's name, a function's columns, or a WITH query's keyword.
  const CatalogTable* table = nullptr;
  std::vector<Select> subquery{};
  std::vector<Source> sides{};
  std::vector<Expression> expressions{};  ///< A function's call, or the conjuncts of a join's ON.

  /// Whether it is the facts, or a join with them.
  [[nodiscard]] bool reads_facts() const;
};

/// Text that is SQL already.
Expression verbatim(Expression::Kind kind, const std::string& text, Type type = Type::kUnknown);

/// A column of the relation with this number and alias.
Expression column_of(u32 relation, const std::string& alias, const std::string& name);

Expression binary(Expression left, const std::string& symbol, Expression right);

/// The operands joined by `word`, which is AND or OR. There must be at least one.
Expression connect(const std::string& word, std::span<const Expression> operands);

Expression coalesce(const Expression& first, const Expression& second);

/// CASE, from the arguments that Expression::kCase has.
Expression case_of(std::vector<Expression> arguments);

/// The type that PostgreSQL gives a choice among these values, if it can be told.
Type common_type(std::span<const Expression> values);

/// Adds the operands of an AND, or else the condition itself.
void add_conjuncts(Expression condition, std::vector<Expression>& conjuncts);

}  // namespace fabevo::sql
