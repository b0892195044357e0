#pragma once

#include <string>
#include <string_view>

#include "src/report/chart.hpp"

namespace fabevo {

/// Text made safe for HTML and SVG, between tags or within quotes.
std::string escaped(std::string_view text);

/// The same for HTML alone, with each isolated() name in a <bdi> element.
std::string marked_up(std::string_view text);

/// An <svg> element. Its look is left to the classes that html_writer.cpp styles.
std::string svg_of(const Chart& chart);

}  // namespace fabevo
