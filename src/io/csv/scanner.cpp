#include "src/io/csv/scanner.hpp"

#include <algorithm>
#include <map>

namespace fabevo {
namespace {

/// How many of the first rows the delimiter cuts into one and the same number of cells.
std::size_t evenness(std::string_view text, char delimiter) {
  constexpr int kSampleRows = 200;
  CsvScanner scanner(text, delimiter);
  std::map<std::size_t, std::size_t> rows_of_width;
  std::size_t most = 0;
  for (int row = 0; row < kSampleRows && !scanner.at_end(); ++row) {
    std::size_t width = 0;
    scanner.read_row([&](std::string_view /*cell*/, bool /*quoted*/) { ++width; });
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

CsvLayout find_layout(std::string_view text, std::optional<char> delimiter) {
  constexpr std::string_view kDeclaration = "sep=";
  const std::string_view first_line = text.substr(0, text.find_first_of("\r\n"));
  const bool declared =
      first_line.starts_with(kDeclaration) && first_line.size() == kDeclaration.size() + 1;
  if (!delimiter) delimiter = declared ? first_line.back() : choose_delimiter(text);
  return {*delimiter, declared};
}

}  // namespace fabevo
