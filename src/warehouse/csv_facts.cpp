#include "src/warehouse/csv_facts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "fabevo/error.hpp"
#include "src/io/csv/scanner.hpp"
#include "src/io/files.hpp"
#include "src/io/table/totals.hpp"
#include "src/io/text.hpp"
#include "src/warehouse/columns.hpp"

namespace fabevo::warehouse {
namespace {

constexpr std::size_t kMaxRowBytes = std::size_t{16} << 20;

}  // namespace

CsvFacts::CsvFacts(std::filesystem::path path, std::span<const std::string> expected,
                   std::size_t enough, ReadOptions options)
    : path_(std::move(path)), source_(source_of(path_)), options_(std::move(options)) {
  open();
  if (text_.starts_with("PK\x03\x04") || text_.find('\0') != std::string::npos)
    throw InputError(source_ + " is not text; give the facts as CSV, plain or gzipped");
  const CsvLayout layout = find_layout(text_, options_.delimiter);
  delimiter_ = layout.delimiter;
  if (layout.declared) read_names();
  find_header(expected, enough);
}

void CsvFacts::open() {
  text_.clear();
  at_ = 0;
  row_ = 0;
  bytes_ = 0;
  stream_.emplace(path_, options_.encoding).read(text_);
}

template <class VisitCell>
u32 CsvFacts::read_row(VisitCell visit) {
  while (stream_ || at_ < text_.size()) {
    CsvScanner scanner(std::string_view(text_).substr(at_), delimiter_);
    u32 cells = 0;
    scanner.read_row([&](std::string_view cell, bool quoted) { visit(cells++, cell, quoted); });
    const bool too_long = scanner.position() > kMaxRowBytes;
    // A row that reaches the end of the text in hand may go on in the next piece.
    if (scanner.at_end() && stream_ && !too_long) {
      text_.erase(0, std::exchange(at_, 0));
      read_more();
      continue;
    }
    ++row_;
    if (scanner.fault() != nullptr || too_long) {
      throw InputError(
          fmt::format("{}, row {}, column {}: {}", source_, row_, cells,
                      scanner.fault() != nullptr ? scanner.fault() : "the row passes 16 MiB"));
    }
    at_ += scanner.position();
    bytes_ += scanner.position();
    return cells;
  }
  return 0;
}

void CsvFacts::read_more() {
  if (!stream_ || stream_->read(text_)) return;
  stream_.reset();
  if (text_.ends_with(kOldEndOfFile)) text_.pop_back();
}

bool CsvFacts::is_at_end() {
  while (text_.find_first_not_of(" \r\n", at_) == std::string::npos) {
    if (!stream_) return true;
    read_more();
  }
  return false;
}

std::vector<std::string> CsvFacts::read_names() {
  std::vector<std::string> names;
  names.resize(read_row([&](u32 index, std::string_view cell, bool quoted) {
    names.resize(index);
    names.emplace_back(quoted ? cell : trim(cell));
  }));
  for (std::string& name : names) name = to_utf8(name, {}, source_, options_.warn);
  return names;
}

void CsvFacts::find_header(std::span<const std::string> expected, std::size_t enough) {
  std::size_t most_found = 0;
  while (row_ < kMaxTitleRows && (header_.empty() || most_found < enough)) {
    std::vector<std::string> names = read_names();
    if (names.empty()) break;
    const auto found = static_cast<std::size_t>(std::ranges::count_if(
        expected, [&](const std::string& name) { return !indices_of(name, names).empty(); }));
    if (!header_.empty() && found <= most_found) continue;
    header_ = std::move(names);
    header_row_ = row_;
    most_found = found;
  }
  if (header_.empty()) throw InputError(source_ + ": the table is empty");
}

std::string CsvFacts::header_place() const {
  return fmt::format("{}, row {}", source_, header_row_);
}

void CsvFacts::select(std::span<const u32> indices) {
  column_at_.assign(header_.size(), kNone);
  for (selected_ = 0; selected_ < indices.size(); ++selected_)
    column_at_[indices[selected_]] = static_cast<u32>(selected_);
}

bool CsvFacts::can_be_read_again() const {
  std::error_code ignored;
  return path_ != "-" && std::filesystem::is_regular_file(path_, ignored);
}

void CsvFacts::rewind() {
  if (!can_be_read_again()) {
    throw InputError(fmt::format(
        "so many views take more than one scan, and {} can be read only once; give a file",
        source_));
  }
  open();
  for (u64 row = 0; row < header_row_; ++row) read_names();
}

void CsvFacts::scan(const Visit& visit) {
  const bool again = row_ > header_row_;
  if (again) rewind();
  std::vector<std::string> kept(selected_);  // Cells that must outlast the text in hand.
  std::vector<FactValue> fact(selected_);
  bool blank = false;
  bool total = false;
  const auto take = [&](u32 index, std::string_view cell, bool quoted) {
    blank = index == 0 && !quoted && trim(cell).empty();
    if (index == 0) total = total_label(trim(cell)) == TotalLabel::kCertain;
    if (index >= column_at_.size() || column_at_[index] == kNone) return;
    const u32 column = column_at_[index];
    if (quoted || total) cell = kept[column] = cell;
    fact[column] = quoted || !cell.empty() ? FactValue(cell) : std::nullopt;
  };
  while (const u32 cells = read_row(take)) {
    if (total && row_ > header_row_ + 1 && is_at_end()) {
      if (!again)
        options_.warn(fmt::format("{}: row {} was taken for a total, and left out", source_, row_));
    } else if (cells == column_at_.size()) {
      visit(fact);
    } else if (!blank) {
      throw InputError(fmt::format("{}, row {}: the header has {} cells, and this row {}; {}",
                                   source_, row_, column_at_.size(), cells,
                                   cells < column_at_.size()
                                       ? "is the file cut short?"
                                       : "if a cell holds the delimiter, put it in quotes"));
    }
  }
}

}  // namespace fabevo::warehouse
