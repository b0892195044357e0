#include <algorithm>
#include <array>

#include "src/io/text.hpp"
#include "src/warehouse/sql/binder.hpp"
#include "src/warehouse/sql/functions.hpp"
#include "src/warehouse/sql/spelling.hpp"

namespace fabevo::sql {
namespace {

/// The bits of a window's frameOptions, as PostgreSQL's parsenodes.h has them.
enum FrameBits : std::uint16_t {
  kHasFrame = 0x1,
  kRows = 0x4,
  kGroups = 0x8,
  kFirstStart = 0x20,  ///< Each further kind of start is two bits up, and its end is one above it.
  kFirstExclusion = 0x8000,
};

/// The window of a WINDOW clause that has this name.
const Tree& window_named(const Tree& select, std::string_view name) {
  for (const Tree& window : field(select, "windowClause")) {
    if (text_of(window["WindowDef"], "name") == name) return window["WindowDef"];
  }
  throw UnsupportedQuery("a name that no table has", quote(name));
}

/// A clause of a window, or of the earlier window that it builds on.
const Tree& inherited(const Tree& select, const Tree& window, const char* clause) {
  if (window.contains(clause) || !window.contains("refname")) return field(window, clause);
  const Tree& base = window_named(select, text_of(window, "refname"));
  if (base.contains("refname")) refuse_syntax("a chain of named windows");
  return field(base, clause);
}

}  // namespace

Expression Binder::bind_call(Block& block, const Tree& node) {
  const std::string function = function_of(node);
  if (node.contains("func_variadic")) refuse_syntax("VARIADIC");
  switch (catalog_.kind_of(function)) {
    case FunctionKind::kUnknown:
      throw UnsupportedQuery("a function that is not known", printable(function));
    case FunctionKind::kVolatile:
      throw UnsupportedQuery("a function that differs from row to row", printable(function));
    case FunctionKind::kSetReturning:
      throw UnsupportedQuery("a function that returns rows", printable(function));
    case FunctionKind::kAggregate:
    case FunctionKind::kCustomAggregate:
      // SQLite's max(a, b) is a scalar function.
      if (node.contains("over") ||
          (is_among(function, "max min") && field(node, "args").size() > 1))
        break;
      return bind_aggregate_call(block, node, Expression::kAggregate);
    default:
      break;
  }
  if (node.contains("over")) {
    Expression call = bind_aggregate_call(block, node, Expression::kWindow);
    add_window(block, node["over"], call);
    return call;
  }
  const bool marked =
      std::ranges::any_of(std::array{"agg_star", "agg_distinct", "agg_filter", "agg_order"},
                          [&](const char* mark) { return node.contains(mark); });
  return marked ? bind_aggregate_call(block, node, Expression::kAggregate)
                : bind_scalar_call(block, node);
}

Expression Binder::bind_scalar_call(Block& block, const Tree& node) {
  Expression call(Expression::kFunction, function_of(node));
  std::vector<Expression> arguments;
  for (const Tree& argument : field(node, "args")) {
    const Tree& named = field(argument, "NamedArgExpr");
    arguments.push_back(bind_value(block, named.is_null() ? argument : named["arg"]));
  }
  call.type = result_type(call.name, arguments.empty() ? Type::kUnknown : arguments.back().type);
  // The standard's own syntax is kept, since the other databases know it and not PostgreSQL's
  // names.
  const std::string form = text_of(node, "funcformat") == "COERCE_SQL_SYNTAX" ? call.name : "";
  if (form == "extract") {
    const Expression& unit = arguments.front();
    call.add("extract(")
        .add(is_plain(unit.name) ? unit.name : unit.pieces.front())
        .add(" FROM ")
        .add(arguments.back())
        .add(")");
  } else if (form == "timezone" && arguments.size() == 2) {
    call.add("(")
        .add_operand(arguments.back())
        .add(" AT TIME ZONE ")
        .add_operand(arguments.front())
        .add(")");
  } else if (form == "position") {
    call.add("position(")
        .add_operand(arguments.back())
        .add(" IN ")
        .add_operand(arguments.front())
        .add(")");
  } else {
    const std::string name =
        is_among(form, "ltrim rtrim substring") ? form : dotted_name(node["funcname"]);
    call.add(form == "btrim" ? "trim" : name).add("(");
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      const std::string parameter = text_of(field(node["args"][i], "NamedArgExpr"), "name");
      call.add(i == 0 ? "" : ", ").add(parameter.empty() ? "" : identifier(parameter) + " => ");
      call.add(std::move(arguments[i]));
    }
    call.add(")");
  }
  return call;
}

