#include "src/problems/lattice/tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "fabevo/error.hpp"
#include "src/io/table/totals.hpp"
#include "src/io/text.hpp"
#include "src/problems/common/reading.hpp"
#include "src/report/format.hpp"

namespace fabevo::lattice {
namespace {

/// Marks each row that repeats an earlier one, and refuses one that contradicts it.
std::vector<bool> find_repeats(const Table& table, const std::vector<u64>& columns,
                               const std::vector<double>& rows,
                               const std::vector<double>& frequency) {
  std::vector<std::pair<u64, u32>> order;
  for (u32 row = 0; row < table.rows(); ++row) order.emplace_back(columns[row], row);
  std::ranges::sort(order);
  std::vector<bool> repeats(table.rows());
  for (std::size_t i = 1; i < order.size(); ++i) {
    if (order[i].first != order[i - 1].first) continue;
    const u32 earlier = order[i - 1].second;
    const u32 row = order[i].second;
    if (rows[row] != rows[earlier] || frequency[row] != frequency[earlier]) {
      table.fail(row, "view",
                 fmt::format("{} is also in row {}, with other figures",
                             quote(table.text(row, "view")), table.row_number(earlier)));
    }
    repeats[row] = true;
  }
  if (const auto count = std::ranges::count(repeats, true); count > 0) {
    table.warn(fmt::format("rows that repeat an earlier one were left out: {}", count));
  }
  return repeats;
}

/// Warns of a view that seems to be the grand total under a name: it has one row, and one column
/// that no other view has.
void warn_of_named_grand_total(const Table& views, std::span<const u64> listed,
                               std::span<const double> rows) {
  u64 seen = 0;
  u64 shared = 0;
  for (const u64 columns : listed) {
    if (columns == 0) return;
    shared |= seen & columns;
    seen |= columns;
  }
  for (u32 row = 0; row < views.rows(); ++row) {
    const std::string_view name = views.text(row, "view");
    if (rows[row] != 1 || !std::has_single_bit(listed[row]) || (listed[row] & shared) != 0 ||
        (shared == 0 && total_label(name) == TotalLabel::kName))
      continue;
    views.warn(fmt::format(
        "{} was taken for a column that no other view has; if it is the grand total, write ()",
        quote(name)));
  }
}

/// A budget such as 500MB. Nothing if it has no such unit. The units are PostgreSQL's: each is
/// 1,024 of the one before.
std::optional<u128> read_byte_budget(const Options& options) {
  constexpr std::array<std::string_view, 9> kUnits{"b",  "kb",  "kib", "mb", "mib",
                                                   "gb", "gib", "tb",  "tib"};
  const std::string given = lower(options.text("budget").value_or(""));
  if (!given.ends_with('b')) return std::nullopt;
  const std::size_t unit_begin = given.find_last_not_of("kmgtib") + 1;
  const auto unit = std::ranges::find(kUnits, given.substr(unit_begin)) - kUnits.begin();
  const auto value = parse_number(trim(given.substr(0, unit_begin)), DecimalMark::kPoint);
  if (unit == std::ssize(kUnits) || !value || !Range{0, 1e18}.holds(*value))
    options.fail("budget", "a size in B, kB, MB, GB or TB, such as 500MB");
  return static_cast<u128>(std::ldexp(*value, 10 * static_cast<int>((unit + 1) / 2)));
}

/// Unless the budget counts them, the bytes are only shown, so a cell that is no count is no error.
std::vector<double> read_bytes(const Table& views, bool budget_in_bytes) {
  const Range range = Range::count(0, kMaxRows);
  if (budget_in_bytes) return views.numbers("bytes", range);
  std::vector<double> bytes(views.rows());
  const u32 index = views.column_index("bytes");
  for (u32 row = 0; index != kNone && row < views.rows(); ++row) {
    if (const double figure = views.figure(row, index); range.holds(figure)) bytes[row] = figure;
  }
  return bytes;
}

u128 read_budget(const Options& options, const Model& model) {
  if (const auto bytes = read_byte_budget(options)) return *bytes;
  const auto given = options.text("budget");
  if (!given && options.has("evaluate")) return model.total_rows();
  if (!given) {
    throw InputError(
        "give a --budget: 30% (of all views' rows), 10x (the base rows), a row count, or 500MB");
  }
  constexpr double kSteps = 1e9;
  const char unit = given->back();
  const bool relative = unit == '%' || unit == 'x';
  const auto value =
      parse_number(trim(given->substr(0, given->size() - (relative ? 1 : 0))), DecimalMark::kPoint);
  if (!value || !(relative ? Range{0, 1e5} : Range::count(0, 1e30)).holds(*value)) {
    options.fail("budget",
                 "a share such as 30%, a multiple such as 10x, a whole number of rows, or a size "
                 "such as 500MB");
  }
  if (!relative) return static_cast<u128>(*value);
  // The budget is worked out in integers, so that 29% of 100 rows is 29 and not 28.
  const auto steps = static_cast<u128>(std::round(*value * kSteps));
  return (unit == '%' ? model.total_rows() * steps / 100 : model.base_rows * steps) /
         static_cast<u128>(kSteps);
}

u64 read_base_rows(Input& input, const Options& options, const Model& model) {
  const Range range = Range::count(0, kMaxRows);
  if (const auto given = options.number("base-rows", range)) return static_cast<u64>(*given);
  const auto table = input.find("base");
  if (!table) return std::ranges::max(model.views, {}, &View::rows).rows;
  if (table->rows() != 1) table->fail("expected one row, with the count of the facts");
  const auto facts = static_cast<u64>(table->numbers("rows", range).front());
  table->describe(counted(facts, "fact"));
  return facts;
}

}  // namespace

LatticeInput::LatticeInput(Input& input, const Options& options)
    : model_(read_model(input, read_byte_budget(options).has_value())) {
  model_.base_rows = read_base_rows(input, options, model_);
  model_.budget = read_budget(options, model_);
  model_.update_frequency = options.number("update-frequency", {}).value_or(0);
  model_.cover_dimensions = options.has("cover-dimensions");
  if (model_.cover_dimensions && cubes_.size() > 1)
    throw InputError("--cover-dimensions takes the views of one cube, and these are of several");
  for (const std::string& name : options.all("keep")) {
    try {
      model_.views[find_view(name)].kept = true;
    } catch (const InputError& error) {
      throw InputError(fmt::format("--keep: {}", error.what()));
    }
  }
}

Model LatticeInput::read_model(Input& input, bool budget_in_bytes) {
  const Table table = input.table("views");
  if (table.rows() > kMaxViews) table.fail(fmt::format("there may be at most {} views", kMaxViews));
  const std::vector<u64> listed = cubes_.read_views(table);
  const std::vector<double> rows = table.numbers("rows", Range::count(0, kMaxRows));
  const std::vector<double> frequency = table.numbers("frequency", {}, 1);
  warn_of_named_grand_total(table, listed, rows);
  const std::vector<bool> repeats = find_repeats(table, listed, rows, frequency);

  if (budget_in_bytes && !table.has("bytes"))
    table.fail("a --budget in bytes needs the column 'bytes', which fabevo measure writes");
  const std::vector<double> bytes = read_bytes(table, budget_in_bytes);

  Model model{cubes_.read_hierarchies(input.find("hierarchies")), {}};
  model.budget_in_bytes = budget_in_bytes;
  model.views.reserve(table.rows());
  const u32 name_place = table.column_index("view");
  for (u32 row = 0; row < table.rows(); ++row) {
    if (repeats[row]) continue;
    model.views.push_back({std::string(unguarded(table.text(row, name_place))),
                           cubes_.closure(listed[row]), static_cast<u64>(rows[row]), frequency[row],
                           false, static_cast<u32>(model.views.size()),
                           static_cast<u64>(bytes[row])});
  }
  table.describe(fmt::format("{} over {}{}", counted(model.views.size(), "view"),
                             span_of(cubes_.columns().list(), "column"),
                             cubes_.size() > 1 ? fmt::format(", in {} cubes", cubes_.size()) : ""));
  model.sort_views();
  return model;
}

u32 LatticeInput::find_view(std::string_view name) const {
  const std::vector<u32> wanted = cubes_.named_in(trim(name));
  for (const u64 columns : cubes_.views_of(wanted)) {
    const auto twins = std::ranges::equal_range(model_.views, columns, {}, &View::columns);
    if (twins.empty()) continue;
    const auto same = std::ranges::find_if(
        twins, [&](const View& view) { return cubes_.named_in(view.name) == wanted; });
    return static_cast<u32>((same != twins.end() ? same : twins.begin()) - model_.views.begin());
  }
  throw InputError(fmt::format("{} is not in the views table", quote(name)));
}

Genome LatticeInput::read_plan(PlanReader plan) const {
  Genome genome(words_for_bits(static_cast<u32>(model_.views.size())));
  for (u32 row = 0; row < plan.table().rows(); ++row) {
    const std::string_view name = plan.table().name(row, "view");
    const bool as_is = cubes_.columns().find(split(name, "+").front()) != kNone;
    try {
      set_bit(genome.data(), find_view(as_is ? name : unguarded(name)));
    } catch (const InputError& error) {
      plan.reject(row, "view", error.what());
    }
  }
  plan.finish();
  return genome;
}

}  // namespace fabevo::lattice
