#include "src/warehouse/sql/functions.hpp"

#include <array>

namespace fabevo::sql {
namespace {

constexpr std::string_view kNeverFail =
    "abs ascii atan btrim cbrt ceil ceiling char_length character_length floor ifnull iif "
    "initcap instr left length lower ltrim md5 octet_length position replace reverse right "
    "round rtrim sign starts_with strpos translate trim trunc upper";

constexpr std::string_view kMayFail =
    "acos asin atan2 chr cos degrees div exp gcd like_escape ln log log10 log2 lpad make_date "
    "make_interval make_time make_timestamp mod overlay pi pow power radians regexp_match "
    "regexp_replace repeat rpad similar_to_escape sin split_part sqrt substr substring tan "
    "width_bucket";

/// These read the clock or a setting, such as the time zone, for at least one type of argument.
constexpr std::string_view kStableFunctions =
    "age concat concat_ws current_setting date date_add date_bin date_diff date_part "
    "date_trunc datediff datepart datetime day dayname dayofweek epoch extract format hour "
    "julianday last_day minute month monthname now overlaps printf quarter "
    "statement_timestamp strftime strptime time time_bucket timezone to_char to_date "
    "to_number to_timestamp today transaction_timestamp unixepoch week year";

constexpr std::string_view kVolatileFunctions =
    "clock_timestamp gen_random_uuid nextval random random_normal randomblob timeofday uuid";

/// Aggregates that cannot be had from partial results.
constexpr std::string_view kHolistic =
    "any_value approx_count_distinct approx_quantile arg_max arg_min array_agg bit_xor corr "
    "count_if countif covar_pop covar_samp entropy favg first fsum geomean group_concat "
    "histogram json_agg json_group_array json_group_object json_object_agg jsonb_agg "
    "jsonb_object_agg kurtosis last list mad max_by mean median min_by mode percentile_cont "
    "percentile_disc product quantile quantile_cont quantile_disc range_agg "
    "range_intersect_agg regr_avgx regr_avgy regr_count regr_intercept regr_r2 regr_slope "
    "regr_sxx regr_sxy regr_syy skewness stddev stddev_pop stddev_samp string_agg total "
    "var_pop var_samp variance xmlagg";

/// These are only ever called with OVER.
constexpr std::string_view kWindowFunctions =
    "cume_dist dense_rank first_value lag last_value lead nth_value ntile percent_rank rank "
    "row_number";

}  // namespace

bool is_among(std::string_view word, std::string_view list) {
  while (!list.empty()) {
    const std::size_t end = std::min(list.find(' '), list.size());
    if (list.substr(0, end) == word) return true;
    list.remove_prefix(std::min(end + 1, list.size()));
  }
  return false;
}

FunctionKind listed_kind(std::string_view function) {
  using enum FunctionKind;
  constexpr std::array<std::pair<FunctionKind, std::string_view>, 7> kLists{
      {{kImmutable, kNeverFail},
       {kImmutable, kMayFail},
       {kImmutable, kWindowFunctions},
       {kStable, kStableFunctions},
       {kVolatile, kVolatileFunctions},
       {kAggregate, kHolistic},
       {kSetReturning, "generate_series unnest"}}};
  if (is_additive(function) || is_idempotent(function)) return kAggregate;
  for (const auto& [kind, names] : kLists) {
    if (is_among(function, names)) return kind;
  }
  return kUnknown;
}

Type result_type(std::string_view function, Type last_argument) {
  using enum Type;
  if (function == "abs" && is_number(last_argument)) return last_argument;
  if (function == "extract") return kNumeric;
  if (function == "date_part") return kDouble;
  if (function == "date") return kDate;
  if (is_among(function, "now statement_timestamp transaction_timestamp")) return kZoned;
  if (function == "timezone" && last_argument == kZoned) return kTimestamp;
  if (function == "date_trunc" && is_point_in_time(last_argument))
    return last_argument == kTimestamp ? kTimestamp : kZoned;
  return kUnknown;
}

bool never_fails(std::string_view function) { return is_among(function, kNeverFail); }

bool is_additive(std::string_view aggregate) { return is_among(aggregate, "avg count sum"); }

bool is_idempotent(std::string_view aggregate) {
  return is_among(aggregate, "bit_and bit_or bool_and bool_or every max min");
}

}  // namespace fabevo::sql
