#include "fabevo/result.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sstream>

#include "src/api/contents.hpp"
#include "src/io/text.hpp"
#include "src/report/writers.hpp"

namespace fabevo {
namespace {

const auto& named(const auto& items, std::string_view name, const char* what, auto name_of_item) {
  std::vector<std::string> names;
  for (const auto& item : items) {
    if (names.emplace_back(std::invoke(name_of_item, item)) == name) return item;
  }
  throw InputError(fmt::format("this result has no {} {}; it has [{}]", what, quote(name),
                               fmt::join(names, ", ")));
}

}  // namespace

Result::Result(Contents contents) : contents_(std::make_shared<Contents>(std::move(contents))) {}

std::string Result::status() const { return name_of(contents_->report.status); }
std::optional<double> Result::objective() const { return contents_->report.objective.number(); }
std::optional<double> Result::bound() const { return contents_->report.bound; }
std::optional<double> Result::gap() const { return contents_->report.gap(); }
const std::vector<std::string>& Result::violations() const { return contents_->report.violations; }
const std::vector<std::string>& Result::warnings() const { return contents_->warnings; }
bool Result::interrupted() const { return contents_->report.interrupted; }

Value Result::metric(std::string_view name) const {
  return named(contents_->report.metrics, name, "metric", &Fields::value_type::first)
      .second.value();
}

DataTable Result::table(std::string_view name) const {
  const ResultTable& found = named(contents_->report.tables, name, "table", &ResultTable::name);
  DataTable table{found.columns(), std::vector<std::vector<Value>>(found.rows())};
  for (std::size_t row = 0; row < found.rows(); ++row) {
    for (std::size_t column = 0; column < table.columns.size(); ++column)
      table.rows[row].push_back(found.at(row, column).value());
  }
  return table;
}

std::string Result::json() const {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  write_json(contents_->report, text);
  return std::move(text).str();
}

}  // namespace fabevo
