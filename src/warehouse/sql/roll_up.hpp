#pragma once

#include "src/warehouse/sql/query.hpp"

namespace fabevo::sql {

/// Turns the aggregates of one SELECT into aggregates of what a view stores. Its calls throw
/// UnsupportedQuery.
class RollUp {
 public:
  /// `select` has been through replace_facts(), which gave `view`. What the view must store is
  /// added to `needs`.
  RollUp(const Select& select, const Source& view, const Star& star, const AnalysisOptions& options,
         Needs& needs);

  /// Replaces each aggregate of the expression, but none of a subquery's.
  void apply(Expression& expression);

  /// The view's column for count(*).
  [[nodiscard]] Expression fact_count();

 private:
  /// An aggregate's call, taken apart.
  struct Call {
    std::string function;
    Expression argument;
    std::optional<Expression> stored_filter{};  ///< A FILTER that the view applies.
    /// A FILTER that the query applies to the view's rows.
    std::optional<Expression> query_filter{};
    bool averages = false;
  };

  Expression roll_up(const Expression& aggregate);
  std::string_view widen_argument(Call& call) const;
  Expression total(const Call& call);
  Expression partial(const Call& call, const Expression& value);
  Expression partial_of_constant(const Call& call, const Expression& constant);
  Expression stored(const Call& call, Expression value);
  [[nodiscard]] Measure measure_of(const std::string& function, const Expression& value,
                                   std::span<const Expression> filters) const;

  [[nodiscard]] bool is_on_dimensions(const Expression& expression) const;
  [[nodiscard]] bool is_left_to_query(const Expression& expression) const;
  bool query_applies(const Expression& condition);

  std::vector<Expression> where_;
  bool has_other_tables_;
  const Source& view_;
  const Star& star_;
  const AnalysisOptions& options_;
  Needs& needs_;
};

}  // namespace fabevo::sql
