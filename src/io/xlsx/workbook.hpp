#pragma once

#include <map>

#include "src/io/sheet.hpp"
#include "src/io/xlsx/archive.hpp"
#include "src/io/xlsx/cell_formats.hpp"

namespace fabevo {

/// An .xlsx file. Formulas give the values that were saved with them, dates read as 2024-01-31,
/// times as 120:00:00, and cells merged down a column each have the value of the first.
class Workbook {
 public:
  /// Whether the bytes are meant as a workbook. Throws InputError for a kind that cannot be read.
  static bool recognizes(std::string_view bytes, const std::string& source);

  Workbook(std::string bytes, std::string source);

  [[nodiscard]] const std::vector<std::string>& sheet_names() const { return names_; }
  /// Who made the workbook with libxlsxwriter, if no program has saved it since. Otherwise empty.
  [[nodiscard]] std::string sole_author() const;
  [[nodiscard]] Sheet sheet(std::size_t index) const;

  /// The cells of all sheets. Throws InputError unless every part of the file is well-formed XML.
  [[nodiscard]] std::size_t count_cells_of_whole_parts() const;

 private:
  class SheetReader;

  void read_strings(const std::string& part);
  void read_styles(const std::string& part);

  Archive archive_;
  std::vector<std::string> names_;
  std::vector<std::string> parts_;  // Per sheet: its member of the archive.
  std::vector<bool> is_hidden_;     // Per sheet.
  std::vector<std::string> strings_;
  std::vector<NumberFormat> formats_;  // Per style.
  bool from_1904_ = false;
  bool recalculates_ = false;  // Its writer asks a spreadsheet to calculate all formulas anew.
};

}  // namespace fabevo
