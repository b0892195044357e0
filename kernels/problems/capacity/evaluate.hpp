// Scoring a plan with a team, which has a member for each week in hand: the nominal week and the
// sampled ones. Placing a plan in one week is sequential.
#pragma once

#include "kernels/common/arena.hpp"
#include "kernels/common/task.hpp"
#include "kernels/problems/capacity/week.hpp"

namespace fabevo::capacity {

/// The weeks that one step places the plan in. Eight steps cover the default 1,000 samples.
inline constexpr u32 kWeeksAtOnce = 128;

/// The arrays that scoring a plan takes.
template <class ArenaType = Arena>
struct Ledger {
  using Doubles = typename ArenaType::template Array<double>;

  FABEVO_HD Ledger(const Data& data, ArenaType& arena)
      : quantity(arena.template take<double>(data.products)),
        spare(arena.template take<double>(data.machines)),
        left(arena.template take<double>(data.machines)),
        lacking(arena.template take<double>(1)),
        lanes(arena.template take<double>(
            data.weeks == 0 ? 0 : std::size_t{data.machines} * kWeeksAtOnce)) {}

  Doubles quantity;
  Doubles spare;    ///< Per machine: its nominal hours, less what has no choice of machine.
  Doubles left;     ///< The same, with the choices placed.
  Doubles lacking;  ///< One number: the nominal week's overload.
  Doubles lanes;    ///< `left` for the sampled weeks in hand.
};

/// How far a plan has been tried. Week 0 is the nominal one, and week w is sample w - 1.
struct WeekCount {
  u32 tried;
  u32 misses;  ///< Sampled weeks in which the plan does not fit.

  [[nodiscard]] FABEVO_HD bool complete(const Data& data) const { return tried > data.weeks; }
};

/// The work (common/task.hpp) of placing a plan in a week.
FABEVO_HD u32 work_per_week(const Data& data) { return data.machines + (2 * data.choices); }

/// Fills `quantity` and `spare`.
template <class Team, class ArenaType>
FABEVO_HD void enter(Team& team, const Data& data, const Ledger<ArenaType>& ledger,
                     const Word* genome) {
  team.sync();
  team.for_each(data.products, [&](u32 product) {
    ledger.quantity[product] = data.gene[product].quantity(genome[product]);
  });
  team.sync();
  team.for_each(data.machines, [&](u32 m) {
    double spare = data.machine[m].hours - data.machine[m].reserved;
    for (u32 i = data.first_user[m]; i < data.first_user[m + 1]; ++i)
      spare -= ledger.quantity[data.user[i].product] * data.user[i].hours;
    ledger.spare[m] = spare;
  });
  team.sync();
}

/// Fills `left` and `lacking`, on the calling thread alone.
template <class ArenaType>
FABEVO_HD void place_nominal_week(const Data& data, const Ledger<ArenaType>& ledger,
                                  double tolerance) {
  for (u32 m = 0; m < data.machines; ++m) ledger.left[m] = ledger.spare[m];
  place_choices(data, ledger.quantity, ledger.left);
  ledger.lacking[0] = overload(data, ledger.left, tolerance);
}

/// Tries the plan in the next kWeeksAtOnce weeks, and returns the work. The nominal week fills
/// `left` and `lacking`. A team may have an overload of this function.
template <class Team>
FABEVO_HD u32 try_weeks(Team& team, const Data& data, const Ledger<>& ledger, double tolerance,
                        WeekCount& count) {
  const u32 weeks = lesser(data.weeks + 1 - count.tried, u32{kWeeksAtOnce});
  u32 misses = 0;
  team.for_each(weeks, [&](u32 lane) {
    // The nominal week takes the same path as the others, so that its warp does not diverge.
    const u32 week = count.tried + lane;
    const bool nominal = week == 0;
    const Strided<double> left{nominal ? ledger.left : ledger.lanes + lane,
                               nominal ? 1 : u32{kWeeksAtOnce}};
    for (u32 m = 0; m < data.machines; ++m) {
      left[m] = nominal ? ledger.spare[m]
                        : data.weeks_of(m)[week - 1] - (data.machine[m].hours - ledger.spare[m]);
    }
    place_choices(data, ledger.quantity, left);
    const double lacking = overload(data, left, tolerance);
    if (nominal) ledger.lacking[0] = lacking;
    misses += !nominal && lacking > 0 ? 1 : 0;
  });
  count.tried += weeks;
  count.misses += team.sum(misses);
  return weeks * work_per_week(data);
}

/// The task (common/task.hpp) of scoring a plan.
template <class TeamType, class ArenaType = Arena>
class ScoreTask {
 public:
  using Team = TeamType;
  using Data = capacity::Data;
  using Workspace = Ledger<ArenaType>;
  using State = WeekCount;

  FABEVO_HD ScoreTask(Team& team, const Data& data, const Workspace& ledger, const Word* genome)
      : team_(team), data_(data), ledger_(ledger), genome_(genome) {}

  FABEVO_HD State& state() { return count_; }
  [[nodiscard]] FABEVO_HD bool done() const { return count_.complete(data_); }

  FABEVO_HD void start(const Random& /*random*/, u32 /*trials*/) {
    enter(team_, data_, ledger_, genome_);
  }

  FABEVO_HD u32 step() { return try_weeks(team_, data_, ledger_, kTolerance, count_); }

  [[nodiscard]] FABEVO_HD Score finish() const {
    return data_.score(ledger_.lacking[0], count_.misses, output(data_, ledger_.quantity),
                       fitness(data_, ledger_.quantity, ledger_.left));
  }

 private:
  Team& team_;
  const Data& data_;
  const Workspace& ledger_;
  const Word* genome_;
  WeekCount count_{};
};

}  // namespace fabevo::capacity
