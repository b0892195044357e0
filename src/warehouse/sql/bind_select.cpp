#include <algorithm>

#include "src/io/text.hpp"
#include "src/warehouse/sql/binder.hpp"
#include "src/warehouse/sql/functions.hpp"
#include "src/warehouse/sql/printer.hpp"
#include "src/warehouse/sql/spelling.hpp"

namespace fabevo::sql {
namespace {

/// The one name that a node is, or nothing.
std::string bare_name(const Tree& node) {
  const auto names = names_in(field(field(node, "ColumnRef"), "fields"));
  return names.size() == 1 ? names.front() : "";
}

void require_known_clauses(const Tree& select) {
  for (const auto& clause : select.items()) {
    if (is_among(clause.key(), "intoClause lockingClause"))
      throw UnsupportedQuery("not a plain SELECT");
    if (!is_among(
            clause.key(),
            "all distinctClause fromClause groupClause havingClause larg limitCount limitOffset "
            "limitOption op rarg sortClause targetList valuesLists whereClause windowClause "
            "withClause")) {
      refuse_syntax(clause.key());
    }
  }
  if (field(select, "withClause").contains("recursive")) refuse_syntax("WITH RECURSIVE");
}

/// Whether the order in which rows come could decide what a SELECT gives.
bool picks_by_order(const Select& select) {
  return !select.distinct_on.empty() || !select.limit.empty() || select.shows(Expression::kWindow);
}

/// Within a subquery, PostgreSQL takes only plain columns for keys of the outer GROUP BY. A derived
/// table's column is no longer plain once the table is merged.
void refuse_computed_keys_in_subqueries(const Select& select) {
  const auto has_computed_key = [&](const Expression& part) {
    return part.kind == Expression::kSubquery &&
           std::ranges::any_of(select.group_by, [&](const Expression& key) {
             return key.kind != Expression::kColumn && key.has(Expression::kColumn) &&
                    to_sql(part).find(to_sql(key)) != std::string::npos;
           });
  };
  if (select.shows(has_computed_key) ||
      (!select.having.empty() && select.having.front().any(has_computed_key)))
    refuse_syntax("a subquery that refers to a computed key of GROUP BY");
}

}  // namespace

Expression as_key(const Expression& key) { return key.is_constant() ? coalesce(key, key) : key; }

Expression with_direction(Expression key, const Tree& sort_by) {
  const std::string direction = text_of(sort_by, "sortby_dir");
  const std::string nulls = text_of(sort_by, "sortby_nulls");
  if (direction == "SORTBY_USING") refuse_syntax("ORDER BY with USING");
  Expression sorted(Expression::kClause, "sort");
  sorted.add(std::move(key)).add(direction == "SORTBY_DESC" ? " DESC" : "");
  sorted.add(nulls == "SORTBY_NULLS_FIRST" ? " NULLS FIRST" : "")
      .add(nulls == "SORTBY_NULLS_LAST" ? " NULLS LAST" : "");
  return sorted;
}

Select Binder::bind(const Tree& select) { return bind_whole(select, nullptr, nullptr); }

Select Binder::bind_whole(const Tree& tree, CommonTable* common_tables, const Scope* outer) {
  Subquery bound = bind_select(tree, common_tables, outer);
  if (bound.unlisted.empty()) return std::move(bound.select);
  if (bound.select.reads_facts() && !bound.select.distinct)
    throw UnsupportedQuery("no aggregate of the facts");
  throw UnsupportedQuery("* of a table whose columns are not known");
}

Binder::Subquery Binder::bind_select(const Tree& tree, CommonTable* common_tables,
                                     const Scope* outer) {
  require_known_clauses(tree);
  Block block{tree, common_tables, {outer, !catalog_.facts().is_typed()}, relations_};
  const Tree& definitions = field(field(tree, "withClause"), "ctes");
  std::vector<CommonTable> own;
  own.reserve(definitions.size());  // Each points to the one before.
  for (const Tree& definition : definitions) {
    if (!definition["CommonTableExpr"]["ctequery"].contains("SelectStmt"))
      throw UnsupportedQuery("not a plain SELECT");
    own.push_back({&definition["CommonTableExpr"], block.common_tables, outer, &block.select});
    block.common_tables = &own.back();
  }
  if (tree.contains("larg")) {
    bind_set_operation(block);
  } else if (tree.contains("valuesLists")) {
    bind_values(block);
  } else {
    Scope all = block.scope;
    for (const Tree& item : field(tree, "fromClause")) {
      FromItem bound = bind_from_item(block, item, false);
      block.select.from.push_back(std::move(bound.source));
      all.append(bound.scope);
    }
    block.scope = std::move(all);
    if (tree.contains("whereClause"))
      add_conjuncts(bind_value(block, tree["whereClause"]), block.select.where);
    bind_outputs(block);
    bind_grouping(block);
  }
  bind_order_and_limit(block);
  if (block.merged.sorts && picks_by_order(block.select))
    throw UnsupportedQuery("an ORDER BY of single facts, on which the result may depend");
  refuse_computed_keys_in_subqueries(block.select);
  return {std::move(block.select), std::move(block.unlisted), block.merged};
}

void Binder::bind_set_operation(Block& block) {
  Select& select = block.select;
  for (const char* side : {"larg", "rarg"})
    select.operands.push_back(bind_whole(block.tree[side], block.common_tables, block.scope.outer));
  select.set_operator = text_of(block.tree, "op").substr(std::string_view("SETOP_").size()) +
                        (block.tree.contains("all") ? " ALL" : "");
  for (const Output& output : select.operands.front().outputs)
    select.outputs.push_back({output.name, Expression(Expression::kClause)});
}

void Binder::bind_values(Block& block) {
  for (const Tree& row : block.tree["valuesLists"]) {
    block.select.rows.emplace_back(Expression::kClause)
        .add("(")
        .add_list(bind_list(block, row["List"]["items"]))
        .add(")");
  }
  for (std::size_t i = 1; i <= block.select.rows.front().arguments.size(); ++i)
    block.select.outputs.push_back({"column" + std::to_string(i), Expression(Expression::kClause)});
}

void Binder::bind_outputs(Block& block) {
  for (const Tree& item : field(block.tree, "targetList")) {
    const Tree& target = item["ResTarget"];
    const auto names = names_in(field(field(target["val"], "ColumnRef"), "fields"));
    if (!names.empty() && names.back().empty()) {
      const Relation& relation =
          block.scope.relation(names.size() > 1 ? names[names.size() - 2] : "");
      for (const Output& column : relation.columns)
        block.select.outputs.push_back({column.name, charged(column.value)});
      block.unlisted.insert(block.unlisted.end(), relation.unlisted.begin(),
                            relation.unlisted.end());
      continue;
    }
    std::string name = text_of(target, "name");
    if (name.empty()) {
      name = dialect_ == Dialect::kPostgresql || !names.empty()
                 ? implied_name(target["val"])
                 : text_of_target(statement_, target);
    }
    block.select.outputs.push_back({std::move(name), bind_value(block, target["val"])});
  }
}

u32 Binder::output_meant_by(const Block& block, const Tree& key) {
  const std::vector<Output>& outputs = block.select.outputs;
  if (const Tree& number = field(field(field(key, "A_Const"), "ival"), "ival");
      number.is_number()) {
    if (!block.unlisted.empty()) throw UnsupportedQuery("* of a table whose columns are not known");
    if (number < 1 || number > outputs.size())
      throw UnsupportedQuery("a name that no table has", "column " + number.dump());
    return number.get<u32>() - 1;
  }
  const std::string name = bare_name(key);
  auto found = std::ranges::find(outputs, name, &Output::name);
  if (found == outputs.end() && block.scope.ignores_case && block.scope.listed(name) == nullptr) {
    found = std::ranges::find(outputs, lower(name),
                              [](const Output& output) { return lower(output.name); });
  }
  return name.empty() || found == outputs.end() ? kNone : static_cast<u32>(found - outputs.begin());
}

void Binder::bind_grouping(Block& block) {
  for (const Tree& key : field(block.tree, "groupClause")) {
    if (key.contains("GroupingSet") && block.merged.computes)
      refuse_syntax("grouping sets over a derived table that computes columns");
    block.select.group_by.push_back(bind_group_key(block, key));
  }
  if (block.tree.contains("havingClause"))
    block.select.having.push_back(bind_value(block, block.tree["havingClause"]));
}

/// In GROUP BY, a column of the input outranks one of the result.
u32 Binder::output_grouped_by(const Block& block, const Tree& key) {
  return block.scope.listed(bare_name(key)) == nullptr ? output_meant_by(block, key) : kNone;
}

/// A grouping set turns its result column to NULL in the subtotals. PostgreSQL finds that column by
/// the key's text, unless the key names it, so the text must not stand for anything else.
Expression Binder::bind_set_member(Block& block, const Tree& member) {
  const u32 output = output_grouped_by(block, member);
  if (output == kNone) return bind_group_key(block, member);
  const std::vector<Output>& outputs = block.select.outputs;
  const Expression& value = outputs[output].value;
  if (!value.has(Expression::kColumn))
    return verbatim(Expression::kClause, std::to_string(output + 1));
  const auto sql_of = [](const Output& other) { return to_sql(other.value); };
  if (std::ranges::count(outputs, to_sql(value), sql_of) > 1)
    refuse_syntax("a grouping set on one of two equal result columns");
  return bind_group_key(block, member);
}

Expression Binder::bind_group_key(Block& block, const Tree& key) {
  const Tree& set = field(key, "GroupingSet");
  if (set.is_null() && text_of(field(key, "RowExpr"), "row_format") != "COERCE_IMPLICIT_CAST") {
    const u32 output = output_grouped_by(block, key);
    return as_key(output == kNone ? bind_value(block, key)
                                  : charged(block.select.outputs[output].value));
  }
  const std::string kind = text_of(set, "kind");
  std::vector<Expression> members;
  for (const Tree& member : set.is_null() ? key["RowExpr"]["args"] : field(set, "content"))
    members.push_back(bind_set_member(block, member));
  Expression result(Expression::kGroupingSet);
  result.add(kind == "GROUPING_SET_ROLLUP" ? "ROLLUP " : "")
      .add(kind == "GROUPING_SET_CUBE" ? "CUBE " : "");
  result.add(kind == "GROUPING_SET_SETS" ? "GROUPING SETS " : "")
      .add("(")
      .add_list(members)
      .add(")");
  return result;
}

/// In ORDER BY and DISTINCT ON, a column of the result outranks one of the input.
Expression Binder::bind_sort_key(Block& block, const Tree& key) {
  const u32 output = output_meant_by(block, key);
  return output == kNone ? as_key(bind_value(block, key))
                         : verbatim(Expression::kClause, std::to_string(output + 1));
}

void Binder::bind_order_and_limit(Block& block) {
  const Tree& tree = block.tree;
  Select& select = block.select;
  select.distinct = tree.contains("distinctClause");
  for (const Tree& key : field(tree, "distinctClause")) {
    if (!key.empty()) select.distinct_on.push_back(bind_sort_key(block, key));
  }
  for (const Tree& key : field(tree, "sortClause")) {
    select.order_by.push_back(
        with_direction(bind_sort_key(block, key["SortBy"]["node"]), key["SortBy"]));
  }
  const bool with_ties = text_of(tree, "limitOption") == "LIMIT_OPTION_WITH_TIES";
  const auto add_limit = [&](const char* clause, const char* before, const char* after) {
    if (tree.contains(clause)) {
      select.limit.emplace_back(Expression::kClause)
          .add(before)
          .add(bind_value(block, tree[clause]))
          .add(after);
    }
  };
  if (!with_ties) add_limit("limitCount", "LIMIT ", "");
  add_limit("limitOffset", "OFFSET ", "");
  if (with_ties) add_limit("limitCount", "FETCH FIRST (", ") ROWS WITH TIES");
}

}  // namespace fabevo::sql
