// A compound move for machine loading. This is code for any warp: see common/warp-inl.hpp.

#include "kernels/problems/loading/solution_state-inl.hpp"

namespace fabevo::loading::FABEVO_WARP {

/// An ejection chain: a sequence of moves on trial, each of another part. The machines' slack shows
/// them at once, and the routes only once they are committed. So a swap is two links, and so is
/// adding a part in place of another.
template <bool kSharesTools>
class EjectionChain {
 public:
  /// `pool` is the cost of the slack of all machines together.
  FABEVO_DEVICE EjectionChain(const Data& data, const SearchWorkspace& work, const Totals& totals,
                              const PiecewiseLinear& pool)
      : data_(data),
        coarse_(data.coarse),
        work_(work),
        plan_(data, work),
        pool_(pool),
        pooled_time_(static_cast<i32>(totals.idle - totals.overtime)),
        change_(-cost_of(to_float(pooled_time_), pool)) {}

  [[nodiscard]] FABEVO_DEVICE u32 links() const { return links_; }

  /// The change of cost so far.
  [[nodiscard]] FABEVO_DEVICE float change() const {
    return change_ + cost_of(to_float(pooled_time_), pool_);
  }

  /// Adds a link. Operations that the move does not name go to their cheapest arcs.
  FABEVO_DEVICE void extend(const Move& move) {
    const u32 part = coarse_.part[move.arc];
    const i32 route = work_.route[move.arc];
    u32 to = kNone;
    first_stale_ = touched_;
    if (move.whole_part) {
      flip_part(part, move.arc, route >= 0);
    } else {
      const auto from = static_cast<u32>(route);
      to = from == move.arc ? plan_.cheapest_arc(plan_.operation_of(from), from) : move.arc;
      apply_load(from, -1);
      apply_load(to, 1);
    }
    Warp::single([&] { work_.links[links_] = {part, to}; });
    ++links_;
  }

  /// The best next link on the machine whose cost has risen most.
  [[nodiscard]] FABEVO_DEVICE Move propose(float noise, i32 salt) {
    updated_ = touched_;
    for (u32 i = first_stale_; i < touched_; ++i) plan_.update_deltas(work_.touched[i]);
    u32 worst = 0;
    float most = -kBarred;
    for (u32 i = 0; i < touched_; ++i) {
      const u32 m = work_.touched[i];
      worst = most < work_.machine[m].rise ? m : worst;
      most = maximum(most, work_.machine[m].rise);
    }
    return plan_.best_move(worst, {links_, pooled_time_, pool_, noise, salt});
  }

  /// Whether the links, made on a feasible plan, leave it so.
  [[nodiscard]] FABEVO_DEVICE bool stays_feasible() const {
    const bool limits_time = data_.overtime == Overtime::kForbidden;
    bool feasible =
        excess_copies_ <= 0 && (data_.overtime != Overtime::kPooled || pooled_time_ >= 0);
    for (u32 i = 0; i < touched_; ++i) {
      const Slack slack = work_.machine[work_.touched[i]].now;
      feasible = feasible && slack.slots >= 0 && (slack.time >= 0 || !limits_time);
    }
    return feasible;
  }

  // Committing takes these two calls in turn. Between them the routes are still the old plan's.
  FABEVO_DEVICE void commit_totals(Totals& totals) const {
    totals.batches += batches_;
    totals.excess_tooling += excess_copies_;
    for (u32 i = 0; i < touched_; ++i) {
      MachineState& machine = work_.machine[work_.touched[i]];
      totals.count({machine.before.time, machine.before.slots}, -1);
      totals.count({machine.now.time, machine.now.slots});
      Warp::single([&] {
        machine.before = machine.now;
        machine.rise = 0;
      });
    }
  }

  FABEVO_DEVICE void commit_routes() const {
    for (u32 i = 0; i < links_; ++i) {
      const auto [part, arc] = work_.links[i];
      if (arc != kNone) {
        plan_.set_route(plan_.operation_of(arc), static_cast<i32>(arc));
        continue;
      }
      for (u32 operation = data_.first_operation[part]; operation < data_.first_operation[part + 1];
           ++operation) {
        plan_.set_route(operation, ~plan_.route_of(operation));
      }
    }
    for (u32 i = 0; i < touched_; ++i) plan_.update_deltas(work_.touched[i]);
  }

