#include "src/problems/common/reading.hpp"

#include <fmt/core.h>

#include "src/io/unicode.hpp"
#include "src/report/format.hpp"

namespace fabevo {

std::string span_of(std::span<const std::string> names, std::string_view noun) {
  const auto shown = [](std::string_view name) {
    constexpr std::size_t kWidest = 30;
    const std::string_view start = prefix_of_width(name, kWidest);
    return isolated(start) + (start.size() < name.size() ? "..." : "");
  };
  if (names.empty()) return counted(0, noun);
  if (names.size() == 1) return fmt::format("{} ({})", counted(1, noun), shown(names.front()));
  return fmt::format("{} ({} {} {})", counted(names.size(), noun), shown(names.front()),
                     names.size() == 2 ? "and" : "to", shown(names.back()));
}

}  // namespace fabevo
