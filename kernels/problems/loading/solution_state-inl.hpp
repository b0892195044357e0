// A loading plan under change, with the deltas of its moves. This is code for any warp: see
// common/warp-inl.hpp.
//
// A move reroutes an operation, or adds or drops a part. Either way it flips a few arcs, and its
// delta is the sum of their flip deltas, which depend only on the slack of each arc's machine.
// With shared tools they also depend on what that machine holds, and on the spare copies when they
// were last worked out.

#include "kernels/common/random.hpp"
#include "kernels/problems/loading/magazines-inl.hpp"

namespace fabevo::loading::FABEVO_WARP {

/// The cost of one slack. `Real` is float or Floats.
template <class Real>
FABEVO_DEVICE Real cost_of(Real slack, const PiecewiseLinear& slopes) {
  return maximum(slack * slopes.positive, slack * slopes.negative);
}

/// The cost of a machine's slack of time and of slots. `Int` is i32 or Ints.
template <class Int>
FABEVO_DEVICE auto cost_of(Int time, Int slots, const Penalty& penalty) {
  return cost_of(to_float(time), penalty.time) + cost_of(to_float(slots), penalty.slots);
}

/// A move, named by one of the arcs that it flips.
struct Move {
  u32 arc = kNone;  ///< kNone if there is no move.
  /// It adds or drops the arc's part. Otherwise it reroutes the operation to the arc, or from it.
  bool whole_part = false;
};

/// The plan of one annealing, and the delta of each move. It refers to the workspace. Unless
/// `kSharesTools`, all work on tools is compiled out.
template <bool kSharesTools>
class SolutionState {
 public:
  FABEVO_DEVICE SolutionState(const Data& data, const SearchWorkspace& work)
      : data_(data), coarse_(data.coarse), work_(work) {}

  [[nodiscard]] FABEVO_DEVICE Magazines magazines() const { return {data_, work_}; }

  /// Takes the routes and the slack from a genome, and returns its totals in coarse units.
  FABEVO_DEVICE Totals load(const Word* genome) const {
    for (const u32 m : Warp::indices(data_.machines))
      work_.machine[m].now = {coarse_.machine_time[m], coarse_.machine_slots[m]};
    Warp::single([&] {
      work_.route[no_arc()] = static_cast<i32>(no_arc());
      work_.flip_delta[no_arc()] = 0;
    });
    for (const u32 arc : Warp::indices(data_.alternatives)) {
      const u32 taken = coarse_.arc_of[data_.route(genome, operation_of(arc))];
      const bool selected = Data::selected(genome, coarse_.part[arc]);
      work_.route[arc] = static_cast<i32>(selected ? taken : ~taken);
      if (!selected || taken != arc) continue;
      Warp::atomic_add(&work_.machine[coarse_.machine[arc]].now.time, -coarse_.time[arc]);
      Warp::atomic_add(&work_.machine[coarse_.machine[arc]].now.slots, -coarse_.slots[arc]);
    }
    Warp::sync();
    Totals own;
    if constexpr (kSharesTools) own.excess_tooling = magazines().load();
    for (const u32 part : Warp::indices(data_.parts))
      own.batches += Data::selected(genome, part) ? data_.batch[part] : 0;
    for (const u32 m : Warp::indices(data_.machines)) {
      MachineState& machine = work_.machine[m];
      machine.before = machine.now;
      machine.rise = 0;
      machine.time_weight = machine.slot_weight = 1;
      own.count({machine.now.time, machine.now.slots});
    }
    Warp::sync();
    return {Warp::sum(own.batches), Warp::sum(own.idle), Warp::sum(own.overtime),
            Warp::sum(own.excess_tooling)};
  }

  /// Writes the routes into a genome, and leaves its loading sequence as it is.
  FABEVO_DEVICE void store(Word* genome) const {
    for (const u32 operation : Warp::indices(data_.operations)) {
      const i32 route = route_of(operation);
      const u32 part = data_.part_of[operation];
      genome[data_.parts + operation] =
          data_.arcs[route < 0 ? ~route : route] - data_.first_alternative[operation];
      if (operation == data_.first_operation[part])
        genome[part] = (genome[part] & ~1U) | (route < 0 ? 0 : 1);
    }
    Warp::sync();
  }

  [[nodiscard]] FABEVO_DEVICE u32 operation_of(u32 arc) const {
    return data_.operation_of[data_.arcs[arc]];
  }

  [[nodiscard]] FABEVO_DEVICE i32 route_of(u32 operation) const {
    return work_.route[coarse_.arc_of[data_.first_alternative[operation]]];
  }

  FABEVO_DEVICE void set_route(u32 operation, i32 route) const {
    const u32 first = data_.first_alternative[operation];
    Warp::sync();
    for (const u32 i : Warp::indices(data_.first_alternative[operation + 1] - first))
      work_.route[coarse_.arc_of[first + i]] = route;
    Warp::sync();
  }

