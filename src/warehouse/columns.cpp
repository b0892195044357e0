#include "src/warehouse/columns.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "fabevo/error.hpp"
#include "src/io/text.hpp"

namespace fabevo::warehouse {

std::vector<u32> indices_of(const std::string& name, std::span<const std::string> header) {
  const std::string folded = fold(name);
  std::vector<u32> exact;
  std::vector<u32> alike;
  for (u32 index = 0; index < header.size(); ++index) {
    if (header[index] == name) exact.push_back(index);
    if (!folded.empty() && fold(header[index]) == folded) alike.push_back(index);
  }
  return exact.empty() ? alike : exact;
}

std::vector<u32> find_columns(std::span<const std::string> wanted,
                              std::span<const std::string> header, const std::string& source) {
  std::vector<u32> found;
  for (const std::string& name : wanted) {
    const std::vector<u32> indices = indices_of(name, header);
    if (indices.empty()) {
      throw InputError(fmt::format("{}: there is no column {}{}", source, quote(name),
                                   suggestion(name, header)));
    }
    if (indices.size() > 1) {
      throw InputError(fmt::format("{}: both column {} and column {} could be {}", source,
                                   indices[0] + 1, indices[1] + 1, quote(name)));
    }
    if (const auto twin = std::ranges::find(found, indices[0]); twin != found.end()) {
      throw InputError(fmt::format("{}: {} and {} are the same column; spell them alike", source,
                                   quote(wanted[twin - found.begin()]), quote(name)));
    }
    found.push_back(indices[0]);
  }
  return found;
}

}  // namespace fabevo::warehouse
