// Rules for when a search has gone on long enough. They are asked after each generation.
#pragma once

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

#include "kernels/common/score.hpp"

namespace fabevo {

struct SearchState {
  u32 generation;  ///< The first population is generation zero.
  u32 stagnant;    ///< Generations since the best score last fell.
  Score best;
};

using StopRule = std::function<bool(const SearchState&)>;

inline StopRule after_generations(u32 generations) {
  return [generations](const SearchState& state) { return state.generation >= generations; };
}

inline StopRule after_stagnation(u32 generations) {
  return [generations](const SearchState& state) { return state.stagnant >= generations; };
}

/// `meets_bound` says whether a bound leaves no gap under a score.
inline StopRule when_proven(std::function<bool(const Score&)> meets_bound) {
  return [meets = std::move(meets_bound)](const SearchState& state) {
    return state.best.feasible() && meets(state.best);
  };
}

inline StopRule any_of(std::vector<StopRule> rules) {
  return [rules = std::move(rules)](const SearchState& state) {
    return std::ranges::any_of(rules, [&](const StopRule& rule) { return rule(state); });
  };
}

}  // namespace fabevo
