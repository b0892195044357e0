#include "src/warehouse/sql/time_grains.hpp"

#include <algorithm>

#include "src/io/text.hpp"
#include "src/warehouse/sql/functions.hpp"
#include "src/warehouse/sql/storable.hpp"

namespace fabevo::sql {
namespace {

/// Words, and the grain from which each of them follows.
using GrainWords = std::array<std::pair<Grain, std::string_view>, 6>;

/// The units of date_trunc() and extract().
constexpr GrainWords kUnits{{{Grain::kHour, "hour hours"},
                             {Grain::kDay, "day days dow doy isodow"},
                             {Grain::kWeek, "week weeks isoyear"},
                             {Grain::kMonth, "month months"},
                             {Grain::kQuarter, "quarter"},
                             {Grain::kYear, "year years decade century millennium"}}};

/// The patterns of to_char().
constexpr GrainWords kPatterns{{{Grain::kHour, "hh hh12 hh24"},
                                {Grain::kDay, "d day dd ddd dy id ww yyyymmdd"},
                                {Grain::kWeek, "iw iyyy"},
                                {Grain::kMonth, "mm mon month yyyymm"},
                                {Grain::kQuarter, "q"},
                                {Grain::kYear, "yy yyyy"}}};

Grain grain_of_word(std::string_view word, const GrainWords& words) {
  for (const auto& [grain, list] : words) {
    if (is_among(lower(word), list)) return grain;
  }
  return Grain::kExact;
}

/// The coarsest grain from which both follow.
Grain finer_of(Grain a, Grain b) {
  return determines(std::min(a, b), std::max(a, b)) ? std::min(a, b) : Grain::kDay;
}

Grain grain_of_format(std::string_view format) {
  std::optional<Grain> grain;
  for (const std::string_view pattern : split(format, " ,-./:")) {
    if (pattern.empty()) continue;
    const Grain own = grain_of_word(pattern, kPatterns);
    grain = finer_of(grain.value_or(own), own);
  }
  return grain.value_or(Grain::kExact);
}

/// The grain that the unit of a call of date_trunc(), date_part() or extract() names.
Grain grain_of_unit(const Expression& call) {
  // The standard's form of extract() has the unit in its text.
  if (call.arguments.size() == 1) return grain_of_word(split(call.pieces[0], "( ").at(1), kUnits);
  const Expression& unit = call.arguments.front();
  return call.arguments.size() == 2 && unit.kind == Expression::kString
             ? grain_of_word(unit.name, kUnits)
             : Grain::kExact;
}

/// Whether an interval is a constant of whole days, weeks, months or years.
bool is_whole_days(const Expression& interval) {
  if (interval.kind != Expression::kCast || interval.type != Type::kInterval) return false;
  const Expression& text = interval.arguments.front();
  // The unit is in the text, as in '7 days', or in the type, as in '7' DAY.
  const std::string all =
      lower(text.name + interval.name.substr(std::string_view("interval").size()));
  const std::vector<std::string_view> words = split(all, " ");
  return text.kind == Expression::kString && words.size() == 2 &&
         is_digits(words[0].substr(words[0].starts_with('-') ? 1 : 0)) &&
         is_among(words[1], "day days week weeks month months year years");
}

/// kDay if a bound is always the start of a day, and kHour if it is that of an hour. It is never
/// coarser, so that the rewritten query can be given other days.
Grain grain_of_bound(const Expression& bound) {
  if (bound.type == Type::kDate) return Grain::kDay;
  if (bound.kind == Expression::kString && is_iso_time(bound.name)) {
    constexpr std::size_t kEndOfDate = 10;
    constexpr std::size_t kEndOfHour = 13;
    const std::size_t last_digit = bound.name.find_last_of("123456789");
    if (last_digit < kEndOfDate) return Grain::kDay;
    return last_digit < kEndOfHour ? Grain::kHour : Grain::kExact;
  }
  if (!is_point_in_time(bound.type) || bound.arguments.empty()) return Grain::kExact;
  const Expression& first = bound.arguments.front();
  if (bound.kind == Expression::kCast && first.type != Type::kZoned) return grain_of_bound(first);
  if (bound.kind == Expression::kFunction && bound.name == "date_trunc")
    return std::min(grain_of_unit(bound), Grain::kDay);
  if (bound.kind == Expression::kOperator && is_whole_days(bound.arguments.back())) {
    // Where the clocks go forward at midnight, a day starts at one, and that hour would be kept.
    return std::min(grain_of_bound(first), first.type == Type::kZoned ? Grain::kHour : Grain::kDay);
  }
  return Grain::kExact;
}

/// The coarsest grain of its argument at `place` that leaves a step's value as it is.
Grain grain_kept_by(const Expression& step, std::size_t place) {
  const std::vector<Expression>& arguments = step.arguments;
  if (step.kind == Expression::kCast || (step.kind == Expression::kFunction && step.name == "date"))
    return step.type == Type::kDate ? Grain::kDay : Grain::kExact;
  if (step.kind == Expression::kFunction) {
    if (is_among(step.name, "date_part date_trunc extract")) return grain_of_unit(step);
    const bool formats = step.name == "to_char" && arguments.back().kind == Expression::kString;
    return formats ? grain_of_format(arguments.back().name) : Grain::kExact;
  }
  if (step.kind != Expression::kOperator) return Grain::kExact;
  if (step.name == "IS") return Grain::kYear;
  // Only a range that has its start and not its end takes each day whole.
  return step.type == Type::kBoolean && is_among(step.name, place == 0 ? ">= <" : "<= >")
             ? grain_of_bound(arguments[1 - place])
             : Grain::kExact;
}

/// Whether a step has a constant from before the years for which a zone's days were checked.
bool names_an_early_year(const Expression& step) {
  return step.any([](const Expression& part) {
    return part.kind == Expression::kString && is_iso_time(part.name) &&
           part.name < std::to_string(kFirstYearOfZones);
  });
}

class GrainMarker {
 public:
  explicit GrainMarker(const Star& star) : star_(star) {}

