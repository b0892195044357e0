// Scoring a plan with a team, which has a member for each week in hand: the nominal week and the
// sampled ones. Routing a plan in one week is sequential.
#pragma once

#include "kernels/common/arena.hpp"
#include "kernels/common/task.hpp"
#include "kernels/problems/capacity/week.hpp"

namespace fabevo::capacity {

/// The weeks that one step routes the plan in. Eight steps cover the default 1,000 samples.
inline constexpr u32 kWeeksAtOnce = 128;

/// The arrays that scoring a plan takes.
template <class ArenaType = Arena>
struct EvalWorkspace {
  using Doubles = typename ArenaType::template Array<double>;

  FABEVO_HD EvalWorkspace(const Data& data, ArenaType& arena)
      : quantity(arena.template take<double>(data.products)),
        slack(arena.template take<double>(data.machines)),
        left(arena.template take<double>(data.machines)),
        shortfall(arena.template take<double>(1)),
        lanes(arena.template take<double>(
            data.weeks == 0 ? 0 : std::size_t{data.machines} * kWeeksAtOnce)) {}

  Doubles quantity;
  Doubles slack;      ///< Per machine: its nominal hours, less the single-machine operations.
  Doubles left;       ///< Per machine: `slack`, less the choices.
  Doubles shortfall;  ///< One number: the nominal week's overload.
  Doubles lanes;      ///< `left` for the sampled weeks in hand.
};

/// How far a plan has been tried. Week 0 is the nominal one, and week w is sample w - 1.
struct WeekCount {
  u32 tried;
  u32 misses;  ///< Sampled weeks in which the plan does not fit.

  [[nodiscard]] FABEVO_HD bool complete(const Data& data) const { return tried > data.weeks; }
};

/// The work (common/task.hpp) of routing a plan in a week.
FABEVO_HD u32 work_per_week(const Data& data) { return data.machines + (2 * data.choices); }

/// Fills `quantity` and `slack`.
template <class Team, class ArenaType>
FABEVO_HD void load_plan(Team& team, const Data& data, const EvalWorkspace<ArenaType>& workspace,
                         const Word* genome) {
  team.sync();
  team.for_each(data.products, [&](u32 product) {
    workspace.quantity[product] = data.gene[product].quantity(genome[product]);
  });
  team.sync();
  team.for_each(data.machines, [&](u32 m) {
    double slack = data.machine[m].hours - data.machine[m].reserved;
    for (u32 i = data.first_user[m]; i < data.first_user[m + 1]; ++i)
      slack -= workspace.quantity[data.user[i].product] * data.user[i].hours;
    workspace.slack[m] = slack;
  });
  team.sync();
}

/// Fills `left` and `shortfall`, on the calling thread alone.
template <class ArenaType>
FABEVO_HD void route_nominal_week(const Data& data, const EvalWorkspace<ArenaType>& workspace,
                                  double tolerance) {
  for (u32 m = 0; m < data.machines; ++m) workspace.left[m] = workspace.slack[m];
  route_choices(data, workspace.quantity, workspace.left);
  workspace.shortfall[0] = overload(data, workspace.left, tolerance);
}

/// Tries the plan in the next kWeeksAtOnce weeks, and returns the work. The nominal week fills
/// `left` and `shortfall`. A team may have an overload of this function.
template <class Team>
FABEVO_HD u32 try_weeks(Team& team, const Data& data, const EvalWorkspace<>& workspace,
                        double tolerance, WeekCount& count) {
  const u32 weeks = hd::min(data.weeks + 1 - count.tried, u32{kWeeksAtOnce});
  u32 misses = 0;
  team.for_each(weeks, [&](u32 lane) {
    // The nominal week takes the same path as the others, so that its warp does not diverge.
    const u32 week = count.tried + lane;
    const bool nominal = week == 0;
    const Strided<double> left{nominal ? workspace.left : workspace.lanes + lane,
                               nominal ? 1 : u32{kWeeksAtOnce}};
    for (u32 m = 0; m < data.machines; ++m) {
      left[m] = nominal ? workspace.slack[m]
                        : data.weeks_of(m)[week - 1] - (data.machine[m].hours - workspace.slack[m]);
    }
    route_choices(data, workspace.quantity, left);
    const double shortfall = overload(data, left, tolerance);
    if (nominal) workspace.shortfall[0] = shortfall;
    misses += !nominal && shortfall > 0 ? 1 : 0;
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
  using Workspace = EvalWorkspace<ArenaType>;
  using State = WeekCount;

  FABEVO_HD ScoreTask(Team& team, const Data& data, const Workspace& workspace, const Word* genome)
      : team_(team), data_(data), workspace_(workspace), genome_(genome) {}

  FABEVO_HD State& state() { return count_; }
  [[nodiscard]] FABEVO_HD bool done() const { return count_.complete(data_); }

  FABEVO_HD void start(const Random& /*random*/, u32 /*trials*/) {
    load_plan(team_, data_, workspace_, genome_);
  }

  FABEVO_HD u32 step() { return try_weeks(team_, data_, workspace_, kTolerance, count_); }

  [[nodiscard]] FABEVO_HD Score finish() const {
    return data_.score(workspace_.shortfall[0], count_.misses, output(data_, workspace_.quantity),
                       fitness(data_, workspace_.quantity, workspace_.left));
  }

 private:
  Team& team_;
  const Data& data_;
  const Workspace& workspace_;
  const Word* genome_;
  WeekCount count_{};
};

}  // namespace fabevo::capacity
