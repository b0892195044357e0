// The views of a genome that a model is given, and how each move is drawn and made.
#pragma once

#include "kernels/common/random.hpp"
#include "kernels/problems/custom/data.hpp"
#include "kernels/problems/custom/model.hpp"

namespace fabevo::custom {

/// In place of a move: the genome as it is.
struct NoMove {};

// Each word_after() is word k of a genome after a move.

FABEVO_HD Word word_after(NoMove /*move*/, const Data& /*data*/, const Word* x, int k) {
  return x[k];
}

FABEVO_HD Word word_after(Swap move, const Data& /*data*/, const Word* x, int k) {
  const int unless_i = k == move.j ? move.i : k;
  return x[k == move.i ? move.j : unless_i];
}

FABEVO_HD Word word_after(Insert move, const Data& /*data*/, const Word* x, int k) {
  const int from_next = move.i <= k && k < move.j ? 1 : 0;
  const int from_previous = move.j < k && k <= move.i ? 1 : 0;
  return x[k == move.j ? move.i : k + from_next - from_previous];
}

FABEVO_HD Word word_after(Reverse move, const Data& /*data*/, const Word* x, int k) {
  return x[move.i <= k && k <= move.j ? move.i + move.j - k : k];
}

FABEVO_HD Word word_after(Flip move, const Data& /*data*/, const Word* x, int k) {
  if (k == move.i) return x[k] ^ 1U;
  return x[k == move.j ? move.i : k];
}

FABEVO_HD Word word_after(Change move, const Data& data, const Word* x, int k) {
  return k == move.i ? static_cast<Word>(move.value) - static_cast<Word>(data.lowest[k]) : x[k];
}

/// A genome as it would be after a move. Nothing is copied, so 32 lanes can share one genome.
template <EncodingKind kEncoding, class Move = NoMove>
class Genes {
 public:
  /// For a range-based loop.
  struct Iterator {
    const Genes& genes;
    int place;

    FABEVO_HD int operator*() const { return genes[place]; }
    FABEVO_HD void operator++() { ++place; }
    FABEVO_HD bool operator!=(const Iterator& other) const { return place != other.place; }
  };

  FABEVO_HD Genes(const Data& data, const Word* words, Move move = {})
      : data_(data), words_(words), move_(move) {}

  [[nodiscard]] FABEVO_HD int size() const { return static_cast<int>(data_.genes); }
  [[nodiscard]] FABEVO_HD Iterator begin() const { return {*this, 0}; }
  [[nodiscard]] FABEVO_HD Iterator end() const { return {*this, size()}; }

  FABEVO_HD int operator[](int k) const {
    if constexpr (kChecked) {
      if (k < 0 || k >= size()) index_is_out_of_range(nullptr, 1, k, 0);
    }
    const Word lowest = kEncoding == EncodingKind::kIntegers ? data_.lowest[k] : 0;
    return static_cast<int>(word_after(move_, data_, words_, k) + lowest);
  }

 private:
  Data data_;
  const Word* words_;
  Move move_;
};

// Each draw() picks a move at random, and returns false if it would change nothing or break a
// range.

template <class Move>
FABEVO_HD bool draw_two_places(Move& move, const Data& data, SplitMix64& random) {
  move.i = static_cast<int>(random.below(data.genes));
  move.j = static_cast<int>(random.below(data.genes - 1));
  move.j += move.j >= move.i ? 1 : 0;
  return data.genes > 1;
}

template <EncodingKind kEncoding>
FABEVO_HD bool draw(Swap& move, const Data& data, const Word* x, SplitMix64& random) {
  if (!draw_two_places(move, data, random)) return false;
  return kEncoding == EncodingKind::kPermutation ||
         (data.lowest[move.i] == data.lowest[move.j] &&
          data.widths[move.i] == data.widths[move.j] && x[move.i] != x[move.j]);
}

template <EncodingKind>
FABEVO_HD bool draw(Insert& move, const Data& data, const Word* /*x*/, SplitMix64& random) {
  return draw_two_places(move, data, random);
}

template <EncodingKind>
FABEVO_HD bool draw(Reverse& move, const Data& data, const Word* /*x*/, SplitMix64& random) {
  const bool drawn = draw_two_places(move, data, random);
  move = {hd::min(move.i, move.j), hd::max(move.i, move.j)};
  return drawn;
}

template <EncodingKind>
FABEVO_HD bool draw(Flip& move, const Data& data, const Word* /*x*/, SplitMix64& random) {
  // Without these single flips, a bit that differs from all others could never become like them.
  constexpr u32 kSingleOneIn = 8;
  if (!draw_two_places(move, data, random) || random.below(kSingleOneIn) == 0) move.j = move.i;
  return true;
}

/// Half the values are uniform, as suits labels, and half a log-uniform step away, as suits
/// amounts.
template <EncodingKind>
FABEVO_HD bool draw(Change& move, const Data& data, const Word* x, SplitMix64& random) {
  move.i = static_cast<int>(random.below(data.genes));
  const Word width = data.widths[move.i];
  if (width == 0) return false;
  const Word now = x[move.i];
  const u32 coins = random.bits();
  Word word = random.below(width);
  word += word >= now ? 1 : 0;
  if (coins % 2 != 0) {
    const Word distance = word > now ? word - now : now - word;
    u32 digits = 1;
    while (digits < kWordBits && (distance >> digits) != 0) ++digits;
    const Word step = distance >> scale_below(coins, digits);
    word = word > now ? now + step : now - step;
  }
  move.value = static_cast<int>(word + static_cast<Word>(data.lowest[move.i]));
  return true;
}

/// Makes a move in `work.current`, with a sync before and after.
template <class Team, class Move>
FABEVO_DEVICE void make(Move move, Team& team, const Data& data, const Workspace& work) {
  Word* x = work.current;
  if constexpr (std::is_same_v<Move, Change>) {
    team.single([&] { x[move.i] = word_after(move, data, x, move.i); });
  } else if constexpr (std::is_same_v<Move, Swap> || std::is_same_v<Move, Flip>) {
    team.single([&] {
      const Word at_i = word_after(move, data, x, move.i);
      x[move.j] = word_after(move, data, x, move.j);
      x[move.i] = at_i;
    });
  } else {
    const int first = hd::min(move.i, move.j);
    const u32 count = hd::max(move.i, move.j) - first + 1;
    team.for_each(count, [&](u32 k) { work.moved[k] = word_after(move, data, x, first + k); });
    team.sync();
    team.for_each(count, [&](u32 k) { x[first + k] = work.moved[k]; });
    team.sync();
  }
}

}  // namespace fabevo::custom
