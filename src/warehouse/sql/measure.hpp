// Aggregates that a view can store, and how they roll up.
#pragma once

#include <set>
#include <string>

#include "src/warehouse/sql/star.hpp"

namespace fabevo::sql {

/// PostgreSQL's own sum of a bigint is a numeric, which would turn a query's whole-number division
/// into an exact one. This aggregate keeps the type.
inline constexpr const char* kTypedSum = "fabevo_sum";

/// A row must fit in a page of 8 kB, and a sum takes up to about 30 bytes.
inline constexpr std::size_t kMaxMeasures = 200;

/// An aggregate that a view stores: a sum, a count, or one that is_idempotent().
struct Measure {
  std::string function;
  std::string sql;     ///< The call, over Star::from().
  std::string column;  ///< Its name in a view, which follows from the call alone.
  std::set<u32> joins{};
  std::string argument{};        ///< As SQL over Star::from(), if the result is one of its values.
  bool varies_in_width = false;  ///< As a numeric or a text does.

  /// `subject` is a plain word for the argument, or empty if there is none.
  static Measure named(const Star& star, std::string function, std::string sql,
                       const std::string& subject);
  static Measure count_all(const Star& star) { return named(star, "count", "count(*)", "all"); }

  friend bool operator==(const Measure& a, const Measure& b) { return a.sql == b.sql; }
  friend auto operator<=>(const Measure& a, const Measure& b) { return a.sql <=> b.sql; }
};

using Measures = std::set<Measure>;

/// The text around an aggregate of partial results that gives the type of `function` over the
/// facts.
struct RollUpCall {
  /// `schema` is where kTypedSum is.
  RollUpCall(const std::string& function, Dialect dialect, const std::string& schema);

  std::string before;  ///< Up to the bracket that opens the argument.
  std::string after;   ///< From the end of the call, and of any FILTER.
};

}  // namespace fabevo::sql
