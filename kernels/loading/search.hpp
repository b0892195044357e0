// Repair and annealing for machine loading, on every back end.
//
// The annealing may cross infeasible ground. It starts with time and slots trading at about their
// prices in the relaxation, spare or lacking, so that parts come and go freely. As it cools, what
// is spare loses its worth and what is lacking grows dear, until the true objective is left.
//
// Few proposals are accepted, and proposal k depends only on k and the plan. So a block prices a
// run of them at once and takes the first that passes, which is just what one thread would do.
#pragma once

#include "kernels/common/team.hpp"
#include "kernels/loading/chain.hpp"

namespace fabevo::loading {

/// Goes through the selected parts in the order of the sequence, and drops each that does not fit
/// beside those before it.
FABEVO_HD void load_in_sequence(const Data& data, const Shop& shop, Word* genome) {
  Totals totals;
  for (u32 machine = 0; machine < data.machines; ++machine)
    totals.count(shop.left[machine] = data.room[machine]);
  const auto book = [&](u32 part, i64 sign) {
    for (u32 operation = data.first_operation[part]; operation < data.first_operation[part + 1];
         ++operation) {
      const Alternative taken = data.alternative[data.route(genome, operation)];
      Room& left = shop.left[taken.machine];
      totals.count(left, -1);
      left = {left.time - (sign * taken.time), left.slots - (sign * taken.slots)};
      totals.count(left);
    }
  };
  for (u32 part = 0; part < data.parts; ++part) shop.order[genome[part] >> 1] = part;
  for (u32 place = 0; place < data.parts; ++place) {
    const u32 part = shop.order[place];
    if (!Data::selected(genome, part)) continue;
    book(part, 1);
    if (data.excess_time(totals) + totals.excess_slots == 0) continue;
    book(part, -1);
    genome[part] ^= 1U;
  }
}

template <class Team>
class Search {
 public:
  FABEVO_HD Search(Team& team, const Data& data, const Shop& shop, Word* genome, Random& random)
      : team_(team), data_(data), shop_(shop), genome_(genome), random_(random) {}

  /// Leaves the best feasible plan met in the genome, and returns its score.
  FABEVO_HD Score run(u32 trials) {
    shop_.load(team_, data_, genome_);
    keep_if_best();
    const auto boldness = static_cast<float>(random_.between(kLeastBoldness, 1));
    for (u32 stage = 0; stage < kStages && !team_.stopping(); ++stage) {
      const bool last = stage + kLastStages >= kStages;
      if (last) drop_until_feasible();
      const float heat = boldness * static_cast<float>(kStages - 1 - stage) / kStages;
      set_tariffs(heat, last);
      anneal(divide_up(trials, u32{kStages}), data_.advice.step * ((kHottest * heat) + kColdest));
    }
    drop_until_feasible();
    return best_;
  }

 private:
  // Temperatures, in typical operations. These and the tariffs' factors were found by experiment.
  static constexpr float kHottest = 0.042F;
  static constexpr float kColdest = 0.0025F;
  static constexpr double kLeastBoldness = 0.3;

  static constexpr u32 kStages = 32;
  /// These keep to feasible plans.
  static constexpr u32 kLastStages = 2;
  static constexpr u32 kTrialsPerStopCheck = 1U << 14;

  /// `heat` falls from at most one to zero.
  FABEVO_HD void set_tariffs(float heat, bool strict) {
    const Advice& advice = data_.advice;
    const float credit = lesser(3.2F * heat, 0.8F);
    const float fine = strict ? 0x1p20F : 0.33F / (heat + 0.07F);
    const auto idle = static_cast<float>(data_.time_weight);
    team_.sync();
    team_.for_each(data_.machines + 1, [&](u32 i) {
      const Prices price = advice.prices[lesser(i, data_.machines - 1)];
      Slopes time{idle - (credit * price.time),
                  idle - price.time - (1.6F * fine * advice.typical.time)};
      if (data_.overtime == Overtime::kPenalized) time.lacking = greater(time.lacking, -idle);
      if (data_.overtime == Overtime::kPooled && i < data_.machines) time = {};
      shop_.tariff[i] = {time, {-credit * price.slot, -price.slot - (fine * advice.typical.slot)}};
    });
    team_.sync();
  }

  FABEVO_HD void anneal(u32 trials, float temperature) {
    const u64 salt = u64{random_.bits()} << 32;
    const auto attempt = [&](u32 k, bool commit) {
      return Chain(data_, shop_, Dice(salt | k)).attempt(temperature, commit);
    };
    for (u32 next = 0, end = 0; next < trials;) {
      if (next == end && end != 0 && team_.stopping()) return;
      if (next == end) end = lesser(trials, next + kTrialsPerStopCheck);
      next = team_.first(next, end, [&](u32 k) { return attempt(k, false); });
      if (next == end) continue;
      team_.single([&] { attempt(next, true); });
      ++next;
      keep_if_best();
    }
  }

  FABEVO_HD void keep_if_best() {
    const Score score = data_.score(*shop_.totals);
    if (!score.feasible() || !(score < best_)) return;
    best_ = score;
    team_.for_each(data_.genome_words(), [&](u32 word) { genome_[word] = shop_.plan[word]; });
  }

  /// From each machine that is over a limit, drops the parts that the bound would miss least.
  FABEVO_HD void drop_until_feasible() {
    team_.single([&] {
      for (u32 machine = 0; machine < data_.machines; ++machine) {
        while (shop_.busy[machine] > 0 && is_overloaded(machine)) {
          Choice least;
          for (u32 i = 0; i < shop_.busy[machine]; ++i) {
            const u32 part =
                data_.part_of[data_.operation_of[shop_.order[data_.first_use[machine] + i]]];
            least.offer(data_.advice.profit[part], part);
          }
          shop_.toggle(data_, least.index);
        }
      }
    });
    keep_if_best();
  }

  [[nodiscard]] FABEVO_HD bool is_overloaded(u32 machine) const {
    const Room& left = shop_.left[machine];
    return left.slots < 0 || (left.time < 0 && data_.excess_time(*shop_.totals) > 0);
  }

  Team& team_;
  const Data& data_;
  const Shop& shop_;
  Word* genome_;
  Random& random_;
  Score best_ = Score::unscored();
};

/// With no trials, this is the paper's decoding: parts are loaded in sequence while they fit.
template <class Team>
FABEVO_HD Score improve(Team& team, const Data& data, const Shop& shop, Word* genome,
                        Random& random, u32 trials) {
  if (trials != 0) return Search(team, data, shop, genome, random).run(trials);
  team.single([&] { load_in_sequence(data, shop, genome); });
  return evaluate(team, data, shop, genome);
}

}  // namespace fabevo::loading
