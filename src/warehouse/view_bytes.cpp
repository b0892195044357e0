#include "src/warehouse/view_bytes.hpp"

#include <algorithm>
#include <array>

#include "src/warehouse/sql/functions.hpp"

namespace fabevo::warehouse {
namespace {

constexpr u64 kPageBytes = 8192;
constexpr u64 kHeapPageSpace = kPageBytes - 24;
/// A new B-tree's leaves are 90% full.
constexpr u64 kIndexPageSpace = (kPageBytes - 24 - 16) * 9 / 10;
constexpr u64 kHeapTupleHeader = 24;
constexpr u64 kIndexTupleHeader = 8;
constexpr u64 kLinePointer = 4;
constexpr u64 kMaxAlignment = 8;
constexpr std::size_t kMaxIndexColumns = 32;
/// A count and a sum of integers take this, and a numeric sum of up to ten digits about as much.
constexpr u64 kMeasureBytes = 8;

/// The bytes of a type whose values all have the same, or else zero.
u64 fixed_width(const sql::Star& star, const sql::Level& level) {
  constexpr std::array<std::pair<u64, std::string_view>, 5> kWidths{
      {{1, "bool char"},
       {2, "int2"},
       {4, "date enum float4 int4 oid"},
       {8, "float8 int8 money time timestamp timestamptz"},
       {16, "interval uuid"}}};
  if (level.column.name.empty()) return 1;
  const sql::CatalogColumn* column = star.describe(level.column);
  for (const auto& [bytes, types] : kWidths) {
    if (column != nullptr && sql::is_among(column->type, types)) return bytes;
  }
  return 0;
}

u64 pages_for(u64 tuples, u64 tuple_bytes, u64 page_space) {
  const u64 bytes = round_up(tuple_bytes, kMaxAlignment) + kLinePointer;
  return bytes > page_space ? tuples * divide_up(bytes, page_space)
                            : divide_up(tuples, page_space / bytes);
}

}  // namespace

void WidthMeter::scan(const Visit& visit) {
  rows_ = 0;
  characters_.clear();
  values_.clear();
  facts_.scan([&](std::span<const FactValue> fact) {
    if (rows_++ == 0) values_ = characters_ = std::vector<u64>(fact.size());
    for (std::size_t i = 0; i < fact.size(); ++i) {
      characters_[i] += fact[i].value_or("").size();
      values_[i] += fact[i] ? 1 : 0;
    }
    visit(fact);
  });
}

void WidthMeter::set_widths(sql::Star& star) const {
  for (std::size_t i = 0; i < values_.size(); ++i) {
    sql::Level& level = star.levels[i];
    const sql::CatalogColumn* column = star.describe(level.column);
    // A text has a byte for its length. A numeric has three, and two for each four digits, of which
    // the last four are seldom full.
    u64 bytes = values_[i] + characters_[i];
    if (column != nullptr && column->type == "numeric")
      bytes = (4 * values_[i]) + (characters_[i] / 2);
    if (const u64 fixed = fixed_width(star, level); fixed != 0) bytes = fixed * values_[i];
    level.bytes = static_cast<u32>(std::max<u64>(1, (bytes + (rows_ / 2)) / rows_));
  }
}

u64 predict_bytes(const sql::Star& star, std::span<const u32> levels, const sql::Measures& measures,
                  u64 rows) {
  u64 key = 0;
  bool has_toast = std::ranges::any_of(measures, &sql::Measure::varies_in_width);
  for (const u32 number : levels) {
    const u64 fixed = fixed_width(star, star.levels[number]);
    key = round_up(key, std::clamp<u64>(fixed, 1, kMaxAlignment)) + star.levels[number].bytes;
    has_toast |= fixed == 0;
  }
  key = round_up(key, kMaxAlignment);
  u64 pages =
      pages_for(rows, kHeapTupleHeader + key + (measures.size() * kMeasureBytes), kHeapPageSpace);
  // The visibility map has a page. So has the index of the table for oversized values, though that
  // is empty.
  pages += has_toast ? 2 : 1;
  if (levels.size() <= kMaxIndexColumns) {
    const u64 leaves = pages_for(rows, kIndexTupleHeader + key, kIndexPageSpace);
    pages +=
        1 + leaves + (leaves > 1 ? pages_for(leaves, kIndexTupleHeader + key, kIndexPageSpace) : 0);
  }
  return pages * kPageBytes;
}

}  // namespace fabevo::warehouse
