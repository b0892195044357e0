#pragma once

#include <span>
#include <string>

namespace fabevo {

/// Some names for Table::describe(), as in "40 products (P1 to P40)".
std::string span_of(std::span<const std::string> names, std::string_view noun);

}  // namespace fabevo
