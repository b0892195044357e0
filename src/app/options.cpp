#include "src/app/options.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "fabevo/error.hpp"
#include "src/io/text.hpp"

namespace fabevo {

std::vector<OptionSpec> joined(std::initializer_list<std::vector<OptionSpec>> lists) {
  std::vector<OptionSpec> all;
  for (const std::vector<OptionSpec>& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

void Options::add(const std::string& name, Sheet sheet) {
  values_[name] = {sheet.source()};
  sheets_[name] = std::make_shared<const Sheet>(std::move(sheet));
}

Options Options::over(Options defaults) const {
  for (const auto& [name, values] : values_) {
    defaults.values_[name] = values;
    defaults.sheets_.erase(name);
  }
  defaults.sheets_.insert(sheets_.begin(), sheets_.end());
  return defaults;
}

std::vector<std::string> Options::as_typed(std::span<const OptionSpec> specs) const {
  std::vector<std::string> words;
  for (const OptionSpec& spec : specs) {
    const auto given = all(spec.name);
    for (const std::string& value : spec.repeatable || given.empty() ? given : given.last(1)) {
      words.push_back(spec.value.empty() ? "--" + spec.name
                                         : fmt::format("--{} {}", spec.name, value));
    }
  }
  return words;
}

std::optional<TableSource> Options::table(std::string_view name) const {
  if (const auto sheet = sheets_.find(name); sheet != sheets_.end()) return sheet->second;
  const auto path = text(name);
  return path ? std::optional<TableSource>(*path) : std::nullopt;
}

std::span<const std::string> Options::all(std::string_view name) const {
  const auto found = values_.find(name);
  return found == values_.end() ? std::span<const std::string>() : found->second;
}

std::optional<std::string> Options::text(std::string_view name) const {
  if (!has(name)) return std::nullopt;
  if (all(name).back().empty()) fail(name, "a value");
  return all(name).back();
}

std::optional<double> Options::number(std::string_view name, const Range& range) const {
  const auto given = text(name);
  if (!given) return std::nullopt;
  const auto value = parse_number(*given, DecimalMark::kPoint);
  if (!value || !range.holds(*value)) fail(name, range.describe());
  return value;
}

std::optional<u32> Options::count(std::string_view name, u32 least, u32 most) const {
  const auto value = number(name, Range::count(least, most));
  return value ? std::optional(static_cast<u32>(*value)) : std::nullopt;
}

u64 Options::seed() const {
  // A seed up to this survives programs that read JSON numbers as doubles.
  constexpr double kLargest = 9e15;
  return static_cast<u64>(number("seed", Range::count(0, kLargest)).value_or(1));
}

std::size_t Options::choice(std::string_view name, std::span<const std::string> choices) const {
  const auto given = text(name);
  if (!given) return 0;
  const auto found = std::ranges::find(choices, *given);
  if (found == choices.end()) fail(name, fmt::format("one of {}", fmt::join(choices, ", ")));
  return static_cast<std::size_t>(found - choices.begin());
}

void Options::fail(std::string_view name, const std::string& expected) const {
  throw InputError(
      fmt::format("--{}: expected {}, found {}", name, expected, quote(all(name).back())));
}

}  // namespace fabevo
