#pragma once

#include <unordered_map>

#include "src/io/table/table.hpp"

namespace fabevo {

/// Numbers names in the order in which they first turn up.
class NameIndex {
 public:
  NameIndex() = default;
  explicit NameIndex(std::span<const std::string> names) {
    for (const std::string& name : names) add(name);
  }

  /// The name's number, new or old.
  u32 add(std::string_view name);

  /// The name's number, or kNone if it is not known.
  [[nodiscard]] u32 find(std::string_view name) const;

  /// The number of the one code that differs from `name` only in leading zeros, which spreadsheets
  /// drop, or in a ".0". kNone if there is none. Warns of `table`.
  [[nodiscard]] u32 find_code(std::string_view name, const Table& table) const;

  /// The number of a name that `table` uses, and that must be in the table called `home`.
  [[nodiscard]] u32 require(std::string_view name, const Table& table, u32 row, ColumnId column,
                            std::string_view home) const;

  /// The number of the name that is a whole cell, which may be one that write_csv guarded.
  [[nodiscard]] u32 require(const Table& table, u32 row, ColumnId column,
                            std::string_view home) const;

  [[nodiscard]] u32 size() const { return static_cast<u32>(list_.size()); }
  [[nodiscard]] const std::string& operator[](u32 number) const { return list_[number]; }
  [[nodiscard]] const std::vector<std::string>& list() const { return list_; }

 private:
  /// Lets the map be searched with a string_view.
  struct Hash : std::hash<std::string_view> {
    using is_transparent = void;
  };

  std::vector<std::string> list_;
  std::unordered_map<std::string, u32, Hash, std::equal_to<>> numbers_;
};

/// Fills `names` from a column that should have each once, and returns the row of each. A row that
/// repeats another is passed over with a warning, and one that contradicts it is refused.
std::vector<u32> list_once(const Table& table, const char* column, NameIndex& names);

/// Whether a spreadsheet could take the text, or what is left after leading apostrophes, for a
/// formula. Such text is written to CSV with one more apostrophe in front.
bool needs_guard(std::string_view text);

/// The text without the apostrophe that needs_guard() made write_csv add.
std::string_view unguarded(std::string_view text);

}  // namespace fabevo
