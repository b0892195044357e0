#include "src/warehouse/view_bytes.hpp"

#include <algorithm>
#include <array>

#include "src/warehouse/sql/functions.hpp"

namespace fabevo::warehouse {
namespace {

constexpr u64 kHeapPageSpace = kPageBytes - 24;
/// A new B-tree's leaves are 90% full.
constexpr u64 kIndexPageSpace = (kPageBytes - 24 - 16) * 9 / 10;
constexpr u64 kHeapTupleHeader = 24;
constexpr u64 kIndexTupleHeader = 8;
constexpr u64 kLinePointer = 4;
constexpr u64 kMaxAlignment = 8;
constexpr u64 kTuplePointer = 6;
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

u64 key_bytes(const sql::Star& star, std::span<const u32> levels) {
  u64 bytes = 0;
  for (const u32 number : levels) {
    const sql::Level& level = star.levels[number];
    bytes =
        round_up(bytes, std::clamp<u64>(fixed_width(star, level), 1, kMaxAlignment)) + level.bytes;
  }
  return round_up(bytes, kMaxAlignment);
}

/// The distinct keys of an index, at most. All rows count as distinct unless a B-tree stores equal
/// keys once, which it does not for numeric and for floating point.
u64 stored_keys(const sql::Star& star, std::span<const u32> levels, u64 rows) {
  double keys = 1;
  for (const u32 number : levels) {
    const sql::Level& level = star.levels[number];
    const sql::CatalogColumn* column = star.describe(level.column);
    if (level.values == 0 || (column != nullptr && (column->type == "numeric" ||
                                                    column->equality != sql::Equality::kExact)))
      return rows;
    keys *= static_cast<double>(level.values);
  }
  return static_cast<u64>(std::min(keys, static_cast<double>(rows)));
}

u64 index_pages(u64 key, u64 distinct_keys, u64 rows) {
  const u64 pointers = distinct_keys < rows ? rows * kTuplePointer / kIndexPageSpace : 0;
  const u64 leaves =
      std::min(pages_for(distinct_keys, kIndexTupleHeader + key, kIndexPageSpace) + pointers,
               pages_for(rows, kIndexTupleHeader + key, kIndexPageSpace));
  return 1 + leaves +
         (leaves > 1 ? pages_for(leaves, kIndexTupleHeader + key, kIndexPageSpace) : 0);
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

u64 heap_pages(const sql::Star& star, const sql::ViewContents& contents, u64 rows) {
  const u64 values = key_bytes(star, contents.levels) + (contents.measures.size() * kMeasureBytes);
  return pages_for(rows, kHeapTupleHeader + values, kHeapPageSpace);
}

u64 predict_bytes(const sql::Star& star, const sql::ViewContents& contents, u64 rows) {
  const auto& [levels, measures, indexes] = contents;
  const bool has_toast = std::ranges::any_of(measures, &sql::Measure::varies_in_width) ||
                         std::ranges::any_of(levels, [&](u32 level) {
                           return fixed_width(star, star.levels[level]) == 0;
                         });
  // The visibility map has a page. So has the index of the table for oversized values, though that
  // is empty.
  u64 pages = heap_pages(star, contents, rows) + (has_toast ? 2 : 1);
  if (levels.size() <= kMaxIndexColumns) pages += index_pages(key_bytes(star, levels), rows, rows);
  for (std::size_t i = 1; i < indexes.size(); ++i)
    pages += index_pages(key_bytes(star, indexes[i]), stored_keys(star, indexes[i], rows), rows);
  return pages * kPageBytes;
}

}  // namespace fabevo::warehouse
