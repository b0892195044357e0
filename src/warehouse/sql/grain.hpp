// The levels of a timestamp.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace fabevo::sql {

/// What a timestamp is truncated to, from fine to coarse.
enum class Grain : std::uint8_t { kExact, kHour, kDay, kWeek, kMonth, kQuarter, kYear };

/// The word that date_trunc() has for each Grain.
inline constexpr std::array<std::string_view, 7> kGrainNames{"",      "hour",    "day", "week",
                                                             "month", "quarter", "year"};

constexpr std::string_view name_of(Grain grain) {
  return kGrainNames.at(static_cast<std::size_t>(grain));
}

/// Whether the second follows from the first. A week may lie in two months or two years.
constexpr bool determines(Grain finer, Grain coarser) {
  return finer == coarser || (finer < coarser && finer != Grain::kWeek);
}

}  // namespace fabevo::sql
