#pragma once

#include <set>
#include <vector>

#include "kernels/common/portable.hpp"

namespace fabevo {

/// The order in which a table lists some labels. Each series, such as a product's rows, may list
/// only some of them, so the label that is met first need not come first.
class ListedOrder {
 public:
  /// Takes the next row. Both series and labels are numbered as they are first met.
  void add(u32 series, u32 label);

  /// The labels in an order that every series keeps, by topological sorting. Where the series leave
  /// it open or disagree, they come as first met.
  [[nodiscard]] std::vector<u32> order() const;

  /// Each pair of labels of which the second follows the first in some series.
  [[nodiscard]] const std::set<std::pair<u32, u32>>& steps() const { return steps_; }

 private:
  u32 labels_ = 0;
  std::vector<u32> last_;  // Per series: its latest label.
  std::set<std::pair<u32, u32>> steps_;
};

}  // namespace fabevo
