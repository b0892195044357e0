#include "src/io/table/name_checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <unordered_map>

#include "host/support/digest.hpp"
#include "src/io/text.hpp"
#include "src/io/unicode.hpp"

namespace fabevo {

bool is_error_value(std::string_view text) {
  constexpr std::array<std::string_view, 16> kErrors{
      "#N/A",   "#REF!",         "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!",  "#NULL!", "#SPILL!",
      "#CALC!", "#GETTING_DATA", "#ERROR!", "#NV",    "#BEZUG!", "#WERT!", "#N/D",   "#¡REF!"};
  return text.starts_with('#') && std::ranges::count(kErrors, text) != 0;
}

void warn_of_lookalikes(const Table& table, u32 count,
                        const std::function<std::string_view(u32)>& name_at) {
  std::vector<std::pair<u64, u32>> order;
  for (u32 i = 0; i < count; ++i) {
    std::string_view name = name_at(i);
    if (i > 0 && name == name_at(i - 1)) continue;
    if (name.ends_with('.')) name.remove_suffix(1);
    order.emplace_back(digest(caseless(name)), i);
  }
  std::ranges::sort(order);
  const auto pair = std::ranges::adjacent_find(order, [&](const auto& a, const auto& b) {
    return a.first == b.first && name_at(a.second) != name_at(b.second);
  });
  if (pair == order.end()) return;
  table.warn(
      fmt::format("{} and {} differ only in case, in blanks, in a last full stop or in Unicode "
                  "form, and were taken for two names",
                  quote(name_at(pair[0].second)), quote(name_at(pair[1].second))));
}

namespace {

/// Whether a name is as a spreadsheet shows a long number, such as 4.00638E+12.
bool is_rounded_code(std::string_view name) {
  const std::size_t plus = name.find('+');
  return plus != std::string_view::npos && plus > 1 &&
         (name[plus - 1] == 'E' || name[plus - 1] == 'e') && is_number(name);
}

/// Warns of codes that a spreadsheet has rounded, so that several may be one, or has rewritten in
/// some rows, so that one may be several.
void warn_of_damaged_codes(const Table& table, u32 place) {
  std::unordered_map<std::string_view, std::string_view> spellings;
  for (u32 row = 0; row < table.rows(); ++row) {
    const std::string_view name = table.text(row, place);
    if (name.empty() || name.front() < '0' || name.front() > '9') continue;
    if (is_rounded_code(name)) {
      return table.warn(
          fmt::format("a spreadsheet seems to have rounded the codes, as in {}, so that "
                      "different ones may count as one; export them again, as text",
                      quote(name)));
    }
    const auto code = code_of(name);
    if (const auto first = code ? spellings.emplace(*code, name).first->second : name;
        first != name) {
      return table.warn(fmt::format("{} and {} are the same number, and were taken for two names",
                                    quote(first), quote(name)));
    }
  }
}

}  // namespace

void check_names(const Table& table, u32 place) {
  table.check_cells(place);
  for (u32 row = 0; row < table.rows(); ++row) {
    const std::string_view name = table.text(row, place);
    if (is_error_value(name)) {
      table.fail(row, place,
                 fmt::format("expected a name, found the spreadsheet's error {}", name));
    }
  }
  const ColumnSpec* column = table.spec_at(place);
  if (column == nullptr || column->kind != ColumnSpec::kPeriod) warn_of_damaged_codes(table, place);
  warn_of_lookalikes(table, table.rows(), [&](u32 row) { return table.text(row, place); });
}

}  // namespace fabevo
