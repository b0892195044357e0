// What the fuzzers and the seeded property tests do with arbitrary bytes.
#pragma once

#include <stdexcept>

#include "fabevo/error.hpp"
#include "src/io/calendar/timeline.hpp"
#include "src/io/csv/reader.hpp"
#include "src/io/encoding.hpp"
#include "src/io/table/table.hpp"
#include "src/io/xlsx/workbook.hpp"

namespace fabevo::test {

/// Throws std::logic_error if a reader lets through what it promises not to.
inline void exercise(Sheet sheet) {
  for (u32 row = 0; row < sheet.rows(); ++row) {
    for (u32 column = 0; column < sheet.width(row); ++column) {
      if (!is_utf8(sheet.cell(row, column))) throw std::logic_error("a cell is not UTF-8");
    }
  }
  std::vector<std::string> labels;
  for (u32 column = 1; sheet.rows() > 0 && column < sheet.width(0); ++column)
    labels.emplace_back(sheet.cell(0, column));
  static_cast<void>(read_timeline(labels));
  if (sheet.rows() > 0)
    static_cast<void>(find_header(sheet, {"grid", {{"name", ColumnSpec::kText, false}}}, {}));
  const Table table(std::move(sheet),
                    {"t",
                     {{"name", ColumnSpec::kText},
                      {"cost", ColumnSpec::kNumber},
                      {"share", ColumnSpec::kNumber, false}}},
                    {});
  for (const double value : table.numbers("cost", {})) {
    if (!Range().holds(value)) throw std::logic_error("a number is out of range");
  }
  static_cast<void>(table.numbers("share", {0, 1}, 1));
}

/// Each says whether the bytes were accepted. Any exception that escapes is a fault.
inline bool exercise_csv(const std::string& bytes) try {
  exercise(read_csv(to_utf8(bytes, {}, "t", [](const std::string& /*warning*/) {}), "t"));
  return true;
} catch (const InputError&) {
  return false;
}

inline bool exercise_workbook(const std::string& bytes) try {
  const Workbook book(bytes, "t");
  exercise(book.sheet(0));
  return true;
} catch (const InputError&) {
  return false;
}

}  // namespace fabevo::test
