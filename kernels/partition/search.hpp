// Repair and annealing for partitions, on every back end.
//
// A step takes one item, and prices at once its moves to many groups and its swaps with many items:
// one pass over the items serves them all, and a block has work for every thread. Each price gets
// noise in proportion to the temperature, and the least is taken if it is below zero. Now and then
// a step instead moves a whole family or group, which splits or merges.
#pragma once

#include "kernels/common/random.hpp"
#include "kernels/partition/groups.hpp"

namespace fabevo::partition {

template <class Team, class Data>
class Search {
 public:
  FABEVO_HD Search(Team& team, const Data& data, const Workspace& work, Word* genome,
                   Random& random)
      : team_(team),
        data_(data),
        items_(data.items),
        work_(work),
        groups_(team, data, work),
        genome_(genome),
        random_(random),
        anneal_(*work.anneal) {}

  /// Leaves the best partition met in the genome, and returns its score.
  FABEVO_HD Score run(u32 trials) {
    groups_.load(genome_);
    Anneal anneal = data_.anneal(groups_.whole(), random_);
    if (anneal.fine_weight != 0) {
      // Heat only does harm unless there are steps enough to put things right again.
      constexpr double kPairsPerStep = 4;
      anneal.temperature *= lesser(kPairsPerStep * trials / items_.count / items_.count, 1.0);
    }
    team_.single([&] { *work_.anneal = anneal; });
    repair();
    best_ = groups_.score();
    groups_.store(genome_);
    cool(trials);
    return best_;
  }

 private:
  static constexpr u32 kMostMoves = 32;
  static constexpr u32 kMostSwaps = 32;
  static constexpr u32 kStepsPerLeap = 5;
  /// Above one, so that the last steps are cold.
  static constexpr double kCoolingPace = 1.03;
  static constexpr u32 kStepsPerStopCheck = 32;

  /// A move of the item in hand to `target` and, unless it is kNone, of `partner` the other way.
  struct Step {
    u32 target;
    u32 partner;
  };

  [[nodiscard]] FABEVO_HD u32 size_of(u32 label) const { return work_.group[label].size; }

  /// The groups in use, and a new one if that is allowed.
  [[nodiscard]] FABEVO_HD u32 targets() const {
    return lesser(groups_.count() + 1, greater(items_.max_groups, groups_.count()));
  }

  /// The change of merit if two groups become `new_a` and `new_b`.
  [[nodiscard]] FABEVO_HD double price(const Worth& a, const Worth& b, const Worth& new_a,
                                       const Worth& new_b, i64 whole) const {
    const double change =
        (anneal_.merit(new_a) - anneal_.merit(a)) + (anneal_.merit(new_b) - anneal_.merit(b));
    if (anneal_.cap_weight == 0) return change;
    const i64 over = whole - anneal_.cap;
    const i64 new_over = over + new_a.whole + new_b.whole - a.whole - b.whole;
    return change + (anneal_.cap_weight *
                     static_cast<double>(greater<i64>(new_over, 0) - greater<i64>(over, 0)));
  }

  [[nodiscard]] FABEVO_HD u32 draw_other(u32 item, u32 bits) const {
    if ((bits >> 8) % 16 >= anneal_.kin_share) return scale_below(bits, items_.count);
    const Stretch family = items_.family[item];
    return items_.by_family[family.first + scale_below(bits, family.count)];
  }

  /// Prices `moves` moves and `swaps` swaps of an item, and makes the best if it is under `limit`.
  FABEVO_FLAT FABEVO_HD void step(u32 item, u32 moves, u32 swaps, double temperature,
                                  double limit) {
    const bool with_pairs = anneal_.fine_weight != 0;
    const u32 fellows = groups_.survey(item, with_pairs);
    const u32 home = groups_.label(item);
    const Group rest = work_.group[home].changed(items_, item, work_.own[item], -1);
    const Worth rest_worth = data_.worth(rest);
    const u32 salt = random_.bits();
    const u32 first_target = scale_below(salt, targets());
    const auto step_at = [&](u32 k) -> Step {
      // The last target is the new group, so that is always among the moves.
      if (k < moves && (k == 0 || moves == targets()))
        return {groups_.label_at(targets() - 1 - k), kNone};
      if (k < moves && anneal_.kin_share == 0)
        return {groups_.label_at((first_target + k) % targets()), kNone};
      const u32 other =
          swaps == items_.count && k >= moves ? k - moves : draw_other(item, scramble(salt - k));
      return {groups_.label(other), k < moves ? kNone : other};
    };

    Choice best;
    team_.for_each(moves + swaps, [&](u32 k) {
      const auto [target, partner] = step_at(k);
      Group there = work_.group[target];
      const u32 staying = there.size - (partner == kNone ? 0 : 1);
      if (target == home || staying >= items_.max_size || (staying == 0 && fellows == 0)) return;
      Ties ties = work_.surveyed[target];
      Worth here = rest_worth;
      if (partner != kNone) {
        there = there.changed(items_, partner, work_.own[partner], -1);
        ties = {ties.pairs - items_.pair_of(item, partner),
                ties.kin - items_.kinship(item, partner)};
        here = data_.worth(
            rest.changed(items_, partner, ties_to_list(partner, fellows, with_pairs), 1));
      }
      const double change =
          price(work_.worth[home], work_.worth[target], here,
                data_.worth(there.changed(items_, item, ties, 1)), groups_.whole());
      best.offer(change - (temperature * exponential(scramble(salt + k))), k);
    });
    best = team_.least(best);
    if (!best.found() || best.value >= limit) return;
    const auto [target, partner] = step_at(best.index);
    groups_.move(item, target);
    if (partner != kNone) groups_.move(partner, home);
  }

