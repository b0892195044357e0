#include "src/app/tuning.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "fabevo/error.hpp"
#include "src/app/retired_tuning.hpp"
#include "src/io/text.hpp"

namespace fabevo {

OptionSpec tuning_option() {
  return {"tune", "NAME=VALUE",
          "UNSTABLE: set a tuning value of the search; names may change in any release, and --tune "
          "list names them",
          true};
}

TuningReader::TuningReader(const Options& options) {
  for (const std::string_view text : options.all("tune")) {
    const std::size_t equals = text.find('=');
    const std::string_view name = trim(text.substr(0, equals));
    const std::string_view number =
        equals == std::string_view::npos ? "" : trim(text.substr(equals + 1));
    if (!given_.emplace(name, number).second)
      throw InputError(fmt::format("--tune {} is given twice", printable(name)));
  }
}

double TuningReader::read(const TuningValue& value) {
  values_.push_back(value);
  const auto given = given_.find(value.name);
  if (given == given_.end()) return value.default_value;
  const Range range{value.range.min, value.range.max, value.is_whole};
  const std::optional<double> number = parse_number(given->second, DecimalMark::kPoint);
  if (!number || !range.holds(*number)) {
    throw InputError(fmt::format("--tune {}: expected {}, found {}", value.name, range.describe(),
                                 quote(given->second)));
  }
  return *number;
}

void TuningReader::check_names(const Warn& warn) const {
  std::vector<std::string> names;
  for (const TuningValue& value : values_) names.emplace_back(value.name);
  const std::vector<std::string_view> retired = split(kRetiredTuningNames, " ");
  for (const auto& [name, number] : given_) {
    if (std::ranges::count(names, name) != 0) continue;
    if (std::ranges::count(retired, name) == 0) {
      const std::string hint = suggestion(name, names);
      throw InputError(fmt::format("--tune: there is no value {}{}", quote(name),
                                   hint.empty() ? "; the program's --tune list names them" : hint));
    }
    warn(
        fmt::format("--tune {} is retired, and was ignored; --tune list names those in use", name));
  }
}

void check_tuning(const Options& options, std::span<const TuningValue> values, const Warn& warn) {
  TuningReader reader(options);
  for (const TuningValue& value : values) reader.read(value);
  reader.check_names(warn);
}

bool asks_for_tuning_list(const Options& options) {
  return std::ranges::count(options.all("tune"), "list") != 0;
}

void write_tuning_list(std::span<const TuningValue> values, std::ostream& out) {
  const auto write_row = [&](std::string_view name, std::string_view usual, std::string_view range,
                             std::string_view reason) {
    out << fmt::format("{:<29}  {:>9}  {:<15}  {}\n", name, usual, range, reason);
  };
  write_row("name", "default", "range", "reason");
  for (const TuningValue& value : values) {
    // Seven digits show a number in single precision as it was declared.
    const auto text = [&](double number) {
      return fmt::format("{:.{}g}", number, value.is_whole ? 10 : 7);
    };
    write_row(value.name, text(value.default_value),
              text(value.range.min) + " to " + text(value.range.max), value.reason);
  }
}

}  // namespace fabevo
