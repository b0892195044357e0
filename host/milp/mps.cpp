#include "host/milp/mps.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

namespace fabevo::milp {
namespace {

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

void write_columns(const LinearModel& model, std::ostream& out) {
  std::vector<std::vector<std::pair<std::size_t, double>>> entries(model.columns().size());
  for (std::size_t row = 0; row < model.rows().size(); ++row) {
    for (const Term& term : model.terms(row)) entries[term.column].emplace_back(row, term.factor);
  }
  bool integers = false;
  const auto mark = [&](bool now) {
    if (now != integers) out << fmt::format(" marker 'MARKER' '{}'\n", now ? "INTORG" : "INTEND");
    integers = now;
  };
  for (std::size_t column = 0; column < entries.size(); ++column) {
    const std::string name = name_of(model, column);
    mark(model.columns()[column].integer);
    out << fmt::format(" {} cost {}\n", name, model.columns()[column].cost);
    for (const auto& [row, factor] : entries[column])
      out << fmt::format(" {} row{} {}\n", name, row + 1, factor);
  }
  mark(false);
}

}  // namespace

void write_mps(const LinearModel& model, const std::string& name, std::ostream& out) {
  const std::vector<Row>& rows = model.rows();
  out << "NAME " << name << " FREE\nROWS\n N cost\n";
  for (std::size_t i = 0; i < rows.size(); ++i)
    out << fmt::format(" {} row{}\n", sense_of(rows[i]), i + 1);
  out << "COLUMNS\n";
  write_columns(model, out);
  out << "RHS\n";
  if (model.offset() != 0) out << fmt::format(" rhs cost {}\n", -model.offset());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    out << fmt::format(" rhs row{} {}\n", i + 1,
                       sense_of(rows[i]) == 'G' ? rows[i].lower : rows[i].upper);
  }
  out << "BOUNDS\n";
  for (std::size_t i = 0; i < model.columns().size(); ++i) {
    const Column& column = model.columns()[i];
    if (column.lower != 0) out << fmt::format(" LO bound {} {}\n", name_of(model, i), column.lower);
    if (column.upper != kInfinity)
      out << fmt::format(" UP bound {} {}\n", name_of(model, i), column.upper);
  }
  out << "ENDATA\n";
}

}  // namespace fabevo::milp