  /// The arc of an operation, other than `barred`, that is cheapest to take. There must be one.
  [[nodiscard]] FABEVO_DEVICE u32 cheapest_arc(u32 operation, u32 barred) const {
    u32 best = kNone;
    float least = kBarred;
    for (u32 alt = data_.first_alternative[operation]; alt < data_.first_alternative[operation + 1];
         ++alt) {
      const u32 arc = coarse_.arc_of[alt];
      const float delta = arc == barred ? kBarred : work_.flip_delta[arc];
      best = delta < least ? arc : best;
      least = minimum(delta, least);
    }
    return best;
  }

  /// Works out the flip deltas of a machine's arcs. A sync must come before they are read.
  FABEVO_DEVICE void update_deltas(u32 m) const {
    const Slack slack = work_.machine[m].now;
    const Penalty penalty = work_.machine[m].penalty;
    const float cost = cost_of(slack.time, slack.slots, penalty);
    const i32* const routes = work_.route;
    float* const flip_deltas = work_.flip_delta;
    for (const Lanes arcs : Warp::lanes(data_.first_arc[m], data_.first_arc[m + 1])) {
      const Mask taken = arcs.load(routes) == arcs.index();
      const Ints time = arcs.load(coarse_.time);
      Ints slots = arcs.load(coarse_.slots);
      Floats base = cost;
      if constexpr (kSharesTools) {
        const ToolDelta<Ints> tools = magazines().deltas(m, arcs, taken);
        slots = slots + tools.slots;
        base = base - (to_float(tools.weighted_copies) * work_.machine[m].copy_penalty);
      }
      arcs.store(
          flip_deltas,
          cost_of(select(taken, time + slack.time, broadcast(slack.time) - time),
                  select(taken, slots + slack.slots, broadcast(slack.slots) - slots), penalty) -
              base);
    }
    Warp::single([&] { work_.machine[m].at_update = slack; });
  }

  /// What best_move() needs to know of the ejection chain in hand.
  struct Context {
    u32 links;             ///< The links so far, whose parts may not move again.
    i32 pooled_time;       ///< The slack of all machines together.
    PiecewiseLinear pool;  ///< The cost of pooled_time.
    float noise;
    i32 salt;
  };

  /// Evaluates every move that flips an arc of this machine, a lane for each arc, and returns the
  /// one whose delta is least once each is lowered by `noise` times an exponential variate.
  [[nodiscard]] FABEVO_DEVICE Move best_move(u32 m, const Context& context) const {
    const Ints none(no_arc());
    const u32 all = data_.first_arc[m + 1] - data_.first_arc[m];
    const u32 count = hd::min(all, u32{kMaxArcsEvaluated});
    const u32 begin =
        data_.first_arc[m] + scale_below(static_cast<u32>(context.salt), all - count + 1);
    LaneArgMin best(kBarred);
    for (const Lanes arcs : Warp::lanes(begin, begin + count)) {
      const Ints route = arcs.load(work_.route);
      const Mask taken = route == arcs.index();
      const Mask unselected = route < 0;
      Mask free = arcs.active();
      for (u32 i = 0; i < context.links; ++i)
        free = free && arcs.load(coarse_.part) != broadcast(work_.links[i].part);
      const Floats own = arcs.load(work_.flip_delta) -
                         (exponential_variate(arcs.index() ^ context.salt) * context.noise);

      // An arc that is taken hands over to a sibling, and any other takes over from the route.
      const Ints first = select(taken, arcs.load(coarse_.sibling), select(unselected, none, route));
      const Ints second = arcs.load(coarse_.sibling + coarse_.stride);
      const Floats partner =
          minimum(gather(work_.flip_delta, first),
                  select(taken && second != none, gather(work_.flip_delta, second), kBarred));
      const Ints index = arcs.index() + arcs.index();
      best.update(free && first != none, own + partner, index);
      best.update(free && (taken || unselected), own + rest_of_part(arcs, taken, context),
                  index + 1);
    }
    const u32 index = best.reduce().index;
    return index == kNone ? Move{} : Move{index / 2, index % 2 != 0};
  }

 private:
  /// Of a machine with more arcs, best_move() takes a run of this many at random. More would
  /// seldom hold a much better link.
  static constexpr u32 kMaxArcsEvaluated = 128;

  [[nodiscard]] FABEVO_DEVICE u32 no_arc() const { return data_.alternatives; }

  /// The delta of dropping each arc's part where it is `taken`, and else of adding it, but for the
  /// arc's own flip delta.
  [[nodiscard]] FABEVO_DEVICE Floats rest_of_part(const Lanes& arcs, Mask taken,
                                                  const Context& context) const {
    const Floats sign = select(taken, broadcast(1.0F), broadcast(-1.0F));
    Floats delta = sign * arcs.load(coarse_.batch_value);
    for (u32 row = 0; row < coarse_.others; ++row) {
      const u32 first = row * coarse_.stride;
      const Ints route = gather(work_.route, arcs.load(coarse_.other + first));
      delta = delta + gather(work_.flip_delta, route ^ (route >> 31));
    }
    if (data_.overtime != Overtime::kPooled) return delta;
    const float slack = to_float(context.pooled_time);
    return delta + (cost_of((sign * arcs.load(coarse_.part_time)) + slack, context.pool) -
                    cost_of(slack, context.pool));
  }

  const Data& data_;
  const CoarsePlant& coarse_;
  const SearchWorkspace& work_;
};

}  // namespace fabevo::loading::FABEVO_WARP
