#pragma once

#include <filesystem>

#include "host/warehouse/cardinalities.hpp"
#include "src/io/table/table.hpp"
#include "src/io/text_stream.hpp"

namespace fabevo::warehouse {

/// Facts in a CSV file, which is streamed. Values are told apart as PostgreSQL's COPY would load
/// them into text columns: byte for byte, with an empty cell NULL unless it is in quotes.
class CsvFacts final : public Facts {
 public:
  /// Takes for the header the first row with `enough` of the `expected` names, or else the row with
  /// the most. Throws InputError.
  CsvFacts(std::filesystem::path path, std::span<const std::string> expected, std::size_t enough,
           ReadOptions options);

  /// The titles of all columns. Blanks at their ends are kept only within quotes.
  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }
  /// The file and the row of the header, for messages.
  [[nodiscard]] std::string header_place() const;

  /// Says which columns of the header a scan gives.
  void select(std::span<const u32> indices);

  /// The bytes of the text that the last scan read.
  [[nodiscard]] u64 bytes() const { return bytes_; }

  /// False for a pipe.
  [[nodiscard]] bool can_be_read_again() const;

  /// Leaves out a last row of totals. Throws InputError on a row of another width than the
  /// header's.
  void scan(const Visit& visit) override;

 private:
  /// Opens the file, and goes to its first row.
  void open();
  /// Goes back to the first fact.
  void rewind();
  void read_more();
  /// Calls `visit(index, text, quoted)` for each cell of the next row, perhaps more than once.
  /// Returns the count of cells, which is zero at the end of the file.
  template <class VisitCell>
  u32 read_row(VisitCell visit);
  std::vector<std::string> read_names();
  /// Whether only blank lines are left. It may move the text in hand.
  bool is_at_end();
  void find_header(std::span<const std::string> expected, std::size_t enough);

  std::filesystem::path path_;
  std::string source_;
  ReadOptions options_;
  char delimiter_ = ',';
  u64 header_row_ = 0;
  std::vector<u32> column_at_;  // Per cell of the header: which selected column it is, or kNone.
  std::size_t selected_ = 0;
  std::vector<std::string> header_;

  std::optional<TextStream> stream_;  // Unset at the end of the file.
  std::string text_;
  std::size_t at_ = 0;
  u64 row_ = 0;
  u64 bytes_ = 0;
};

}  // namespace fabevo::warehouse
