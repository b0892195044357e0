#include "src/warehouse/sql/measure.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/support/digest.hpp"
#include "src/io/text.hpp"

namespace fabevo::sql {

Measure Measure::named(const Star& star, std::string function, std::string sql,
                       const std::string& subject) {
  constexpr std::size_t kMaxSubjectBytes = 50;
  std::string column = function + "_" + subject;
  const auto is_it = [&](const auto& other) { return lower(other.name) == column; };
  if (!is_plain(subject) || subject.size() > kMaxSubjectBytes ||
      std::ranges::any_of(star.levels, is_it) ||
      std::ranges::any_of(star.catalog.facts().columns, is_it) ||
      (subject == "all" && sql != "count(*)")) {
    column = fmt::format("{}_{:010x}", function, digest(sql) >> 24);
  }
  return {std::move(function), std::move(sql), std::move(column)};
}

RollUpCall::RollUpCall(const std::string& function, Dialect dialect, const std::string& schema)
    : before(function + "(") {
  if (function == "count") {
    before = "CAST(COALESCE(sum(";
    after = ", 0) AS bigint)";
  } else if (function == "sum" && dialect == Dialect::kPostgresql) {
    before = TableName{schema, kTypedSum}.sql() + "(";
  }
}

}  // namespace fabevo::sql
