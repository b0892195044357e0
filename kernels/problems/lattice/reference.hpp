#pragma once

#include <vector>

#include "kernels/problems/lattice/data.hpp"

namespace fabevo::lattice {

/// A plan worked out by the textbook formula. In both lists, kNone stands for the fact table.
struct Audit {
  Score score;
  u128 rows;
  std::vector<u32> query_source;   ///< Per view: the chosen view that its queries read.
  std::vector<u32> update_source;  ///< Per view, if chosen: the view that it is refreshed from.
};

Audit audit(const Data& data, const Word* genome);

}  // namespace fabevo::lattice
