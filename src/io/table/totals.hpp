// Finding totals and subtotals, by their labels and by adding up.
#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "kernels/common/portable.hpp"

namespace fabevo {

/// What a label says of its row or column.
enum class TotalLabel : std::uint8_t {
  kName,      ///< Nothing suggests a total.
  kPossible,  ///< Such as "All" or "Total demand", which could be names.
  kLikely,    ///< Such as "Logic Total".
  kCertain,   ///< Such as "Grand Total" or "Gesamtergebnis".
};

TotalLabel total_label(std::string_view label);

/// Numbers in lines, which may be a table's rows or its columns.
struct Figures {
  u32 lines;
  u32 places;
  std::function<double(u32 line, u32 place)> at;
  /// Whether a line's label or its gaps suggest a total, so that it may be rounded.
  std::function<bool(u32 line)> is_suspect;
  /// Whether a suspect line may be blank, or an average, in some places, as for a rate.
  bool has_rates = false;
  bool only_suspects = false;
};

/// A line that is the sum of a run of its neighbours.
struct Sum {
  u32 line;
  u32 first;  ///< The first of the run, which leaves out any other sums within it.
  u32 last;
  u32 terms;  ///< The lines in the run.
};

/// The lines that are sums of those before them, or else of those after, in order. A line that is
/// not suspect needs two terms and more than chance would give.
std::vector<Sum> find_sums(const Figures& figures);

}  // namespace fabevo