  void mark(Select& select) const {
    select.for_each_expression([&](Expression& expression) { mark(expression); });
    select.for_each_subquery([&](Select& subquery) { mark(subquery); });
  }

 private:
  [[nodiscard]] bool is_column_of(const Expression& value, std::string_view type) const {
    const CatalogColumn* column = value.kind == Expression::kStarColumn
                                      ? star_.describe({value.relation, value.name})
                                      : nullptr;
    return column != nullptr && column->type == type;
  }

  /// Marks the column of `column AT TIME ZONE 'name'`.
  void mark_local_time(Expression& call, Grain grain) const {
    const auto zone = std::ranges::find(call.arguments, Expression::kString, &Expression::kind);
    for (Expression& column : call.arguments) {
      if (zone == call.arguments.end() || zone->name.empty() ||
          !is_column_of(column, "timestamptz"))
        continue;
      column.grain = grain;
      column.zone = zone->name;
    }
  }

  void mark(Expression& step) const {
    for (std::size_t place = 0; place < step.arguments.size(); ++place) {
      Expression& value = step.arguments[place];
      mark(value);
      if (value.type != Type::kTimestamp && value.type != Type::kZoned) continue;
      const Grain grain = grain_kept_by(step, place);
      if (grain == Grain::kExact) continue;
      if (value.kind == Expression::kFunction && value.name == "timezone") {
        mark_local_time(value, grain);
      } else if (is_column_of(value, "timestamp") ||
                 (is_column_of(value, "timestamptz") && !star_.time_zone.empty() &&
                  !names_an_early_year(step))) {
        value.grain = grain;
      }
    }
  }

  const Star& star_;
};

}  // namespace

void mark_grains(Select& select, const Star& star) { GrainMarker(star).mark(select); }

}  // namespace fabevo::sql
