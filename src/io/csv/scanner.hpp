#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "src/io/text.hpp"

namespace fabevo {

/// DOS programs end a file with this.
inline constexpr char kOldEndOfFile = '\x1A';

/// Cuts text into rows and cells, with quoting as in RFC 4180 and any line ends.
class CsvScanner {
 public:
  CsvScanner(std::string_view text, char delimiter) : text_(text), delimiter_(delimiter) {}

  [[nodiscard]] std::size_t position() const { return at_; }
  [[nodiscard]] bool at_end() const { return at_ >= text_.size(); }
  [[nodiscard]] const char* fault() const { return fault_; }

  /// Calls `visit(text, quoted)` for each cell of the next row, unless it meets a fault(). The
  /// text lasts until the next cell.
  template <class Visit>
  void read_row(Visit visit) {
    for (bool more = true; more && fault_ == nullptr; ++at_) {
      const std::size_t begin = at_;
      while (!at_end() && text_[at_] == ' ' && delimiter_ != ' ') ++at_;
      const bool quoted = !at_end() && text_[at_] == '"';
      visit(quoted ? read_quoted() : unwrapped(read_bare(begin)), quoted);
      more = !at_end() && text_[at_] == delimiter_;
    }
    if (!at_end() && text_[at_ - 1] == '\r' && text_[at_] == '\n') ++at_;
  }

 private:
  /// Takes the wrapping off ="007", with which exports keep a spreadsheet from taking text for a
  /// number.
  static std::string_view unwrapped(std::string_view cell) {
    if (!cell.ends_with('"')) return cell;
    const std::string_view rest = trim(cell);
    const bool wraps = rest.starts_with("=\"") && rest.find('"', 2) == rest.size() - 1;
    return wraps ? rest.substr(2, rest.size() - 3) : cell;
  }

  std::string_view read_bare(std::size_t begin) {
    while (!at_end() && text_[at_] != delimiter_ && text_[at_] != '\n' && text_[at_] != '\r') ++at_;
    return text_.substr(begin, at_ - begin);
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
    if (!trim(read_bare(at_)).empty()) {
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

/// How a CSV file separates its cells.
struct CsvLayout {
  char delimiter;
  bool declared;  ///< The first line is `sep=X`.
};

/// Unless it is given or declared, the delimiter is whichever of comma, semicolon, tab and bar
/// splits the first lines most evenly.
CsvLayout find_layout(std::string_view text, std::optional<char> delimiter);

}  // namespace fabevo
