#include "host/problems/grouping/regrouping/operators.hpp"

#include <numeric>

namespace fabevo::grouping {

void RegroupingOperators::create(std::span<Word> genome, const OperatorContext& context) const {
  std::ranges::copy(model_, genome.begin());
  const double share = context.random.unit();
  for (u32 product = 0; product < products(); ++product) {
    if (current_.is_move(product, genome[product]) && context.random.chance(share))
      genome[product] = current_.line_of[product];
  }
}

void RegroupingOperators::cross(std::span<Word> child, std::span<const Word> other,
                                const OperatorContext& context) const {
  const std::span<u32> parent = context.scratch;
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](u32 label) {
    while (parent[label] != label) label = parent[label] = parent[parent[label]];
    return label;
  };
  for (u32 product = 0; product < products(); ++product) {
    const u32 joined = root(other[product]);
    parent[root(child[product])] = joined;
  }
  const u32 salt = context.random.bits();
  for (u32 product = 0; product < products(); ++product) {
    if (scale_below(hash32(root(child[product]) ^ salt), 2) == 0) child[product] = other[product];
  }
}

void RegroupingOperators::mutate(std::span<Word> child, double rate,
                                 const OperatorContext& context) const {
  const u32 moves = current_.moves_in(child);
  if (moves == 0 || !context.random.chance(rate)) return;
  u32 moved = 0;
  for (u32 skipped = context.random.below(moves);
       !current_.is_move(moved, child[moved]) || skipped-- > 0;)
    ++moved;
  const Word label = child[moved];
  for (u32 product = 0; product < products(); ++product) {
    const u32 line = current_.line_of[product];
    if (line != kNone && (child[product] == label || line == label)) child[product] = line;
  }
}

}  // namespace fabevo::grouping
