#include "src/warehouse/sql/block_rewriter.hpp"

#include <algorithm>

#include "src/io/text.hpp"
#include "src/warehouse/sql/functions.hpp"
#include "src/warehouse/sql/join_matching.hpp"
#include "src/warehouse/sql/printer.hpp"
#include "src/warehouse/sql/roll_up.hpp"
#include "src/warehouse/sql/time_grains.hpp"

namespace fabevo::sql {
namespace {

/// An expression's SQL without the numbers of its parameters. pg_stat_statements gives the same
/// constant two numbers in the result and in GROUP BY.
std::string shape_of(Expression expression) {
  const std::function<void(Expression&)> blank = [&](Expression& part) {
    if (part.kind == Expression::kParameter) part.pieces = {"$"};
    std::ranges::for_each(part.arguments, blank);
  };
  blank(expression);
  return to_sql(expression);
}

void add_key_shapes(std::span<const Expression> keys, std::set<std::string>& shapes) {
  for (const Expression& key : keys) {
    if (key.kind == Expression::kGroupingSet) add_key_shapes(key.arguments, shapes);
    shapes.insert(shape_of(key));
  }
}

/// Lists the columns of the star in a subquery that are no keys. Only plain keys count there.
void find_ungrouped(Select& subquery, const std::set<std::string>& keys,
                    std::vector<Expression>& found) {
  subquery.for_each_part([&](const Expression& part) {
    if (part.kind == Expression::kStarColumn && !keys.contains(shape_of(part)))
      found.push_back(part);
  });
}

/// Lists the columns of the star that stand outside every key and every aggregate.
void find_ungrouped(Expression& expression, const std::set<std::string>& keys,
                    std::vector<Expression>& found) {
  if (expression.kind == Expression::kAggregate || keys.contains(shape_of(expression))) return;
  if (expression.kind == Expression::kStarColumn) found.push_back(expression);
  for (Expression& argument : expression.arguments) find_ungrouped(argument, keys, found);
  for (Select& subquery : expression.subquery) find_ungrouped(subquery, keys, found);
}

/// PostgreSQL lets a result have any column of a table whose primary key is in GROUP BY. A view has
/// no such key, so those columns are added. SQLite would take any one fact's value, which no view
/// has.
void complete_grouping(Select& select, const Star& star) {
  std::set<std::string> keys;
  add_key_shapes(select.group_by, keys);
  std::vector<Expression> ungrouped;
  for (Output& output : select.outputs) find_ungrouped(output.value, keys, ungrouped);
  for (auto* clause : {&select.having, &select.order_by, &select.distinct_on}) {
    for (Expression& expression : *clause) find_ungrouped(expression, keys, ungrouped);
  }
  for (Expression& column : ungrouped) {
    const auto is_grouped = [&](const auto& pair) {
      return keys.contains(star.sql({column.relation, pair.first}));
    };
    const auto& key = star.joins[column.relation].columns;
    if (key.empty() || !std::ranges::all_of(key, is_grouped))
      throw UnsupportedQuery("a column outside GROUP BY and any aggregate", quote(column.name));
    if (keys.insert(shape_of(column)).second) select.group_by.push_back(std::move(column));
  }
}

/// Whether an expression treats alike all the values of `column`, one of its arguments, that GROUP
/// BY merges.
bool respects_equality(const Expression& parent, const Expression& column) {
  if (parent.kind == Expression::kAggregate) return is_among(parent.name, "count max min");
  if (parent.kind == Expression::kGroupingSet || parent.kind == Expression::kClause)
    return parent.name != "ROW" && parent.name != "ARRAY";
  if (parent.kind != Expression::kOperator ||
      !is_among(parent.name, "= <> < > <= >= BETWEEN IN IS"))
    return false;
  // An operand of another type would turn the comparison into one of that type.
  return std::ranges::all_of(parent.arguments, [&](const Expression& operand) {
    return &operand == &column || operand.is_constant() ||
           (is_number(column.type) && is_number(operand.type));
  });
}

/// Turns the columns of the star into those of the view.
class ColumnMapper {
 public:
  ColumnMapper(const Source& view, const Star& star, bool any_column, Needs& needs)
      : view_(view), star_(star), any_column_(any_column), needs_(needs) {}

