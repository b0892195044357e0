#include "src/warehouse/sql/measure.hpp"

#include <fmt/format.h>

#include <array>

#include "src/warehouse/sql/names.hpp"

namespace fabevo::sql {

std::string Measure::sql(const std::string& qualifier) const {
  return fmt::format("{}{}", function, fmt::join(pieces, qualifier));
}

std::vector<Measure> Measure::parts() const {
  if (function != "avg") return {*this};
  return {{"sum", pieces, subject}, {"count", pieces, subject}};
}

FunctionKind kind_of(const std::string& function) {
  using enum FunctionKind;
  constexpr std::array<std::pair<FunctionKind, std::string_view>, 5> kKnown{{
      {kAdditive, " avg count sum "},
      {kIdempotent, " bit_and bit_or bool_and bool_or every max min "},
      {kHolistic,
       " any_value approx_count_distinct approx_quantile arg_max arg_min array_agg bit_xor corr"
       " count_if countif covar_pop covar_samp entropy favg first fsum geomean group_concat"
       " histogram json_agg json_group_array json_group_object json_object_agg jsonb_agg"
       " jsonb_object_agg kurtosis last list mad max_by mean median min_by mode percentile_cont"
       " percentile_disc product quantile quantile_cont quantile_disc range_agg"
       " range_intersect_agg regr_avgx regr_avgy regr_count regr_intercept regr_r2 regr_slope"
       " regr_sxx regr_sxy regr_syy skewness stddev stddev_pop stddev_samp string_agg total"
       " var_pop var_samp variance xmlagg "},
      {kOfTheMoment, " age current_setting now statement_timestamp today transaction_timestamp "},
      {kVolatile, " clock_timestamp gen_random_uuid nextval random random_normal timeofday uuid "},
  }};
  for (const auto& [kind, names] : kKnown) {
    if (names.find(" " + function + " ") != std::string_view::npos) return kind;
  }
  return kScalar;
}

std::string RollUp::operator()(const std::string& function, const std::vector<std::string>& columns,
                               const std::string& filter) const {
  const auto call = [&](const std::string& name, const std::string& column) {
    return fmt::format("{}({}){}", name, column, filter);
  };
  const std::string sum = call("sum", columns.front());
  if (function == "count") return fmt::format("CAST(COALESCE({}, 0) AS bigint)", sum);
  if (function == "avg") {
    return fmt::format("({} / NULLIF(CAST({} AS bigint), 0))",
                       dialect == Dialect::kSqlite ? fmt::format("CAST({} AS real)", sum) : sum,
                       call("sum", columns.back()));
  }
  const bool typed = function == "sum" && dialect == Dialect::kPostgresql;
  return call(typed ? TableName{schema, kTypedSum}.sql() : function, columns.front());
}

}  // namespace fabevo::sql