  FABEVO_DEVICE void undo() const {
    for (u32 i = flips_; i-- > 0;) {
      const i32 arc = work_.flipped[i];
      plan_.magazines().flip(arc < 0 ? ~arc : arc, arc < 0 ? 1 : -1);
    }
    for (u32 i = 0; i < touched_; ++i) {
      MachineState& machine = work_.machine[work_.touched[i]];
      Warp::single([&] {
        machine.now = machine.before;
        machine.rise = 0;
      });
      // With shared tools, a machine may have the same slack and yet hold other tools.
      const bool is_stale =
          kSharesTools ? i < updated_ && is_first_touch(i) : !(machine.at_update == machine.before);
      if (is_stale) plan_.update_deltas(work_.touched[i]);
    }
  }

 private:
  [[nodiscard]] FABEVO_DEVICE bool is_first_touch(u32 i) const {
    u32 first = 0;
    while (work_.touched[first] != work_.touched[i]) ++first;
    return first == i;
  }

  FABEVO_DEVICE void flip_part(u32 part, u32 named_arc, bool selected) {
    batches_ += selected ? -data_.batch[part] : data_.batch[part];
    change_ += selected ? coarse_.part_value[part] : -coarse_.part_value[part];
    const u32 named = plan_.operation_of(named_arc);
    for (u32 operation = data_.first_operation[part]; operation < data_.first_operation[part + 1];
         ++operation) {
      u32 arc = named_arc;
      if (selected) {
        arc = static_cast<u32>(plan_.route_of(operation));
      } else {
        if (operation != named) arc = plan_.cheapest_arc(operation, kNone);
        plan_.set_route(operation, static_cast<i32>(~arc));
      }
      apply_load(arc, selected ? -1 : 1);
    }
  }

  /// Takes an arc's needs from its machine or, if `sign` is -1, gives them back.
  FABEVO_DEVICE void apply_load(u32 arc, i32 sign) {
    const u32 m = coarse_.machine[arc];
    MachineState& machine = work_.machine[m];
    const Slack old = machine.now;
    Slack slack{old.time - (sign * coarse_.time[arc]), old.slots - (sign * coarse_.slots[arc])};
    if constexpr (kSharesTools) slack.slots -= apply_tools(arc, sign);
    const float rise = cost_of(slack.time, slack.slots, machine.penalty) -
                       cost_of(old.time, old.slots, machine.penalty);
    Warp::single([&] {
      machine.now = slack;
      machine.rise += rise;
      work_.touched[touched_] = m;
    });
    ++touched_;
    change_ += rise;
    pooled_time_ += slack.time - old.time;
  }

  /// Returns the slots that the arc's tools add. A copy that is lacking counts as a rise on another
  /// machine that holds the tool, since that is where the next link can free one.
  FABEVO_DEVICE i32 apply_tools(u32 arc, i32 sign) {
    const u32 m = coarse_.machine[arc];
    const Magazines::Flip flip = plan_.magazines().flip(arc, sign);
    const float rise = to_float(flip.delta.weighted_copies) * work_.machine[m].copy_penalty;
    const u32 holder =
        flip.lacking == kNone ? kNone : plan_.magazines().weakest_holder(flip.lacking, m);
    Warp::single([&] {
      work_.flipped[flips_] = static_cast<i32>(sign > 0 ? arc : ~arc);
      work_.machine[holder == kNone ? m : holder].rise += rise;
      if (holder != kNone) work_.touched[touched_] = holder;
    });
    ++flips_;
    if (holder != kNone) ++touched_;
    change_ += rise;
    excess_copies_ += flip.excess_copies;
    return flip.delta.slots;
  }

  const Data& data_;
  const CoarsePlant& coarse_;
  const SearchWorkspace& work_;
  SolutionState<kSharesTools> plan_;
  PiecewiseLinear pool_;
  i32 pooled_time_;
  float change_;
  i64 batches_ = 0;
  u32 links_ = 0;
  u32 touched_ = 0;
  u32 first_stale_ = 0;  // In work.touched: the machines of the last link.
  u32 updated_ = 0;      // In work.touched: the end of those whose deltas show some links.
  u32 flips_ = 0;
  i32 excess_copies_ = 0;  // The change.
};

}  // namespace fabevo::loading::FABEVO_WARP
