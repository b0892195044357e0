// Telling the labels of periods from other names and headers.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace fabevo {

/// What labels of one series have in common: "W7" and "W12" give "w#", "Jan-24" and "Feb-24" "@#".
std::string pattern_of(std::string_view label);

/// The labels that break the pattern of the rest, such as MIN after W0 to W51.
std::vector<bool> odd_labels(const std::vector<std::string>& labels);

/// How surely a label is that of a period, and not the name of a product.
enum class PeriodEvidence : std::uint8_t {
  kAbsent,
  kWeak,    ///< A number of one or two digits.
  kStrong,  ///< Such as 202403 or "Jan Qty", which a code or a name could be by chance.
  kPlain,   ///< Such as W12, Jan or 2024-03-31.
};

PeriodEvidence period_evidence(std::string_view label);

/// Whether a label is a period's and nothing more, as "Jan Qty" is not.
bool looks_like_period(std::string_view label);

/// Whether a header says that its column names periods, years or products.
bool heads_periods(std::string_view header);
bool heads_years(std::string_view header);
bool heads_products(std::string_view header);

/// Whether a header names a figure worked out from the others, such as "Average".
bool is_statistic(std::string_view header);

}  // namespace fabevo
