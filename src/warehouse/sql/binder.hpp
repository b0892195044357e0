// From a parse tree to a Select.
#pragma once

#include <set>

#include "src/warehouse/sql/scope.hpp"
#include "src/warehouse/sql/statement.hpp"
#include "src/warehouse/sql/tree.hpp"

namespace fabevo::sql {

/// Resolves the names of one statement. It merges each derived table or WITH query that only
/// filters and projects into the SELECT that reads it. Any other WITH query stays one, so that it
/// is still computed only once.
///
/// Only syntax that is listed here is taken. Every function throws UnsupportedQuery for any other.
class Binder {
 public:
  /// `catalog` and `statement` must outlive this, and `catalog` also the result of bind().
  Binder(const Statement& statement, const Catalog& catalog, Dialect dialect)
      : statement_(statement), catalog_(catalog), dialect_(dialect) {}

  /// `select` is the body of a SelectStmt.
  Select bind(const Tree& select);

 private:
  /// One query of a WITH, and through `earlier` all that are in sight where it stands.
  struct CommonTable {
    const Tree* definition;
    CommonTable* earlier;
    const Scope* outer;
    Select* home;  ///< The SELECT that has the WITH.
    bool is_read = false;
    /// Its name and columns in the WITH of `home`, once it stands there.
    std::optional<Relation> kept{};
  };

  /// What the derived tables that were merged into a SELECT did, besides filtering.
  struct Merged {
    bool computes = false;  ///< Whether one computes or repeats columns.
    bool sorts = false;
  };

  /// A SELECT as it is being bound.
  struct Block {
    const Tree& tree;
    CommonTable* common_tables;
    Scope scope;
    u32 first_relation;  ///< Relations with lower numbers belong to outer queries.
    Select select{};
    /// The tables whose unknown columns `*` passes on.
    std::vector<Relation::Unlisted> unlisted{};
    Merged merged{};
  };

  /// An item of FROM, and the names that it brings in.
  struct FromItem {
    Source source;
    Scope scope;
  };

  /// A SELECT within another.
  struct Subquery {
    Select select;
    std::vector<Relation::Unlisted> unlisted{};
    Merged merged{};
  };

  // bind_select.cpp
  Subquery bind_select(const Tree& tree, CommonTable* common_tables, const Scope* outer);
  Select bind_whole(const Tree& tree, CommonTable* common_tables, const Scope* outer);
  void bind_set_operation(Block& block);
  void bind_values(Block& block);
  void bind_outputs(Block& block);
  void bind_grouping(Block& block);
  Expression bind_group_key(Block& block, const Tree& key);
  Expression bind_set_member(Block& block, const Tree& member);
  [[nodiscard]] static u32 output_grouped_by(const Block& block, const Tree& key);
  void bind_order_and_limit(Block& block);
  Expression bind_sort_key(Block& block, const Tree& key);
  [[nodiscard]] static u32 output_meant_by(const Block& block, const Tree& key);

  // bind_from.cpp
  FromItem bind_from_item(Block& block, const Tree& item, bool nullable);
  FromItem bind_table(Block& block, const Tree& range, bool nullable);
  FromItem bind_common_table(Block& block, CommonTable& common, const std::string& alias,
                             bool nullable);
  Relation keep_common_table(const CommonTable& common, Subquery subquery);
  FromItem bind_derived_table(Block& block, Subquery subquery, const std::string& name,
                              const Tree& column_names, bool nullable);
  FromItem bind_function_table(Block& block, const Tree& range);
  FromItem bind_join(Block& block, const Tree& join, bool nullable);
  Source new_source(Source::Kind kind, const std::string& name);
  [[nodiscard]] static FromItem item_of(const Block& block, Source source, Relation relation);

  // bind_expression.cpp
  Expression bind_value(Block& block, const Tree& value);
  std::vector<Expression> bind_list(Block& block, const Tree& list);
  Expression bind_column(Block& block, const Tree& node);
  Expression bind_operator(Block& block, const Tree& node);
  Expression bind_test(Block& block, const std::string& kind, const Tree& node);
  Expression bind_case(Block& block, const Tree& node);
  Expression bind_subquery(Block& block, const Tree& node);
  Expression bind_list_form(Block& block, const std::string& kind, const Tree& node);
  /// Counts a copy of an expression, so that nested copies cannot grow without end.
  Expression charged(Expression copy);
  void charge(std::size_t bytes);

  // bind_call.cpp
  Expression bind_call(Block& block, const Tree& node);
  Expression bind_scalar_call(Block& block, const Tree& node);
  Expression bind_aggregate_call(Block& block, const Tree& node, Expression::Kind kind);
  void add_window(Block& block, const Tree& over, Expression& call);
  void add_frame(Block& block, const Tree& window, Expression& call);
  void add_sort_keys(Block& block, const Tree& keys, Expression& into);

  const Statement& statement_;
  const Catalog& catalog_;
  Dialect dialect_;
  std::set<std::string> aliases_;
  u32 relations_ = 0;
  std::size_t copied_bytes_ = 0;
};

/// A key of GROUP BY or ORDER BY, in a form that is not taken for the number of a result column.
Expression as_key(const Expression& key);

/// A sort key with the direction that a SortBy gives.
Expression with_direction(Expression key, const Tree& sort_by);

/// The table that a RangeVar names. A database's name in front of it is left out.
TableName table_of(const Tree& range);

}  // namespace fabevo::sql