  void map_all(Select& select) {
    select.for_each_part([&](const Expression& part) {
      if (part.kind == Expression::kStarColumn && part.grain == Grain::kExact)
        exact_.insert(star_column_of(part));
    });
    map(select, nullptr);
  }

 private:
  /// A subquery's result may go into any expression, so `within` then stands for that.
  void map(Select& select, const Expression* within) {
    const Expression unknown(Expression::kSubquery);
    select.for_each_expression([&](Expression& expression) { map(expression, within); });
    select.for_each_subquery([&](Select& subquery) { map(subquery, &unknown); });
  }

  /// What stands in for a column. A timestamp that is seen whole anywhere is so everywhere, since
  /// the result may have any function of a key.
  [[nodiscard]] StarColumn stand_in(const Expression& column) const {
    const StarColumn whole{column.relation, column.name};
    const StarColumn asked = exact_.contains(whole) ? whole : star_column_of(column);
    const Level* level = star_.level_of(asked);
    return level != nullptr ? level->column : asked;
  }

  void map(Expression& expression, const Expression* parent) {
    // A level in a zone stands for all of the AT TIME ZONE.
    const auto local = std::ranges::find_if(expression.arguments, [&](const Expression& argument) {
      return argument.kind == Expression::kStarColumn && !stand_in(argument).zone.empty();
    });
    if (local != expression.arguments.end()) {
      expression = Expression(*local);
      expression.type = Type::kTimestamp;
    }
    for (Expression& argument : expression.arguments) map(argument, &expression);
    if (expression.kind != Expression::kStarColumn) return;
    const StarColumn column = stand_in(expression);
    const Level* level = star_.level_of(column);
    const std::string shown = quote(column.name.empty() ? star_.sql(column) : column.name);
    if (expression.equality == Equality::kNone)
      throw UnsupportedQuery("a column whose type cannot be grouped by", shown);
    if (level == nullptr && !any_column_) throw UnsupportedQuery(kNoDimension, shown);
    if (expression.equality == Equality::kLoose && parent != nullptr &&
        !respects_equality(*parent, expression)) {
      throw UnsupportedQuery("an expression that may tell apart values which GROUP BY merges",
                             shown);
    }
    needs_.columns.insert(column);
    const Type type = expression.type;
    expression = column_of(view_.relation, view_.alias,
                           level != nullptr ? Star::stored_name(*level) : column.name);
    expression.type = type;
  }

  const Source& view_;
  const Star& star_;
  bool any_column_;
  Needs& needs_;
  std::set<StarColumn> exact_;
};

}  // namespace

void rewrite_block(Select& select, Star& star, const AnalysisOptions& options, bool absorb,
                   Needs& needs) {
  const bool aggregates = select.aggregates();
  if (!aggregates && (!select.distinct || select.shows(Expression::kWindow)))
    throw UnsupportedQuery("no aggregate of the facts");
  const Source view = replace_facts(select, star, absorb);
  if (aggregates) complete_grouping(select, star);
  mark_grains(select, star);
  RollUp roll_up(select, view, star, options, needs);
  select.for_each_expression([&](Expression& expression) { roll_up.apply(expression); });
  ColumnMapper(view, star, options.any_column, needs).map_all(select);
  needs.lookups.push_back(find_lookup(select, view, star));
  // The grand total has its row even if there are no facts.
  if (needs.columns.empty())
    select.where.push_back(binary(roll_up.fact_count(), ">", verbatim(Expression::kConstant, "0")));
}

}  // namespace fabevo::sql
