#include "src/io/csv_reader.hpp"

#include <fmt/core.h>

#include <map>

#include "host/error.hpp"
#include "src/io/text.hpp"

namespace fabevo {
namespace {

class Scanner {
 public:
  Scanner(std::string_view text, char delimiter) : text_(text), delimiter_(delimiter) {}

  [[nodiscard]] bool at_end() const { return at_ >= text_.size(); }
  [[nodiscard]] const char* fault() const { return fault_; }

  /// Calls `visit(text)` for each cell of the next row, unless it meets a fault().
  template <class Visit>
  void read_row(Visit visit) {
    for (bool more = true; more && fault_ == nullptr; ++at_) {
      visit(read_cell());
      more = !at_end() && text_[at_] == delimiter_;
    }
    if (!at_end() && text_[at_ - 1] == '\r' && text_[at_] == '\n') ++at_;
  }

 private:
  std::string_view read_bare() {
    const std::size_t begin = at_;
    while (!at_end() && text_[at_] != delimiter_ && text_[at_] != '\n' && text_[at_] != '\r') ++at_;
    return text_.substr(begin, at_ - begin);
  }

  std::string_view read_cell() {
    while (!at_end() && text_[at_] == ' ') ++at_;
    // ="007" is how exports keep a spreadsheet from taking text for a number.
    if (text_.substr(at_).starts_with("=\"")) {
      const std::string_view cell = read_bare();
      const bool wraps = cell.size() > 2 && cell.find('"', 2) == cell.size() - 1;
      return wraps ? cell.substr(2, cell.size() - 3) : cell;
    }
    return !at_end() && text_[at_] == '"' ? read_quoted() : read_bare();
  }

  std::string_view read_quoted() {
    unquoted_.clear();
    do {
      const std::size_t close = text_.find('"', ++at_);
      if (close == std::string_view::npos) {
        fault_ = "a quote is opened and never closed";
        at_ = text_.size();
        return {};
      }
      unquoted_ += text_.substr(at_, close + 1 - at_);
      at_ = close + 1;
    } while (!at_end() && text_[at_] == '"');
    unquoted_.pop_back();
    if (!trim(read_bare()).empty()) {
      fault_ = "text follows a closing quote; inside quotes, write a quote twice";
    }
    return unquoted_;
  }

  std::string_view text_;
  char delimiter_;
  std::size_t at_ = 0;
  std::string unquoted_;
  const char* fault_ = nullptr;
};

/// How many of the first rows the delimiter cuts into one and the same number of cells.
std::size_t evenness(std::string_view text, char delimiter) {
  constexpr int kSampleRows = 200;
  Scanner scanner(text, delimiter);
  std::map<std::size_t, std::size_t> rows_of_width;
  std::size_t most = 0;
  for (int row = 0; row < kSampleRows && !scanner.at_end(); ++row) {
    std::size_t width = 0;
    scanner.read_row([&](std::string_view /*cell*/) { ++width; });
    if (scanner.fault() != nullptr) break;
    if (width > 1) most = std::max(most, ++rows_of_width[width]);
  }
  return most;
}

char choose_delimiter(std::string_view text) {
  // On a tie the comma loses to the first two: it is the one that also turns up inside cells.
  char best = ',';
  std::size_t best_evenness = 0;
  for (const char delimiter : {'\t', ';', ',', '|'}) {
    if (const std::size_t rows = evenness(text, delimiter); rows > best_evenness) {
      best = delimiter;
      best_evenness = rows;
    }
  }
  return best;
}

}  // namespace

Sheet read_csv(std::string_view text, const std::string& source, std::optional<char> delimiter) {
  constexpr std::string_view kDeclaration = "sep=";
  constexpr char kOldEndOfFile = '\x1A';
  if (text.ends_with(kOldEndOfFile)) text.remove_suffix(1);
  const std::string_view first_line = text.substr(0, text.find_first_of("\r\n"));
  const bool declared =
      first_line.starts_with(kDeclaration) && first_line.size() == kDeclaration.size() + 1;
  if (!delimiter) delimiter = declared ? first_line.back() : choose_delimiter(text);

  Sheet sheet(source, *delimiter);
  Scanner scanner(text, *delimiter);
  for (u32 number = 1; !scanner.at_end(); ++number) {
    u32 column = 0;
    scanner.read_row([&](std::string_view cell) {
      ++column;
      if (number > 1 || !declared) sheet.add_cell(cell);
    });
    if (scanner.fault() != nullptr) {
      throw InputError(
          fmt::format("{}, row {}, column {}: {}", source, number, column, scanner.fault()));
    }
    sheet.end_row(number);
  }
  return sheet;
}

}  // namespace fabevo
