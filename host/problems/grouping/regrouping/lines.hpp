// Putting groups on today's lines, so that few products move. Costs play no part in it.
#pragma once

#include "host/problems/grouping/model.hpp"
#include "host/solve/optimizer.hpp"

namespace fabevo::grouping {

/// The same groups, with the labels that make the fewest moves.
Genome put_on_lines(const Current& current, std::span<const Word> plan);

/// A plan that obeys the rules, which must not contradict each other, with the fewest moves. Each
/// new product is alone, unless a rule binds it. The bound is on the moves.
BoundedPlan<Genome> fewest_moves(const Current& current, const partition::GroupLimits& limits,
                                 const Budget& budget);

}  // namespace fabevo::grouping
