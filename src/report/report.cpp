#include "src/report/report.hpp"

#include <algorithm>
#include <cmath>

#include "src/report/format.hpp"

namespace fabevo {

Cell Cell::exact(long double value) {
  constexpr long double kLargestCount = 0x1p63L;
  if (value == std::floor(value) && std::abs(value) < kLargestCount) return static_cast<i64>(value);
  return static_cast<double>(value);
}

std::optional<double> Cell::number() const {
  if (const auto* count = std::get_if<i64>(&value_)) return static_cast<double>(*count);
  if (const auto* real = std::get_if<double>(&value_)) return *real;
  return std::nullopt;
}

std::string ResultTable::shown(std::size_t row, std::size_t column) const {
  const auto own = shown_.find((row * columns_.size()) + column);
  if (own != shown_.end()) return own->second;
  const std::optional<double> number = at(row, column).number();
  if (number && formats_[column] == kWhole) return whole(*number);
  if (number && formats_[column] == kPercent) return whole_percent(*number);
  return readable(at(row, column), kDigitsForDetail);
}

void ResultTable::set_format(Format format, std::initializer_list<std::string_view> columns) {
  for (std::size_t column = 0; column < columns_.size(); ++column) {
    if (std::ranges::count(columns, columns_[column]) > 0) formats_[column] = format;
  }
}

bool ResultTable::is_on_terminal(std::size_t column) const {
  return std::ranges::count(off_terminal_, columns_[column]) == 0;
}

ResultTable::Mark ResultTable::mark(std::size_t row, std::size_t column) const {
  const auto own = marks_.find((row * columns_.size()) + column);
  return own != marks_.end() ? own->second : kUnmarked;
}

const char* name_of(Status status) {
  if (status == Status::kOptimal) return "optimal";
  return status == Status::kFeasible ? "feasible" : "infeasible";
}

std::optional<double> Report::gap() const {
  const auto value = objective.number();
  if (!value || !bound) return std::nullopt;
  if (*value == *bound) return 0.0;
  return *value == 0 ? std::nullopt : std::optional(std::abs(*value - *bound) / std::abs(*value));
}

void Report::set_proof(bool optimal, std::optional<double> proven_bound) {
  status = optimal ? Status::kOptimal : Status::kFeasible;
  bound = optimal ? objective.number() : proven_bound;
}

Fields Report::facts() const {
  Fields fields{{"problem", problem},
                {"method", method},
                {"backend", stats.backend},
                {"seed", seed},
                {"status", name_of(status)},
                {"objective", objective},
                {"bound", bound},
                {"gap", gap()}};
  return fields;
}

}  // namespace fabevo
