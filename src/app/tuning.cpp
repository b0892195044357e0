#include "src/app/tuning.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "fabevo/error.hpp"
#include "src/io/text.hpp"

namespace fabevo {
namespace {

using Field = TuningFields::Field;

const Field& require_field(const TuningFields& fields, std::string_view name) {
  const auto found = std::ranges::find(fields.list(), name, &Field::name);
  if (found != fields.list().end()) return *found;
  std::vector<std::string> names;
  std::vector<std::string> defaults;
  for (const Field& field : fields.list()) {
    names.push_back(field.name);
    defaults.push_back(std::visit(
        [&](const auto* value) { return fmt::format("{}={}", field.name, *value); }, field.value));
  }
  const std::string hint = suggestion(name, names);
  throw InputError(
      fmt::format("--tune: there is no value {}{}", quote(name),
                  hint.empty() ? fmt::format(", only {}", fmt::join(defaults, ", ")) : hint));
}

void set_field(const Field& field, std::string_view text) {
  const Range range{field.min, field.max, std::holds_alternative<u32*>(field.value)};
  const std::optional<double> number = parse_number(text, DecimalMark::kPoint);
  if (!number || !range.holds(*number)) {
    throw InputError(
        fmt::format("--tune {}: expected {}, found {}", field.name, range.describe(), quote(text)));
  }
  std::visit(
      [given = *number]<class Number>(Number* value) { *value = static_cast<Number>(given); },
      field.value);
}

}  // namespace

OptionSpec tuning_option() {
  return {"tune", "NAME=VALUE",
          "UNSTABLE: set a tuning value of the search; names may change in any release, and --tune "
          "list names them",
          true};
}

void apply_tuning(const Options& options, const TuningFields& fields) {
  std::set<std::string> seen;
  for (const std::string_view text : options.all("tune")) {
    const std::size_t equals = text.find('=');
    const Field& field = require_field(fields, trim(text.substr(0, equals)));
    if (!seen.insert(field.name).second)
      throw InputError(fmt::format("--tune {} is given twice", field.name));
    set_field(field, equals == std::string_view::npos ? "" : trim(text.substr(equals + 1)));
  }
}

}  // namespace fabevo
