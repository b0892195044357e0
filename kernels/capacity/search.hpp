// Repair and local search for capacity plans, on every back end. The best plans lie on the edge of
// what fits, so every move ends with a bisection for that edge.
#pragma once

#include "kernels/capacity/evaluate.hpp"
#include "kernels/common/random.hpp"

namespace fabevo::capacity {

struct Desk : Ledger {
  FABEVO_HD Desk(const Data& data, Arena& arena)
      : Ledger(data, arena),
        kept_spare(arena.take<double>(data.machines)),
        kept(arena.take<Word>(data.products)) {}

  // A plan to go back to.
  double* kept_spare;
  Word* kept;
};

template <class Team>
class Search {
 public:
  FABEVO_HD Search(Team& team, const Data& data, const Desk& desk, Word* genome, Random& random)
      : team_(team), data_(data), desk_(desk), genome_(genome), random_(random) {}

  /// Of the `trials`, the first raise one product each, and the rest are trades.
  FABEVO_HD void run(u32 trials) {
    enter(team_, data_, desk_, genome_);
    if (!fits()) shrink();
    const u32 first = random_.below(data_.products);
    const u32 raised = lesser(trials, data_.products);
    for (u32 i = 0; i < raised && !team_.stopping(); ++i) raise((first + i) % data_.products);
    for (u32 i = raised; i < trials && !team_.stopping(); ++i) trade();
  }

 private:
  /// Stricter than scoring, since the search's running sums drift from the scorer's.
  [[nodiscard]] FABEVO_HD bool fits() {
    constexpr double kStrict = kTolerance / 8;
    return place_nominal_week(team_, data_, desk_, kStrict) == 0 &&
           count_misses(team_, data_, desk_, kStrict) <= data_.allowed_misses;
  }

  /// Moves every product towards its least, by the smallest common share that fits.
  FABEVO_HD void shrink() {
    constexpr u32 kBits = 12;
    keep();
    u32 share = 0;
    for (u32 bit = 1U << kBits; bit > 0; bit /= 2) {
      const u32 tried = share + (bit / 2);
      team_.for_each(data_.products, [&](u32 product) {
        genome_[product] = static_cast<Word>((u64{desk_.kept[product]} * tried) >> kBits);
      });
      enter(team_, data_, desk_, genome_);
      if (bit > 1 && fits()) share = tried;
    }
  }

  FABEVO_HD void set(u32 product, Word level) {
    const double quantity = data_.gene[product].quantity(level);
    const double more = quantity - desk_.quantity[product];
    team_.single([&] {
      genome_[product] = level;
      desk_.quantity[product] = quantity;
    });
    book(team_, data_, product, more, desk_.spare);
  }

  FABEVO_HD void raise(u32 product) {
    if (data_.gene[product].step == 0) return;
    Word good = genome_[product];
    Word bad = data_.top_level + 1;
    // Most products are blocked, which one small step shows.
    Word next = lesser(good + 1 + (data_.top_level >> 20), data_.top_level);
    for (bool first = true; good + 1 < bad; first = false) {
      set(product, next);
      (fits() ? good : bad) = next;
      if (first && bad == next) break;
      next = good + ((bad - good) / 2);
    }
    set(product, good);
  }

  /// Lowers a few products, offers the room to a few others and then to them again, and goes back
  /// if the output has fallen.
  FABEVO_HD void trade() {
    const double before = output(data_, desk_.quantity);
    keep();
    const u32 lowered = 1 + random_.below(3);
    const u32 others = 1 + random_.below(3);
    const u32 depth = random_.below(10);
    const u64 key = random_.bits();
    const auto pick = [&](u32 i) {
      return Dice((key << 32) | (i % (lowered + others))).below(data_.products);
    };
    for (u32 i = 0; i < lowered; ++i) {
      const Word level = genome_[pick(i)];
      set(pick(i), level - lesser(level, random_.below((data_.top_level >> depth) + 1)));
    }
    for (u32 i = 0; i < others + lowered; ++i) raise(pick(lowered + i));
    if (output(data_, desk_.quantity) < before) go_back();
  }

  FABEVO_HD void keep() {
    team_.for_each(data_.products, [&](u32 product) { desk_.kept[product] = genome_[product]; });
    team_.for_each(data_.machines, [&](u32 m) { desk_.kept_spare[m] = desk_.spare[m]; });
    team_.sync();
  }

  FABEVO_HD void go_back() {
    team_.sync();
    team_.for_each(data_.products, [&](u32 product) {
      genome_[product] = desk_.kept[product];
      desk_.quantity[product] = data_.gene[product].quantity(desk_.kept[product]);
    });
    team_.for_each(data_.machines, [&](u32 m) { desk_.spare[m] = desk_.kept_spare[m]; });
    team_.sync();
  }

  Team& team_;
  const Data& data_;
  const Desk& desk_;
  Word* genome_;
  Random& random_;
};

template <class Team>
FABEVO_HD Score improve(Team& team, const Data& data, const Desk& desk, Word* genome,
                        Random& random, u32 trials) {
  Search(team, data, desk, genome, random).run(trials);
  return evaluate(team, data, desk, genome);
}

}  // namespace fabevo::capacity
