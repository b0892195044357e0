#pragma once

#include <map>
#include <optional>
#include <span>

#include "kernels/common/portable.hpp"
#include "src/warehouse/sql/measure.hpp"
#include "src/warehouse/sql/names.hpp"
#include "src/warehouse/sql/statement.hpp"

namespace fabevo::sql {

/// A statement that any view with its columns and measures can answer.
struct Query {
  /// One call of an aggregate.
  struct Call {
    Span span;
    Measure measure;
    std::string filter;  ///< A FILTER clause on the dimensions, with a blank in front; or empty.
  };
  /// A result column that is named after the call in it.
  struct Unnamed {
    Span span;
    std::string function;
  };
  /// Where the fact table is named.
  struct Source {
    Span span;
    std::string alias;  ///< What it must still go by, if the query gives it no alias.
  };

  std::string text;
  std::vector<u32> columns;  ///< The dimension columns that it groups or filters by.
  std::vector<Call> calls;
  std::vector<Unnamed> unnamed;
  std::vector<Source> sources;

  /// What a view must store for it.
  [[nodiscard]] std::vector<Measure> measures() const;

  /// The same query on a view. `stored` has the quoted name of each of measures() in that view.
  /// All that need not change is kept as it was written.
  [[nodiscard]] std::string on_view(const TableName& view,
                                    const std::map<Measure, std::string>& stored,
                                    Dialect dialect) const;
};

/// `columns` are those of the cube. If `facts` is not given, it is whichever one table the
/// statement reads. Throws UnsupportedQuery.
Query analyze(const std::string& text, std::span<const std::string> columns,
              const std::optional<TableName>& facts);

/// What a view must store for the aggregates in an expression such as `sum(cost)`. Throws
/// InputError, naming --measure and the aggregate, if one cannot be rolled up.
std::vector<Measure> parse_measures(const std::string& text);

}  // namespace fabevo::sql
