#include "src/warehouse/columns.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "fabevo/error.hpp"
#include "src/io/text.hpp"

namespace fabevo::warehouse {

std::vector<u32> places_of(const std::string& name, std::span<const std::string> header) {
  const std::string folded = fold(name);
  std::vector<u32> exact;
  std::vector<u32> alike;
  for (u32 place = 0; place < header.size(); ++place) {
    if (header[place] == name) exact.push_back(place);
    if (!folded.empty() && fold(header[place]) == folded) alike.push_back(place);
  }
  return exact.empty() ? alike : exact;
}

std::vector<u32> find_columns(std::span<const std::string> wanted,
                              std::span<const std::string> header, const std::string& source) {
  std::vector<u32> found;
  for (const std::string& name : wanted) {
    const std::vector<u32> places = places_of(name, header);
    if (places.empty()) {
      throw InputError(fmt::format("{}: there is no column {}{}", source, quote(name),
                                   suggestion(name, header)));
    }
    if (places.size() > 1) {
      throw InputError(fmt::format("{}: both column {} and column {} could be {}", source,
                                   places[0] + 1, places[1] + 1, quote(name)));
    }
    if (const auto twin = std::ranges::find(found, places[0]); twin != found.end()) {
      throw InputError(fmt::format("{}: {} and {} are the same column; spell them alike", source,
                                   quote(wanted[twin - found.begin()]), quote(name)));
    }
    const std::string& spelled = header[places[0]];
    if (spelled.find('+') != std::string::npos || spelled == "()" || spelled != trim(spelled)) {
      throw InputError(
          fmt::format("{}: rename the column {}. Views are named by their columns, so those may "
                      "not hold a + or end in blanks",
                      source, quote(spelled)));
    }
    found.push_back(places[0]);
  }
  return found;
}

}  // namespace fabevo::warehouse
