#include "src/problems/common/periods.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "src/io/calendar/label_shapes.hpp"
#include "src/io/text.hpp"
#include "src/problems/common/reading.hpp"

namespace fabevo {
namespace {

/// A label and a year as one label, in which the calendar cannot mistake either for the other.
std::string with_year(std::string_view label, std::string_view year) {
  if (year.empty()) return std::string(label);
  return fmt::format("FY {} {}", code_of(year).value_or(year), code_of(label).value_or(label));
}

/// Whether two moments are one, as far as both say.
bool agree(const Moment& a, const Moment& b) {
  const bool same_unit =
      a.unit == b.unit || a.unit == TimeUnit::kUnknown || b.unit == TimeUnit::kUnknown;
  return same_unit && a.number == b.number && (a.year == b.year || a.year == 0 || b.year == 0);
}

}  // namespace

OptionSpec period_length_option() {
  return {
      "period-length", "UNIT",
      "shift, day, week, month, quarter or year: what the labels count, or what their dates are "
      "put together into (default: as the labels suggest)"};
}

OptionSpec period_order_option() {
  return {"period-order", "RULE",
          "calendar (default); listed, as in the table; or ascending, with no run over a new year"};
}

PeriodLabels::PeriodLabels(const Table& table, u32 index)
    : table_(table), index_(index), year_index_(table.column_index("year")) {
  if (index == kNone || year_index_ == index || !table.varies(year_index_)) year_index_ = kNone;
}

u32 PeriodLabels::add_row(u32 series, u32 row) {
  is_column_ = true;
  return add(series, table_.name(row, index_),
             year_index_ == kNone ? std::string_view() : table_.name(row, year_index_));
}

u32 PeriodLabels::add(u32 series, std::string_view label, std::string_view year) {
  const u32 number = year.empty() ? keys_.add(label) : keys_.add(fmt::format("{} {}", year, label));
  if (number == texts_.size()) {
    texts_.emplace_back(label);
    years_.emplace_back(year);
  }
  listed_.add(series, number);
  return number;
}

/// Times of day are shifts if a series has several on one day, and most days have most of them.
/// Those of order lines are neither.
bool PeriodLabels::are_shifts(const Timeline& line, std::span<const u32> listed) const {
  std::vector<Moment> moments(listed.size());
  std::set<i64> days;
  std::set<double> times;
  for (std::size_t place = 0; place < listed.size(); ++place) {
    const Moment& moment = moments[listed[place]] = line.moments[place];
    days.insert(moment.number);
    times.insert(moment.seconds);
  }
  return 2 * listed.size() > days.size() * times.size() &&
         std::ranges::any_of(listed_.steps(), [&](const auto& step) {
           const Moment& first = moments[step.first];
           return first.number == moments[step.second].number &&
                  first.seconds != moments[step.second].seconds;
         });
}

void PeriodLabels::warn_of_unused_years() const {
  for (u32 index = 0; is_column_ && index < table_.width(); ++index) {
    const std::string_view header = table_.header(index);
    if (index == index_ || table_.is_used(index) || !heads_years(header) || !table_.varies(index))
      continue;
    table_.warn(
        fmt::format("the periods have no years, and the column {} was not used; if it gives "
                    "them, give --column \"year={}\"",
                    quote(header), printable(header)));
  }
}

std::optional<Timeline> PeriodLabels::read_calendar(std::span<const u32> listed) const {
  const TimeUnit length = table_.options().period_length;
  const bool has_length = length != TimeUnit::kUnknown;
  const CalendarHints hints{has_length ? length : unit_named(table_.header(index_)), has_length,
                            table_.options().period_order != PeriodOrder::kAscending};
  std::vector<std::string> labels;
  for (const u32 label : listed) labels.push_back(texts_[label]);
  std::optional<Timeline> line = read_timeline(labels, hints);
  const bool lacks_years = !line || !line->dated;
  if (lacks_years && year_index_ == kNone) warn_of_unused_years();
  if (lacks_years && year_index_ != kNone) {
    for (std::size_t place = 0; place < listed.size(); ++place)
      labels[place] = with_year(labels[place], years_[listed[place]]);
    line = read_timeline(labels, hints);
  }
  if (!line) return line;
  if (!has_length && are_shifts(*line, listed))
    return read_timeline(labels, {TimeUnit::kShift, true, hints.may_wrap});
  if (has_length && line->unit != length) {
    table_.fail(fmt::format("--period-length is {}, but labels such as {} are {}s", name_of(length),
                            quote(texts_.front()), name_of(line->unit)));
  }
  return line;
}

Periods::Periods(const PeriodLabels& labels, bool keeps_listed_order) {
  const std::vector<u32> listed = labels.listed().order();
  line_ = labels.read_calendar(listed);
  const bool sorts =
      !keeps_listed_order && labels.table().options().period_order != PeriodOrder::kListed;
  std::vector<u32> as_first_met(listed.size());
  std::iota(as_first_met.begin(), as_first_met.end(), 0);
  std::vector<i64> index(listed.size());
  moments_.resize(line_ ? listed.size() : 0);
  for (std::size_t place = 0; place < listed.size(); ++place) {
    index[listed[place]] = line_ ? line_->index[place] : static_cast<i64>(place);
    if (line_) moments_[listed[place]] = line_->moments[place];
  }
  std::vector<u32> order = keeps_listed_order ? as_first_met : listed;
  const auto index_of = [&](u32 label) { return index[label]; };
  is_as_listed_ = !sorts || std::ranges::is_sorted(order, {}, index_of);
  if (sorts) std::ranges::stable_sort(order, {}, index_of);
  number_periods(labels, order, index);
}

/// Labels with one index are one period, which takes the name of the first.
void Periods::number_periods(const PeriodLabels& labels, std::span<const u32> order,
                             std::span<const i64> index) {
  std::map<i64, u32> period_at;
  std::vector<u32> firsts;
  NameIndex texts;
  period_of_.resize(order.size());
  for (const u32 label : order) {
    const auto [entry, is_new] = period_at.emplace(index[label], firsts.size());
    period_of_[label] = entry->second;
    if (is_new) texts.add(labels.text(firsts.emplace_back(label)));
  }
  const bool needs_years = texts.size() < firsts.size();
  if (line_) line_->index.clear();
  for (const u32 label : firsts) {
    names_.add(needs_years ? labels.text_with_year(label) : labels.text(label));
    if (line_) line_->index.push_back(index[label]);
  }
}

const char* Periods::noun() const { return name_of(line_ ? line_->unit : TimeUnit::kUnknown); }

std::string Periods::describe(std::span<const std::string> names) const {
  return span_of(names, noun()) + (is_as_listed_ ? "" : ", put in calendar order");
}

void Periods::warn_of_labels(const PeriodLabels& labels) const {
  const Table& table = labels.table();
  std::vector<u32> first_label(names_.size(), kNone);
  for (u32 label = 0; label < period_of_.size(); ++label) {
    u32& first = first_label[of(label)];
    if (first == kNone) first = label;
    if (labels.text(first) == labels.text(label) ||
        table.options().period_length != TimeUnit::kUnknown)
      continue;
    return table.warn(fmt::format(
        "{} and {} were taken for one period, as were any like them{}", quote(labels.text(first)),
        quote(labels.text(label)),
        moments_[first].seconds == moments_[label].seconds
            ? ""
            : "; --period-length shift keeps times of day apart, and --period-length week puts "
              "days together"));
  }
  if (line_) return;
  const std::vector<bool> is_odd = odd_labels(names());
  std::vector<std::string> odd;
  for (u32 period = 0; period < names_.size(); ++period) {
    if (is_odd[period]) odd.push_back(names_[period]);
  }
  if (!odd.empty()) {
    table.warn("these are not named like the other periods, and each counts as one more: " +
               some_of(odd));
  }
}

void Periods::warn_of_order(const PeriodLabels& labels) const {
  if (labels.table().options().period_order != PeriodOrder::kCalendar || (line_ && line_->dated))
    return;
  const bool turns_a_series = std::ranges::any_of(
      labels.listed().steps(), [&](const auto& step) { return of(step.first) > of(step.second); });
  const bool wraps_by_guess = line_ && line_->wraps && (!is_as_listed_ || line_->missing(1) > 0);
  if (!turns_a_series && !wraps_by_guess) return;
  labels.table().warn(fmt::format(
      "the periods were taken in the order {}{}; --period-order listed or ascending gives another",
      some_of(names()), line_ && line_->wraps ? ", over a new year" : ""));
}

u32 Periods::find(const Table& table, u32 row, ColumnId column) const {
  const std::string_view label = unguarded(table.text(row, column));
  const std::string_view year = table.text(row, "year");
  if (!year.empty()) {
    if (const u32 period = names_.find(fmt::format("{} {}", year, label)); period != kNone)
      return period;
    const auto parts = parts_of(with_year(label, year));
    if (parts && parts->fiscal_year && line_ && line_->dated)
      return find_moment(with_year(label, year));
  }
  const u32 period = names_.find(label);
  return period != kNone ? period : find_moment(std::string(label));
}

u32 Periods::find_moment(const std::string& label) const {
  const auto parts = parts_of(label);
  const auto moment = parts && line_ ? moment_of(*parts, line_->convention) : std::nullopt;
  if (!moment || !line_) return kNone;
  u32 found = kNone;
  for (u32 own = 0; own < moments_.size(); ++own) {
    if (!agree(moments_[own], *moment) ||
        (line_->unit == TimeUnit::kShift && moments_[own].seconds != moment->seconds))
      continue;
    if (found != kNone && found != of(own)) return kNone;
    found = of(own);
  }
  return found;
}

}  // namespace fabevo