Expression Binder::bind_aggregate_call(Block& block, const Tree& node, Expression::Kind kind) {
  Expression call(kind, function_of(node));
  call.distinct = node.contains("agg_distinct");
  call.ordered = node.contains("agg_order");
  call.filtered = node.contains("agg_filter");
  call.add(dotted_name(node["funcname"]) + (call.distinct ? "(DISTINCT " : "(") +
           (node.contains("agg_star") ? "*" : ""));
  call.add_list(bind_list(block, field(node, "args")));
  if (call.ordered) {
    call.add(node.contains("agg_within_group") ? ") WITHIN GROUP (ORDER BY " : " ORDER BY ");
    add_sort_keys(block, node["agg_order"], call);
  }
  call.add(")");
  if (call.filtered)
    call.add(" FILTER (WHERE ").add(bind_value(block, node["agg_filter"])).add(")");
  // An aggregate of an outer query's columns alone belongs to that query.
  const auto is_outer = [&](const Expression& part) {
    return part.kind == Expression::kColumn && part.relation < block.first_relation;
  };
  if (kind == Expression::kAggregate && call.any(is_outer))
    refuse_syntax("an aggregate of an outer query's column");
  return call;
}

void Binder::add_sort_keys(Block& block, const Tree& keys, Expression& into) {
  std::vector<Expression> sorted;
  for (const Tree& key : keys)
    sorted.push_back(with_direction(bind_value(block, key["SortBy"]["node"]), key["SortBy"]));
  into.add_list(sorted);
}

void Binder::add_window(Block& block, const Tree& over, Expression& call) {
  const Tree& window =
      over.contains("name") ? window_named(block.tree, text_of(over, "name")) : over;
  const Tree& partition = inherited(block.tree, window, "partitionClause");
  const Tree& order = inherited(block.tree, window, "orderClause");
  call.add(partition.empty() ? " OVER (" : " OVER (PARTITION BY ")
      .add_list(bind_list(block, partition));
  if (!order.empty()) call.add(partition.empty() ? "ORDER BY " : " ORDER BY ");
  add_sort_keys(block, order, call);
  add_frame(block, window, call);
  call.add(")");
}

void Binder::add_frame(Block& block, const Tree& window, Expression& call) {
  constexpr std::array kBounds{"UNBOUNDED PRECEDING", "UNBOUNDED FOLLOWING", "CURRENT ROW",
                               " PRECEDING", " FOLLOWING"};
  constexpr std::array kExclusions{" EXCLUDE CURRENT ROW", " EXCLUDE GROUP", " EXCLUDE TIES"};
  const auto has = [options = window.value("frameOptions", 0U)](u32 bit) {
    return (options & bit) != 0;
  };
  if (!has(kHasFrame)) return;
  const char* unit = has(kGroups) ? " GROUPS" : " RANGE";
  call.add(has(kRows) ? " ROWS" : unit);
  for (const u32 end : {0U, 1U}) {
    const char* offset = end == 0 ? "startOffset" : "endOffset";
    call.add(end == 0 ? " BETWEEN " : " AND ");
    if (window.contains(offset)) call.add_operand(bind_value(block, window[offset]));
    for (u32 i = 0; i < kBounds.size(); ++i)
      call.add(has(kFirstStart << ((2 * i) + end)) ? kBounds.at(i) : "");
  }
  for (u32 i = 0; i < kExclusions.size(); ++i)
    call.add(has(kFirstExclusion << i) ? kExclusions.at(i) : "");
}

}  // namespace fabevo::sql
