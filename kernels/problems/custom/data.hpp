// What the library and a user's compiled model both know. The genome has a word for each gene,
// which holds the gene's value less the lowest of its range.
#pragma once

#include "kernels/common/arena.hpp"
#include "kernels/common/genome.hpp"
#include "kernels/common/score.hpp"

namespace fabevo::custom {

enum class EncodingKind : std::uint8_t { kPermutation, kBits, kIntegers };
enum class MoveKind : std::uint8_t { kSwap, kInsert, kReverse, kFlip, kChange };

/// The struct is a kernel's argument, and those may take 4 KiB in all.
inline constexpr u32 kMaxModelBytes = 2048;

/// The part of a kernel's data that is the same for all models. The user's struct follows it.
struct alignas(Arena::kAlignment) Data {
  const i32* lowest;
  const Word* widths;  ///< The highest value of each gene, less its lowest.
  u32 genes;
  u32 summary_bytes;
};

/// Why a model's cost cannot be used.
enum class BadCost : std::uint8_t { kNone, kNotFinite, kNegativeViolation, kTooLarge, kWrongDelta };

/// The score of a genome whose cost is bad. It beats any other, so that no search can hide it.
FABEVO_HD Score score_of_bad_cost(BadCost cause) { return {0, 0, static_cast<u64>(cause)}; }

FABEVO_HD BadCost bad_cost_in(const Score& score) {
  return score.primary == 0 ? static_cast<BadCost>(score.secondary) : BadCost::kNone;
}

/// The annealer's arrays.
struct Workspace {
  FABEVO_HD Workspace(const Data& data, Arena& arena)
      : current(arena.take<Word>(data.genes)),
        best(arena.take<Word>(data.genes)),
        moved(arena.take<Word>(data.genes)),
        summary(arena.take<std::byte>(data.summary_bytes)) {}

  Word* current;
  Word* best;
  Word* moved;  ///< The genes that a move changes, on their way to `current`.
  std::byte* summary;
};

/// A cost as the annealer keeps it.
struct Costs {
  double objective;
  double violation;

  FABEVO_HD friend bool operator<(const Costs& a, const Costs& b) {
    return a.violation != b.violation ? a.violation < b.violation : a.objective < b.objective;
  }
};

/// All that one step of the annealer hands to the next, besides its Workspace.
struct AnnealerState {
  u64 key;  ///< Seeds the trials.
  u32 trial;
  u32 trials;
  Costs first;
  Costs current;
  Costs best;
  float temperature;
  float penalty;  ///< The objective that a unit of violation counts as.
  float first_penalty;
  float acceptance_rate;  ///< The share of trials that should go uphill, at the start.
  bool best_is_current;   ///< Workspace::best is out of date.
  bool is_exact;          ///< Every delta so far was whole, so `current` has not drifted.
  bool met_bad_cost;
};

}  // namespace fabevo::custom
