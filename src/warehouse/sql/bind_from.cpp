#include <algorithm>
#include <utility>

#include "src/io/text.hpp"
#include "src/warehouse/sql/binder.hpp"
#include "src/warehouse/sql/functions.hpp"
#include "src/warehouse/sql/printer.hpp"
#include "src/warehouse/sql/spelling.hpp"

namespace fabevo::sql {
namespace {

/// Whether a SELECT gives one row for each row of its FROM that passes its WHERE. One that sorts
/// the facts counts too, since no view could serve it unmerged.
bool only_filters_and_projects(const Select& select) {
  return !select.from.empty() && !select.aggregates() && !select.shows(Expression::kWindow) &&
         !select.distinct && select.limit.empty() &&
         (select.order_by.empty() || select.reads_facts());
}

/// Whether two runs of a query could break ties in two ways, or round their sums apart.
bool may_differ_by_run(const Tree& query) {
  const auto adds_up = [](const Tree* call) { return is_among(function_of(*call), "avg sum"); };
  return contains(query, "limitCount") || contains(query, "limitOffset") ||
         contains(query, "over") || contains(query, "distinctClause") ||
         std::ranges::any_of(find_all(query, "FuncCall"), adds_up);
}

/// A constant of no type becomes text when it leaves a SELECT.
Expression typed(Expression value) {
  if (value.kind != Expression::kString && value.kind != Expression::kNull) return value;
  Expression cast(Expression::kCast, "text", Type::kText);
  cast.add("CAST(").add(std::move(value)).add(" AS text)");
  return cast;
}

void rename_columns(Relation& relation, const Tree& column_names) {
  const std::vector<std::string> names = names_in(column_names);
  if (!names.empty() && (!relation.unlisted.empty() || names.size() > relation.columns.size()))
    throw UnsupportedQuery("other names for columns that are not known");
  for (std::size_t i = 0; i < names.size(); ++i) relation.columns[i].name = names[i];
}

/// The columns of a derived table that stays one. Each gets a name of its own, so that a reference
/// finds it.
std::vector<Output> expose(Source& source) {
  Select* first = &source.subquery.front();
  const bool is_plain_select = first->operands.empty();
  while (!first->operands.empty()) first = &first->operands.front();
  std::vector<Output> columns;
  std::set<std::string> taken;
  for (Output& output : first->outputs) {
    const std::string name = std::exchange(output.name, unique_name(output.name, taken));
    Expression column = column_of(source.relation, source.alias, output.name);
    if (is_plain_select) column.type = output.value.type;
    columns.push_back({name, std::move(column)});
  }
  return columns;
}

Source cross_join(std::vector<Source> sources) {
  Source joined = std::move(sources.front());
  for (std::size_t i = 1; i < sources.size(); ++i)
    joined = {.kind = Source::kInnerJoin, .sides = {std::move(joined), std::move(sources[i])}};
  return joined;
}

/// The columns that USING lists, or that NATURAL implies.
std::vector<std::string> shared_names(const Tree& join, const Scope& left, const Scope& right) {
  std::vector<std::string> names = names_in(field(join, "usingClause"));
  if (!join.contains("isNatural")) return names;
  if (!left.all.unlisted.empty() || !right.all.unlisted.empty())
    throw UnsupportedQuery("NATURAL JOIN of a table whose columns are not known");
  for (const Output& column : left.all.columns) {
    if (right.listed(column.name) != nullptr) names.push_back(column.name);
  }
  return names;
}

/// The name in pg_type of a table's column, or empty.
std::string declared_type(const Source& source, const Expression& value) {
  if (value.kind == Expression::kColumn && source.relation == value.relation &&
      source.table != nullptr) {
    const CatalogColumn* column = source.table->column(value.name);
    return column != nullptr ? column->type : "";
  }
  std::string type;
  for (const Source& side : source.sides) type += declared_type(side, value);
  return type;
}

}  // namespace

TableName table_of(const Tree& range) {
  return {text_of(range, "schemaname"), text_of(range, "relname")};
}

Source Binder::new_source(Source::Kind kind, const std::string& name) {
  constexpr std::size_t kBytesPerSource = 1000;  // What a use of a WITH query is taken to copy.
  charge(kBytesPerSource);
  return {kind, relations_++, unique_name(name.empty() ? "subquery" : name, aliases_)};
}

Binder::FromItem Binder::item_of(const Block& block, Source source, Relation relation) {
  Scope scope{block.scope.outer, block.scope.ignores_case, relation};
  scope.named.push_back(std::move(relation));
  return {std::move(source), std::move(scope)};
}

Binder::FromItem Binder::bind_from_item(Block& block, const Tree& item, bool nullable) {
  const std::string kind = kind_of(item);
  const Tree& node = item.front();
  if (node.contains("lateral")) refuse_syntax("LATERAL");
  if (kind == "RangeVar") return bind_table(block, node, nullable);
  if (kind == "JoinExpr") return bind_join(block, node, nullable);
  if (kind == "RangeFunction") return bind_function_table(block, node);
  if (kind == "RangeTableSample") throw UnsupportedQuery("a sample of a table");
  if (kind != "RangeSubselect") refuse_syntax(kind);
  const Tree& alias = field(node, "alias");
  return bind_derived_table(
      block, bind_select(node["subquery"]["SelectStmt"], block.common_tables, block.scope.outer),
      text_of(alias, "aliasname"), field(alias, "colnames"), nullable);
}

Binder::FromItem Binder::bind_table(Block& block, const Tree& range, bool nullable) {
  const TableName name = table_of(range);
  const Tree& alias = field(range, "alias");
  Relation relation{alias.is_null() ? name.name : text_of(alias, "aliasname")};
  for (CommonTable* common = block.common_tables; common != nullptr && name.schema.empty();
       common = common->earlier) {
    if (text_of(*common->definition, "ctename") != name.name) continue;
    FromItem item = bind_common_table(block, *common, relation.name, nullable);
    rename_columns(item.scope.all, field(alias, "colnames"));
    return item_of(block, std::move(item.source), std::move(item.scope.all));
  }
  if (!range.contains("inh")) throw UnsupportedQuery("a sample of a table", "ONLY");
  const CatalogTable* table = catalog_.find(name);
  Source source =
      new_source(table == &catalog_.facts() ? Source::kFacts : Source::kTable, relation.name);
  source.table = table;
  source.text =
      (range.contains("catalogname") ? identifier(text_of(range, "catalogname")) + "." : "") +
      name.sql();
  for (const CatalogColumn& described :
       table != nullptr ? std::span(table->columns) : std::span<const CatalogColumn>()) {
    Expression column = column_of(source.relation, source.alias, described.name);
    column.type = type_named(described.type);
    column.equality = described.equality;
    relation.columns.push_back({described.name, std::move(column)});
  }
  if (table == nullptr || !table->is_typed()) {
    relation.unlisted.push_back({source.relation, source.alias,
                                 table != nullptr && table->has_header,
                                 source.kind == Source::kFacts});
  }
  rename_columns(relation, field(alias, "colnames"));
  return item_of(block, std::move(source), std::move(relation));
}

Binder::FromItem Binder::bind_common_table(Block& block, CommonTable& common,
                                           const std::string& alias, bool nullable) {
  const Tree& definition = *common.definition;
  if (!common.kept) {
    Subquery subquery =
        bind_select(definition["ctequery"]["SelectStmt"], common.earlier, common.outer);
    bool has_subquery = false;
    subquery.select.for_each_subquery([&](const Select& /*inner*/) { has_subquery = true; });
    if (only_filters_and_projects(subquery.select) &&
        (!has_subquery || subquery.select.reads_facts())) {
      if (std::exchange(common.is_read, true) && has_subquery && may_differ_by_run(definition))
        refuse_syntax("a WITH query of single facts that is read twice, and could differ");
      return bind_derived_table(block, std::move(subquery), alias,
                                field(definition, "aliascolnames"), nullable);
    }
    common.kept = keep_common_table(common, std::move(subquery));
  }
  Source source = new_source(Source::kTable, alias);
  source.text = identifier(common.kept->name);
  Relation relation{alias};
  for (const auto& [name, column] : common.kept->columns) {
    relation.columns.push_back({name, column_of(source.relation, source.alias, column.name)});
    relation.columns.back().value.type = column.type;
  }
  return item_of(block, std::move(source), std::move(relation));
}

Relation Binder::keep_common_table(const CommonTable& common, Subquery subquery) {
  if (!subquery.unlisted.empty())
    throw UnsupportedQuery("* of a table whose columns are not known");
  // A merge may widen the reach of its name, which must therefore hide no table.
  for (const Tree* range : find_all(statement_.tree(), "RangeVar"))
    aliases_.insert(lower(table_of(*range).name));
  const Tree& definition = *common.definition;
  Source source = new_source(Source::kSubquery, text_of(definition, "ctename"));
  if (text_of(definition, "ctematerialized") == "CTEMaterializeAlways")
    source.text = "MATERIALIZED ";
  source.subquery.push_back(std::move(subquery.select));
  Relation relation{source.alias, expose(source)};
  rename_columns(relation, field(definition, "aliascolnames"));
  common.home->with.push_back(std::move(source));
  return relation;
}

Binder::FromItem Binder::bind_derived_table(Block& block, Subquery subquery,
                                            const std::string& name, const Tree& column_names,
                                            bool nullable) {
  Select& select = subquery.select;
  Relation relation{name, {}, std::move(subquery.unlisted)};
  // On the nullable side of an outer join, a constant or a WHERE would change its meaning if
  // merged.
  if (nullable || !only_filters_and_projects(select)) {
    if (!relation.unlisted.empty())
      throw UnsupportedQuery("* of a table whose columns are not known");
    Source source = new_source(Source::kSubquery, name);
    source.subquery.push_back(std::move(select));
    relation.columns = expose(source);
    rename_columns(relation, column_names);
    return item_of(block, std::move(source), std::move(relation));
  }
  block.merged.sorts |= subquery.merged.sorts || !select.order_by.empty();
  block.merged.computes |= subquery.merged.computes;
  for (std::set<std::string> seen; Output& output : select.outputs) {
    block.merged.computes |=
        output.value.kind != Expression::kColumn || !seen.insert(to_sql(output.value)).second;
    relation.columns.push_back({output.name, typed(std::move(output.value))});
  }
  rename_columns(relation, column_names);
  std::ranges::move(select.with, std::back_inserter(block.select.with));
  std::ranges::move(select.where, std::back_inserter(block.select.where));
  return item_of(block, cross_join(std::move(select.from)), std::move(relation));
}

Binder::FromItem Binder::bind_function_table(Block& block, const Tree& range) {
  const Tree& call = field(range["functions"][0]["List"]["items"][0], "FuncCall");
  if (call.is_null() || function_of(call) != "generate_series" || range["functions"].size() != 1 ||
      range.contains("ordinality"))
    refuse_syntax("a function in FROM other than generate_series");
  const Tree& alias = field(range, "alias");
  Relation relation{alias.is_null() ? function_of(call) : text_of(alias, "aliasname")};
  Source source = new_source(Source::kFunction, relation.name);
  source.expressions.push_back(bind_scalar_call(block, call));
  source.text = " (\"value\")";
  relation.columns.push_back({relation.name, column_of(source.relation, source.alias, "value")});
  rename_columns(relation, field(alias, "colnames"));
  return item_of(block, std::move(source), std::move(relation));
}

Binder::FromItem Binder::bind_join(Block& block, const Tree& join, bool nullable) {
  if (join.contains("alias") || join.contains("join_using_alias"))
    refuse_syntax("an alias for a join");
  const std::string type = text_of(join, "jointype");
  const bool is_full = type == "JOIN_FULL";
  const bool is_right = type == "JOIN_RIGHT";
  FromItem left = bind_from_item(block, join["larg"], nullable || is_full || is_right);
  FromItem right = bind_from_item(block, join["rarg"], nullable || is_full || type == "JOIN_LEFT");
  Source source{is_full ? Source::kFullJoin : Source::kLeftJoin};
  if (type == "JOIN_INNER") source.kind = Source::kInnerJoin;

  Scope scope{block.scope.outer, block.scope.ignores_case};
  for (const std::string& name : shared_names(join, left.scope, right.scope)) {
    const auto take = [&](FromItem& side) {
      Expression value = Scope{nullptr, scope.ignores_case, side.scope.all}.resolve("", name);
      if (const Output* listed = side.scope.listed(name)) {
        side.scope.all.columns.erase(side.scope.all.columns.begin() +
                                     (listed - side.scope.all.columns.data()));
      }
      return value;
    };
    const Expression kept = take(is_right ? right : left);
    const Expression other = take(is_right ? left : right);
    const auto type_of = [&](const Expression& value) {
      return declared_type(left.source, value) + declared_type(right.source, value);
    };
    const bool agree = !is_full && !type_of(kept).empty() && type_of(kept) == type_of(other);
    // COALESCE has the type that the two have in common, as the column of USING does.
    scope.all.columns.push_back({name, agree ? kept : charged(coalesce(kept, other))});
    source.expressions.push_back(binary(kept, "=", other));
  }
  scope.append(left.scope);
  scope.append(right.scope);
  if (join.contains("quals")) {
    std::swap(block.scope, scope);
    add_conjuncts(bind_value(block, join["quals"]), source.expressions);
    std::swap(block.scope, scope);
  }
  source.sides = {std::move(left.source), std::move(right.source)};
  if (is_right) std::swap(source.sides.front(), source.sides.back());
  return {std::move(source), std::move(scope)};
}

}  // namespace fabevo::sql
