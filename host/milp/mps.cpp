#include "host/milp/mps.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>

namespace fabevo::milp {
namespace {

/// No other column has a point in its name.
constexpr const char* kConstant = "cost.constant";

std::string name_of(const LinearModel& model, std::size_t column) {
  constexpr std::size_t kLongest = 100;
  std::string name = model.columns()[column].name.substr(0, kLongest);
  std::ranges::replace_if(
      name, [](unsigned char c) { return c >= 128 || std::isalnum(c) == 0; }, '_');
  return name.empty() ? fmt::format("column{}", column + 1) : name;
}

char sense_of(const Row& row) {
  if (row.lower == row.upper) return 'E';
  return row.upper == kInfinity ? 'G' : 'L';
}

/// HiGHS refuses a factor of 1e15, and SCIP takes sums of that size for huge.
double row_divisor(const LinearModel& model, std::size_t row) {
  constexpr int kLargestExponent = 40;
  double largest = 1;
  for (const Term& term : model.terms(row)) largest = std::max(largest, std::abs(term.factor));
  return std::ldexp(1.0, std::max(0, std::ilogb(largest) - kLargestExponent));
}

void write_columns(const LinearModel& model, std::ostream& out) {
  const double divisor = cost_divisor(model);
  std::vector<std::vector<std::pair<std::size_t, double>>> entries(model.columns().size());
  for (std::size_t row = 0; row < model.rows().size(); ++row) {
    const double scale = row_divisor(model, row);
    for (const Term& term : model.terms(row))
      entries[term.column].emplace_back(row, term.factor / scale);
  }
  bool integers = false;
  const auto mark = [&](bool now) {
    if (now != integers) out << fmt::format(" marker 'MARKER' '{}'\n", now ? "INTORG" : "INTEND");
    integers = now;
  };
  for (std::size_t column = 0; column < entries.size(); ++column) {
    const std::string name = name_of(model, column);
    mark(model.columns()[column].integer);
    out << fmt::format(" {} cost {}\n", name, model.columns()[column].cost / divisor);
    for (const auto& [row, factor] : entries[column])
      out << fmt::format(" {} row{} {}\n", name, row + 1, factor);
  }
  mark(false);
  if (model.offset() != 0) out << fmt::format(" {} cost {}\n", kConstant, model.offset() / divisor);
}

}  // namespace

double cost_divisor(const LinearModel& model) {
  constexpr double kNearInfinity = 1e18;
  constexpr double kComfortable = 1e12;
  double reach = std::abs(model.offset());
  for (const Column& column : model.columns()) {
    reach = std::max(reach, std::abs(column.cost) *
                                (column.upper == kInfinity ? 1 : std::max(column.upper, 1.0)));
  }
  return reach < kNearInfinity ? 1 : std::pow(10.0, std::ceil(std::log10(reach / kComfortable)));
}

void write_mps(const LinearModel& model, const std::string& name, std::ostream& out) {
  const std::vector<Row>& rows = model.rows();
  out << "NAME " << name << " FREE\nROWS\n N cost\n";
  for (std::size_t i = 0; i < rows.size(); ++i)
    out << fmt::format(" {} row{}\n", sense_of(rows[i]), i + 1);
  if (const double divisor = cost_divisor(model); divisor != 1)
    out << fmt::format("* The costs are divided by {:g}.\n", divisor);
  out << "COLUMNS\n";
  write_columns(model, out);
  out << "RHS\n";
  for (std::size_t i = 0; i < rows.size(); ++i) {
    out << fmt::format(
        " rhs row{} {}\n", i + 1,
        (sense_of(rows[i]) == 'G' ? rows[i].lower : rows[i].upper) / row_divisor(model, i));
  }
  out << "BOUNDS\n";
  for (std::size_t i = 0; i < model.columns().size(); ++i) {
    const Column& column = model.columns()[i];
    if (column.lower == column.upper) {
      out << fmt::format(" FX bound {} {}\n", name_of(model, i), column.lower);
      continue;
    }
    if (column.lower != 0) out << fmt::format(" LO bound {} {}\n", name_of(model, i), column.lower);
    // Some solvers take an integer column with no upper bound for binary.
    if (column.upper != kInfinity) {
      out << fmt::format(" UP bound {} {}\n", name_of(model, i), column.upper);
    } else if (column.integer) {
      out << fmt::format(" PL bound {}\n", name_of(model, i));
    }
  }
  if (model.offset() != 0) out << fmt::format(" FX bound {} 1\n", kConstant);
  out << "ENDATA\n";
}

}  // namespace fabevo::milp
