#include "src/report/axis.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "src/report/format.hpp"

namespace fabevo {
namespace {

/// A tick's label, in millions and so on if `size` is that large.
std::string label_of(double value, double size) {
  constexpr std::array kUnits{std::pair{1e12, " T"}, std::pair{1e9, " G"}, std::pair{1e6, " M"}};
  constexpr int kDigits = 12;
  for (const auto& [unit, name] : kUnits) {
    if (size >= unit && value != 0) return readable(value / unit, kDigits) + name;
  }
  return readable(value, kDigits);
}

}  // namespace

Axis::Axis(double least, double most, int steps, bool logarithmic) : logarithmic_(logarithmic) {
  if (logarithmic) {
    for (int power = static_cast<int>(std::floor(std::log10(least)));
         ticks_.size() < 2 || ticks_.back().value < most; ++power) {
      const double value = std::pow(10, power);
      ticks_.push_back({value, label_of(value, value)});
    }
    return;
  }
  const double size = std::max(std::abs(least), std::abs(most));
  if (most - least <= 1e-9 * size || size < 1e-200) {
    least -= least > 1e-200 ? size / 100 : 0;
    most += size > 1e-200 ? size / 100 : 1;
  }
  const double rough = (most - least) / steps;
  const double decade = std::pow(10, std::floor(std::log10(rough)));
  double step = 10 * decade;
  for (const double factor : {5, 2, 1}) step = factor * decade >= rough ? factor * decade : step;
  const double first = std::floor(least / step);
  while (ticks_.size() < 2 || ticks_.back().value < most - (1e-6 * step)) {
    const double value = (first + static_cast<double>(ticks_.size())) * step;
    ticks_.push_back({value, label_of(value, size)});
  }
}

double Axis::at(double value) const {
  const auto measure = [this](double plain) { return logarithmic_ ? std::log(plain) : plain; };
  const double least = measure(ticks_.front().value);
  return from_ +
         ((to_ - from_) * (measure(value) - least) / (measure(ticks_.back().value) - least));
}

}  // namespace fabevo
