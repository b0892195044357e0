// Aggregates that a view can store, and how they roll up.
#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <vector>

namespace fabevo::sql {

/// The database that SQL is written for.
enum class Dialect : std::uint8_t { kPostgresql, kDuckdb, kSqlite };

/// PostgreSQL's own sum of a bigint is a numeric, which would turn a query's whole-number division
/// into an exact one. This aggregate keeps the type.
inline constexpr const char* kTypedSum = "fabevo_sum";

/// An aggregate over the facts.
struct Measure {
  std::string function;
  /// What follows the function's name, in one spelling, and cut before each column.
  std::vector<std::string> pieces;
  /// For naming: its column, "all" for `*`, or empty for an expression.
  std::string subject;

  static Measure count_all() { return {"count", {"(*)"}, "all"}; }

  /// `qualifier` goes before each column.
  [[nodiscard]] std::string sql(const std::string& qualifier = "") const;

  /// What a view must store for it: itself or, for an average, a sum and a count.
  [[nodiscard]] std::vector<Measure> parts() const;

  friend auto operator<=>(const Measure&, const Measure&) = default;
};

/// How a function's value depends on the rows.
enum class FunctionKind : std::uint8_t {
  kScalar,
  kAdditive,     ///< sum, count and avg.
  kIdempotent,   ///< Such as min: repeated values do not change it.
  kHolistic,     ///< Such as median: it cannot be had from partial results.
  kOfTheMoment,  ///< Such as now: the same for all rows, but not for all time.
  kVolatile,     ///< Such as random: each row has its own.
};

/// The kind of one of PostgreSQL's, DuckDB's or SQLite's functions. One that is not known is taken
/// for scalar.
FunctionKind kind_of(const std::string& function);

/// How to write SQL that reads views.
struct RollUp {
  Dialect dialect;
  std::string schema;  ///< Where kTypedSum is.

  /// A function's value from the quoted `columns` that hold its parts. `filter` is empty, or a
  /// FILTER clause with a blank in front.
  [[nodiscard]] std::string operator()(const std::string& function,
                                       const std::vector<std::string>& columns,
                                       const std::string& filter = "") const;
};

}  // namespace fabevo::sql