  [[nodiscard]] FABEVO_HD Ties ties_to_list(u32 item, u32 count, bool with_pairs) const {
    Ties ties;
    for (u32 i = 0; i < count; ++i) {
      if (with_pairs) ties.pairs += items_.pair_of(work_.list[i], item);
      ties.kin += items_.kinship(work_.list[i], item);
    }
    return ties;
  }

  /// Moves an item with those of its group that share one of its families, or that vary with it,
  /// or with all of them; and moves them back unless that pays.
  FABEVO_HD void leap(u32 item, double temperature) {
    const u32 home = groups_.label(item);
    const u32 target = groups_.label_at(random_.below(targets()));
    const u32 rule = random_.below(4);
    const double limit = temperature * exponential(random_.bits());
    const u32 count = groups_.list_where([&](u32 other) {
      if (groups_.label(other) != home) return false;
      if (rule < 2) return ((items_.kinship(item, other) >> (16 * rule)) & 1U) != 0;
      return rule == 2 || items_.pair_of(item, other) > 0;
    });
    if (target == home || size_of(target) + count > items_.max_size) return;
    const Worth was_home = work_.worth[home];
    const Worth was_there = work_.worth[target];
    const i64 whole = groups_.whole();
    for (u32 to = target;; to = home) {
      for (u32 i = 0; i < count; ++i) groups_.move(work_.list[i], to);
      if (to == home ||
          price(was_home, was_there, work_.worth[home], work_.worth[target], whole) < limit)
        return;
    }
  }

  /// Empties the smallest groups while there are too many, then thins those that are too large.
  FABEVO_HD void repair() {
    constexpr double kAnyPrice = 0x1p1000;
    if (items_.max_size >= items_.count && items_.max_groups >= groups_.count()) return;
    while (!team_.stopping()) {
      const bool too_many = groups_.count() > items_.max_groups;
      Choice misfit;
      team_.for_each(items_.count, [&](u32 item) {
        const u32 size = size_of(groups_.label(item));
        if (too_many || size > items_.max_size) misfit.offer(size, item);
      });
      misfit = team_.least(misfit);
      if (!misfit.found()) return;
      step(misfit.index, targets(), 0, 0, kAnyPrice);
    }
  }

  FABEVO_HD void cool(u32 steps) {
    for (u32 done = 0; done < steps; ++done) {
      if (done % kStepsPerStopCheck == 0 && team_.stopping()) return;
      const double left = greater(1 - (kCoolingPace * done / steps), 0.0);
      const double temperature = anneal_.temperature * left;
      const u32 item = random_.below(items_.count);
      // A leap costs a move for each member, so large groups leap seldom.
      if (random_.below(kStepsPerLeap + (2 * size_of(groups_.label(item)))) == 0) {
        leap(item, temperature);
      } else {
        step(item, lesser(targets(), u32{kMostMoves}), lesser(items_.count, u32{kMostSwaps}),
             temperature, 0);
      }
      if (const Score score = groups_.score_within_limits(); score < best_) {
        best_ = score;
        groups_.store(genome_);
      }
    }
  }

  Team& team_;
  const Data& data_;
  const Items& items_;
  const Workspace& work_;
  Groups<Team, Data> groups_;
  Word* genome_;
  Random& random_;
  const Anneal& anneal_;
  Score best_{};
};

template <class Team, class Data>
FABEVO_HD Score improve(Team& team, const Data& data, const Workspace& work, Word* genome,
                        Random& random, u32 trials) {
  return Search(team, data, work, genome, random).run(trials);
}

}  // namespace fabevo::partition
