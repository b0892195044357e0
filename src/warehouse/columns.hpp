// Finding the user's dimensions among the columns of the facts.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "kernels/common/portable.hpp"

namespace fabevo::warehouse {

/// The columns of exactly that name or, if there are none, those that fold to the same.
std::vector<u32> indices_of(const std::string& name, std::span<const std::string> header);

/// The place of each wanted column. Throws InputError, naming `source`, unless each has its own.
std::vector<u32> find_columns(std::span<const std::string> wanted,
                              std::span<const std::string> header, const std::string& source);

}  // namespace fabevo::warehouse
